use punchcut::model::{Font, Glyph};

use crate::support::{Built, build, family, font};

/// A font of `a` to `d`. Groups are named `1x` for the first side and `2x` for the second.
fn kerned(groups: &[(&str, &str)], pairs: &[(&str, &str, i16)]) -> Font {
    let mut font = font(&["a", "b", "c", "d"].map(|name| (name, "")));
    let full = |name: &str| match name.strip_prefix(['1', '2']) {
        Some(group) => format!("public.kern{}.{group}", &name[..1]).into(),
        None => name.into(),
    };
    font.groups.extend(
        groups
            .iter()
            .map(|(name, members)| (full(name), members.split(' ').map(Into::into).collect())),
    );
    font.kerning.extend(
        pairs.iter().map(|&(first, second, value)| ((full(first), full(second)), value.into())),
    );
    font
}

fn kern(built: &Built, pair: &str, weight: f32) -> i32 {
    built.shape(pair, weight).split([' ', '+']).nth(1).unwrap().parse::<i32>().unwrap() - 500
}

#[test]
fn kerning_may_be_only_in_masters_other_than_the_default() {
    let built = build(family([(0, kerned(&[], &[])), (1000, kerned(&[], &[("a", "b", -80)]))]));
    assert_eq!([0.0, 500.0, 1000.0].map(|weight| kern(&built, "ab", weight)), [0, -40, -80]);
}

#[test]
fn a_master_without_an_exception_uses_its_group_value() {
    let groups = [("1x", "a b"), ("2y", "c d")];
    let light = kerned(&groups, &[("1x", "2y", -10), ("a", "c", 30)]);
    let built =
        build(family([(0, light), (1000, kerned(&groups, &[("1x", "2y", -50), ("b", "2y", 7)]))]));
    assert_eq!(["ac", "ad", "bc"].map(|pair| kern(&built, pair, 0.0)), [30, -10, -10]);
    assert_eq!(["ac", "ad", "bc"].map(|pair| kern(&built, pair, 1000.0)), [-50, -50, 7]);
}

#[test]
fn groups_may_differ_between_masters() {
    let light = kerned(&[("1x", "a b"), ("2y", "d")], &[("1x", "2y", -10)]);
    let bold =
        kerned(&[("1x", "a"), ("1z", "b c"), ("2y", "d")], &[("1x", "2y", -20), ("1z", "2y", -70)]);
    let built = build(family([(0, light), (1000, bold)]));
    assert_eq!(["ad", "bd", "cd"].map(|pair| kern(&built, pair, 0.0)), [-10, -10, 0]);
    assert_eq!(["ad", "bd", "cd"].map(|pair| kern(&built, pair, 1000.0)), [-20, -70, -70]);
}

#[test]
fn groups_with_no_members_give_one_warning() {
    let built = build(kerned(&[], &[("1x", "a", 5), ("1y", "a", 5), ("a", "2z", 5)]));
    assert_eq!(built.warnings.len(), 1);
    assert!(built.warns("which has no members (and 2 more like this)"));
}

#[test]
fn right_to_left_kerning_moves_the_glyph_too() {
    let mut font = font(&[("א", ""), ("ב", "")]);
    font.kerning.insert(("א".into(), "ב".into()), -30.0);
    assert_eq!(build(font).shape("אב", 0.0), "uni05D1+500 uni05D0+470@-30,0");
}

#[test]
fn handwritten_kerning_replaces_the_pairs_unless_it_has_a_marker() {
    let with = |code: &str| {
        let mut font = kerned(&[], &[("a", "b", -80)]);
        font.features.text =
            format!("languagesystem latn dflt; feature kern {{\n{code}\npos a b 5; }} kern;");
        build(font)
    };
    assert_eq!(kern(&with("# Automatic Code"), "ab", 0.0), -75);
    assert_eq!(kern(&with(""), "ab", 0.0), 5);
    assert!(with("").warns("kern is written by hand"));
}

#[test]
fn kerning_far_beyond_sixteen_bit_offsets_is_all_there() {
    let character = |index: u32| char::from_u32(0x4E00 + index).unwrap();
    let value = |first: u32, second: u32, master: u32| {
        ((first * 31 + second * 17 + master * first) % 199) as i32 - 99
    };
    // The first 250 glyphs are kerned one by one, and the others as a class each.
    let member = |index: u32, side| {
        if index < 250 { format!("g{index}") } else { format!("public.kern{side}.{index}") }
    };
    let master = |master| {
        let mut font = Font::default();
        for index in 0..500 {
            let mut glyph = Glyph::new(format!("g{index}"));
            (glyph.width, glyph.unicodes) = (500.0, vec![character(index).into()]);
            font.groups
                .extend([1, 2].map(|side| (member(index, side).into(), vec![glyph.name.clone()])));
            font.default_layer_mut().insert(glyph);
            for second in index / 250 * 250..(index / 250 + 1) * 250 {
                font.kerning.insert(
                    (member(index, 1).into(), member(second, 2).into()),
                    value(index, second, master).into(),
                );
            }
        }
        font
    };
    let built = build(family([(0, master(0)), (1000, master(1))]));
    for (first, second) in
        (0..500).step_by(7).map(|first| (first, first / 250 * 250 + first * 13 % 250))
    {
        let pair = String::from_iter([first, second].map(character));
        assert_eq!(
            [0.0, 1000.0].map(|weight| kern(&built, &pair, weight)),
            [0, 1].map(|m| value(first, second, m))
        );
    }
}
