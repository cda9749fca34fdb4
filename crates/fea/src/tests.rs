use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use punchcut_model::{Diagnostic, Diagnostics, Features, Map, Name, Result, Set};

use crate::markers::{Fonts, Locator, Origin, only_for, without_markers};
use crate::*;

fn names(text: &str) -> Set<Name> {
    text.split(' ').map(Name::new).collect()
}

fn renames(pairs: &[(&str, &str)]) -> Map<Name, Name> {
    pairs.iter().map(|&(old, new)| (old.into(), new.into())).collect()
}

#[test]
fn tokens_follow_the_grammar() {
    let text = "pos a-b:c \\1-\\5 -10 (wght=1.5d:-2) $[name like[c] ']'] include (x #y) # z\r@A";
    let words: Vec<_> = Lexer::new(text).map(|token| token.text).collect();
    let expected =
        "pos|a-b:c|\\1|-|\\5|-10|(|wght|=|1.5|d|:|-2|)|$[name like[c] ']']|include (x #y)|# z|@A";
    assert_eq!(words.join("|"), expected);
}

#[test]
fn only_glyph_names_are_renamed() {
    let renames = renames(&[("b", "B"), ("liga", "by"), ("x.09", "y"), ("table", "t")]);
    for (before, after) in [
        ("sub b' \\b b.sc by ab; # b", "sub B' \\B b.sc by ab; # b"),
        ("feature liga { sub liga by b; } liga;", "feature liga { sub \\by by B; } liga;"),
        (
            "lookup b { pos b <b> (b=1:2); } b; sub b' lookup b b;",
            "lookup b { pos B <b> (b=1:2); } b; sub B' lookup b B;",
        ),
        ("@b = [a-c c - d x.08 - x.10 b-cy];", "@b = [a B c c - d x.08 y x.10 b-cy];"),
        ("include(b.fea) markClass b <anchor b> @b;", "include(b.fea) markClass B <anchor b> @b;"),
        (
            "name \"é; sub b\"; anon T { x; sub b; } T; sub b;",
            "name \"é; sub b\"; anon T { x; sub b; } T; sub B;",
        ),
        ("condition 600 < wght; sub b by c;", "condition 600 < wght; sub B by c;"),
        ("table GDEF { Attach table 1; } GDEF;", "table GDEF { Attach t 1; } GDEF;"),
        ("sub \\table by table;", "sub t by t;"),
        ("pos a <${ b : width} $b 0 0>;", "pos a <${ B : width} $b 0 0>;"),
        (
            "@A = [$[name == 'b' or note == 'b' or NAME in {\"a\", \"b\"} or name like 'b']];",
            "@A = [$[name == 'B' or note == 'b' or NAME in {\"a\", \"B\"} or name like 'b']];",
        ),
    ] {
        let is_glyph = |name: &str| name.len() == 1 || name.starts_with("x.");
        assert_eq!(renamed(before, &renames, &is_glyph).unwrap(), after);
    }
}

#[test]
fn pruned_rules_follow_the_glyphs_that_stay() {
    let all = names("a b c a.sc b.sc c.sc a_b m n");
    for (before, after) in [
        (
            "@L = [a b]; sub @L by [a.sc b.sc]; sub a b by a_b; pos [a b] a.sc <0 0 1 0>;",
            "@L = [\\a]; sub [\\a] by [\\a.sc];  pos [\\a] a.sc <0 0 1 0>;",
        ),
        ("sub [a-c] by [a.sc - c.sc];", "sub [\\a \\c] by [\\a.sc \\c.sc];"),
        ("ignore sub b' a, a' c, a' b;", "ignore sub a' c;"),
        (
            "markClass m <anchor 0 0> @M; pos base a <anchor 1 1> mark @M;",
            " pos base a <anchor NULL>;",
        ),
    ] {
        let rules = Rules::read(before, &all);
        let mut kept = names("a c");
        rules.add_substitutes(&mut kept);
        assert_eq!(rules.restricted_to(&kept), after);
    }
}

fn read(path: &Path) -> Result<String> {
    Ok(match path.to_str().unwrap_or_default().replace('\\', "/").as_str() {
        "src/parts/outer.fea" => "# outer\ninclude(inner.fea);\nthird;".into(),
        "src/parts/inner.fea" => "\u{feff}\nsecond;".into(),
        "src/loop.fea" => "include(loop.fea); include(loop.fea);".into(),
        _ => return Err(Diagnostic::error("no such file").into()),
    })
}

fn features(text: &str) -> Features {
    let mut features = Features::default();
    features.text = text.into();
    features.file = Some("src/A.ufo/features.fea".into());
    features.include_dir = Some("src".into());
    features
}

