use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn read(text: &str) -> Result<Value, Fault> {
    parse(text, 0..text.len(), |_, _| Skip::Nothing).map(|node| node.to_value())
}

fn patched(text: &str, old: &str, new: &str) -> String {
    let (old, new) = (read(old).unwrap(), read(new).unwrap());
    patch(text, 0..text.len(), (&old, &new), Style::of(text)).unwrap()
}

#[test]
fn bare_words_are_numbers_only_when_spelt_as_such() {
    for word in ["../../build/X.ufo", "infinity", "nan", "1e5", "0041", "-", "1.2.3", "é"] {
        assert_eq!(read(word), Ok(word.into()));
    }
    assert_eq!(read("(-3,0.5,1e-05)").unwrap().items(), [(-3).into(), 0.5.into(), 1e-5.into()]);
}

#[test]
fn escapes_are_read() {
    let text = r#""a\012\"\\\U00e9\UD83D\UDE00\UD83Dx\t""#;
    assert_eq!(read(text), Ok("a\n\"\\é😀\u{fffd}x\t".into()));
}

#[test]
fn skipping_is_not_fooled_by_strings_or_comments() {
    for inside in [r#""};\"""#, "{a = (1);}", "1 /* ; } */", "'}\"'"] {
        let text = format!("{{a = ({inside}); b = {{c = {inside};}}; d = 4;}}");
        let node = parse(&text, 0..text.len(), |_, _| Skip::All).unwrap();
        assert_eq!(node.get("a").unwrap().raw, format!("({inside})"));
        assert_eq!(node.to_value(), read("{d = 4;}").unwrap());
    }
}

#[test]
fn faults_have_a_place() {
    let fault = read("{\na = (1 2);\n}").unwrap_err();
    assert_eq!((fault.offset, &*fault.message), (9, "expected ',' or ')', found '2'"));
    assert!(read(&"(".repeat(100_000)).unwrap_err().message.contains("nested more than"));
}

#[test]
fn a_patch_keeps_what_it_does_not_know() {
    let text =
        "{\r\n  a = 1.50; // why\r\n  mine = 'x';\r\n  z = ( (1, 2, l, {k = v;}) );\r\n}\r\n";
    assert_eq!(
        patched(text, "{a = 1.5; z = ((1,2,l));}", "{a = 1.5; pos = (3,4); z = ((1,7,l));}"),
        "{\r\n  a = 1.50; // why\r\n  mine = 'x';\r\n  pos = (3,4);\r\n  z = ( (1, 7, l, {k = v;}) );\r\n}\r\n"
    );
}

#[test]
fn items_are_found_by_their_identity() {
    let list = |items: &str| format!("{{customParameters = ({items});}}");
    let text = list("{name = x; value = 0;}, {name = b; value = 2;}, {name = a; value = 1;}");
    let old = list("{name = a; value = 1;}, {name = b; value = 2;}, {name = c; value = 3;}");
    let new = list("{name = a; value = 5;}, {name = c; value = 3;}");
    assert_eq!(patched(&text, &old, &new), list("{name = x; value = 0;}, {name = a; value = 5;}"));
}

#[test]
fn a_moved_node_keeps_its_user_data() {
    let [text, old, new] = ["1.0 2 LINE {k = v;\\n}", "1 2 LINE", "3 2 LINE"]
        .map(|node| format!("{{nodes = (\"{node}\");}}"));
    assert_eq!(patched(&text, &old, &new), text.replace("1.0 2", "3.0 2"));
}

fn values() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        (-9..9_i64).prop_map(Value::Integer),
        (-9..9_i32).prop_map(|n| Value::Real(f64::from(n) + 0.25)),
        prop::collection::vec(any::<char>(), 0..4).prop_map(|c| String::from_iter(c).into()),
        "[0-9e./*\\\\\"\r\n-]{0,4}".prop_map(Value::String),
        prop::collection::vec(any::<u8>(), 0..3).prop_map(Value::Data),
    ];
    leaf.prop_recursive(3, 24, 4, |inner| {
        let entry = ("[a-d]".prop_map(Name::from), inner.clone());
        prop_oneof![
            prop::collection::vec(inner, 0..4).prop_map(Value::Array),
            prop::collection::vec(entry, 0..4).prop_map(|e| Value::Dict(e.into_iter().collect())),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_value_can_be_patched_into_any_other(old in values(), new in values()) {
        let text = Style::default().text(&old);
        prop_assert_eq!(read(&text), Ok(old.clone()));
        let changed = patch(&text, 0..text.len(), (&old, &new), Style::default()).unwrap();
        prop_assert_eq!(read(&changed), Ok(new));
    }

    #[test]
    fn skipping_accepts_all_that_parses(text in "[{}();=,\"'\\\\a<>/*é ]{0,24}") {
        let skipped = parse(&text, 0..text.len(), |_, _| Skip::All);
        prop_assert!(skipped.is_ok() || read(&text).is_err());
    }
}

#[test]
fn skipping_counts_quotes_around_backslashes() {
    for inside in [r#""\\", "}""#, r#""\\\"{", "a""#, r#"a\b, ";""#, r#""{1, 2}", "\n}""#] {
        let text = format!("{{a = ({inside}); b = {{c = ({inside});}}; d = 4;}}");
        let node = parse(&text, 0..text.len(), |_, _| Skip::All).unwrap();
        assert_eq!(node.get("a").unwrap().raw, format!("({inside})"));
        assert_eq!(node.to_value(), read("{d = 4;}").unwrap());
    }
}