#[test]
fn included_code_keeps_its_file_and_line() {
    let features = features("first;\ninclude(parts\\outer.fea); fourth;");
    let flat = flatten(&features, &read).unwrap();
    let locator = Locator::new(&flat);
    let place = |word: &str| {
        let fault = Diagnostic::error("");
        let placed = locator.place(flat.find(word).unwrap(), fault, features.file.as_deref());
        (placed.place.file.unwrap(), placed.place.line.unwrap())
    };
    assert_eq!(place("second"), ("src/parts/inner.fea".into(), 2));
    assert_eq!(place("third"), ("src/parts/outer.fea".into(), 3));
    assert_eq!(place("fourth"), ("src/A.ufo/features.fea".into(), 2));
    assert!(same_code(&without_markers(&flat), "first; second; third; fourth;"));
    assert_eq!(included_files(&features, &read).0.len(), 2);
}

#[test]
fn includes_that_cannot_be_followed_are_placed() {
    let fault = |text: &str| flatten(&features(text), &read).unwrap_err().to_string();
    assert!(fault("\ninclude(no.fea);").contains("features.fea:2: 'no.fea' cannot be included"));
    assert!(fault("include(loop.fea);").contains("loop.fea:1: includes nest too deeply"));
}

#[test]
fn code_for_other_fonts_goes_and_the_rest_keeps_its_lines() {
    let start = Origin::Block("feature 'liga'").marker(1);
    let text = format!("{start}a;{}\nb;\n{}c;", Fonts::Static.marker(), Fonts::All.marker());
    let variable = only_for(&text, Fonts::Variable);
    assert!(same_code(&variable, "a; c;") && only_for(&text, Fonts::Static) == text);
    let origin = Locator::new(&variable).origin(variable.len() - 1);
    assert_eq!(origin, (Origin::Block("feature 'liga'"), 3));
}

#[test]
fn one_run_reports_every_faulty_statement() {
    let text =
        "feature liga {\n sub a by;\n pos a a 99999;\n sub a by no;\n} lig;\n@A = [a @B];\n}";
    let mut faults = Faults::default();
    parse(text, &|name| (name == "a").then_some(1), &mut faults);
    let error = faults.report(text, None, &Diagnostics::new()).unwrap_err();
    let lines: Vec<_> = error.diagnostics().iter().filter_map(|fault| fault.place.line).collect();
    assert_eq!(lines, [2, 3, 4, 5, 6, 7], "{error}");
}

/// Words of the grammar in any order, which reaches further into it than random characters do.
fn word_salad() -> impl Strategy<Value = String> {
    let words: Vec<_> = "feature|lookup|table|sub|pos|ignore|enum|by|from|mark|base|anchor|NULL|markClass|\
        variation|conditionset|GDEF|STAT|BASE|name|anon|include|a|b|c|é|a-c|\\a|\\1|@A|$[|${|$a|0x|1|-2.|\
        #@file 1 x|#@only static|\n|\r|\"|'|;|;|,|:|=|-|{|}|[|]|<|>|(|)"
        .split('|')
        .collect();
    let word = (prop::sample::select(words), prop::sample::select(vec![" ", " ", ""]));
    prop::collection::vec(word, 0..40)
        .prop_map(|words| words.into_iter().flat_map(|(word, space)| [word, space]).collect())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(14), cases: 2000, ..Default::default() })]

    #[test]
    fn tokens_cover_all_but_space(text in word_salad()) {
        let joined: String = Lexer::new(&text).map(|token| &text[token.span()]).collect();
        let without_space = |text: &str| text.split_whitespace().collect::<String>();
        prop_assert_eq!(without_space(&joined), without_space(&text));
    }

    #[test]
    fn any_text_is_read_and_edited_without_loss(text in word_salad()) {
        let glyphs = names("a b c é");
        let is_glyph = |name: &str| glyphs.contains(name);
        let mut faults = Faults::default();
        parse(&text, &|name| glyphs.get_index_of(name).map(|id| id as u16), &mut faults);
        faults.report(&text, None, &Diagnostics::new()).ok();
        Rules::read(&text, &glyphs).restricted_to(&names("a"));
        prop_assert!(blocks(&tokens(&text)).iter().all(|block| block.body.end < block.span.end));
        let there = renamed(&text, &renames(&[("é", "new")]), &is_glyph).unwrap();
        let back = renamed(&there, &renames(&[("new", "é")]), &is_glyph).unwrap();
        prop_assert_eq!(back, text);
    }
}
