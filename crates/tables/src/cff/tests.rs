use kurbo::BezPath;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use write_fonts::tables::variations::{
    ItemVariationData, ItemVariationStore, RegionAxisCoordinates, VariationRegion,
    VariationRegionList,
};

use super::*;

/// A font whose only variation data has `regions` regions.
fn font(version: Version, regions: u16, programs: &[Program]) -> Cff {
    let charstring = |program: &Program| encode(&program.specialize(version).unwrap());
    let mut font = Cff { version, subfonts: vec![Subfont::default()], ..Cff::default() };
    font.charstrings = programs.iter().map(charstring).collect();
    if version == Version::Cff {
        font.name = "Test".into();
        font.charset = (0..programs.len() as u16).map(|id| id + id / 3).collect();
    } else {
        let region = VariationRegion::new(vec![RegionAxisCoordinates::default()]);
        let list = VariationRegionList::new(1, vec![region; regions.into()]);
        let data = ItemVariationData::new(0, 0, (0..regions).collect(), Vec::new());
        font.variations = Some(ItemVariationStore::new(list, vec![Some(data)]));
    }
    font
}

fn drawn(masters: &[&str]) -> Program {
    let paths: Vec<_> = masters.iter().map(|svg| BezPath::from_svg(svg).unwrap()).collect();
    Program::from_outlines(&paths, |values| vec![values[0], values[1] - values[0]]).unwrap()
}

fn numbers(values: &[f64]) -> impl Iterator<Item = Token> {
    values.iter().copied().map(Token::Number)
}

#[test]
fn a_rectangle_takes_two_operators() {
    let tokens = drawn(&["M10,0 L20,0 L30.2,0 L30,0 L30,50 L10,50 L10,0 Z"])
        .specialize(Version::Cff)
        .unwrap();
    assert_eq!(encode(&tokens), [149, 22, 159, 189, 119, 6, 14]);
}

#[test]
fn whole_numbers_are_integers_and_others_fixed_point() {
    let tokens: Vec<_> = numbers(&[-107.0, 108.0, -1131.0, 1132.0, 2.000_000_1, 0.5]).collect();
    assert_eq!(encode(&tokens), [32, 247, 0, 254, 255, 28, 4, 108, 141, 255, 0, 0, 128, 0]);
}

#[test]
fn a_segment_that_is_idle_in_one_master_only_stays() {
    let program = drawn(&["M0,0 L9,0 L0,9 L0,0 L0,0 Z", "M0,0 L9,0 L0,9 L0,4 L0,0 Z"]);
    let last = Command::Line([0.0.into(), Value { default: -9.0, deltas: vec![4.0] }]);
    assert_eq!((program.commands.len(), program.commands.last()), (4, Some(&last)));
}

#[test]
fn blends_merge_until_the_stack_is_full() {
    let value = || Value { default: 1.0, deltas: vec![2.0; 100] };
    let commands = vec![Command::Curve(std::array::from_fn(|_| value()))];
    let tokens = Program { commands, ..Program::default() }.specialize(Version::Cff2).unwrap();
    let blends = tokens.windows(2).filter(|pair| pair[1] == Token::Operator(op::BLEND));
    assert!(blends.map(|pair| pair[0]).eq(numbers(&[5.0, 1.0])));
}

#[test]
fn hint_masks_and_the_width_survive() {
    let other = |operator, count, mask: &[u8]| Command::Other {
        operator,
        operands: vec![10.0.into(); count],
        mask: mask.into(),
    };
    let mut program = drawn(&["M1,2 L5,6"]);
    program.width = Some(-7.0);
    // Nine stems need two bytes, and these look like a call and a return.
    program.commands.splice(0..0, [other(op::HSTEMHM, 10, &[]), other(op::HINTMASK, 8, &[10, 11])]);
    let mut font = font(Version::Cff, 0, &vec![program.clone(); 4]);
    font.subroutinize().unwrap();
    assert_eq!((font.charstrings[3].len(), font.program(3)), (2, Ok(program)));
}

#[test]
fn dicts_keep_reals_large_numbers_and_blends() {
    let mut font = font(Version::Cff2, 2, &[Program::default(), Program::default()]);
    font.top.set(key::FONT_MATRIX, [0.000_488_281_25, 0.0, -0.25, 100_000.0, -1.5, 12.75]);
    font.subfonts[0]
        .private
        .set(key::BLUE_VALUES, [Value::from_deltas(vec![-10.0, 1.0, -2.5]), 10.0.into()]);
    font.subfonts.push(Subfont { subrs: vec![vec![139]], ..Subfont::default() });
    font.subfont_of_glyph = vec![1, 0];
    assert_eq!(Cff::read(&font.write().unwrap()), Ok(font));
}

#[test]
fn a_subroutine_that_calls_itself_is_refused() {
    let mut font = font(Version::Cff, 0, &[Program::default()]);
    font.charstrings[0] = vec![32, 29];
    font.global_subrs = font.charstrings.clone();
    assert!(font.flatten().unwrap_err().to_string().contains("nest too deeply"));
}

#[test]
fn subroutines_nest_no_deeper_than_the_format_allows() {
    let line =
        |step: i32| Command::Line([f64::from(200 + step).into(), f64::from(300 - step).into()]);
    let stroke = |step| [Command::Move([1.0.into(), 1.0.into()]), line(step), line(step * 7)];
    let prefix = |length| Program {
        commands: (0..length / 3).flat_map(stroke).collect(),
        ..Program::default()
    };
    let mut font = font(Version::Cff, 0, &(0..120).map(prefix).collect::<Vec<_>>());
    font.subroutinize().unwrap();
    assert_eq!(font.program(119), Ok(prefix(119)));
}

#[test]
fn the_commonest_width_is_free_and_its_neighbours_take_one_byte() {
    let widths = Widths::for_glyphs([0, 0, 0, 500, 600, 700, 2000]);
    assert_eq!([0, 500, 700].map(|width| widths.operand(width)), [None, Some(-107.0), Some(93.0)]);
}

fn programs(regions: usize) -> impl Strategy<Value = Vec<Program>> {
    let number = || prop::sample::select(vec![0.0, 0.0, 0.0, 7.0, -300.0, 0.5]);
    let varied = prop::collection::vec(number(), regions + 1).prop_map(Value::from_deltas);
    let value = prop_oneof![number().prop_map(Value::from), varied];
    let command = prop_oneof![
        1 => prop::array::uniform2(value.clone()).prop_map(Command::Move),
        8 => prop::array::uniform2(value.clone()).prop_map(Command::Line),
        8 => prop::array::uniform6(value).prop_map(Command::Curve),
    ];
    let program = prop::collection::vec(command, 0..40).prop_map(|mut commands| {
        commands.insert(0, Command::Move([1.0.into(), 0.0.into()]));
        Program { commands, ..Program::default() }
    });
    prop::collection::vec(program, 1..8)
}

fn fonts() -> impl Strategy<Value = (Cff, Vec<Program>)> {
    (0..3u16).prop_flat_map(|regions| {
        let version = if regions == 0 { Version::Cff } else { Version::Cff2 };
        programs(regions.into())
            .prop_map(move |programs| (font(version, regions, &programs), programs))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn programs_survive_specialising_subroutinising_and_the_table((plain, programs) in fonts()) {
        let mut packed = plain.clone();
        packed.subroutinize().unwrap();
        let mut read = Cff::read(&packed.write().unwrap()).unwrap();
        prop_assert_eq!(&read, &packed);
        for (glyph, program) in programs.iter().enumerate() {
            prop_assert_eq!(&read.program(glyph).unwrap(), program);
        }
        read.flatten().unwrap();
        prop_assert_eq!(read, plain);
    }

    #[test]
    fn pruning_keeps_the_programs_and_no_subroutine_that_is_not_called((mut font, programs) in fonts()) {
        font.subroutinize().unwrap();
        font.charstrings.truncate(programs.len().div_ceil(2));
        prop_assert!(font.prune_subroutines().unwrap());
        for (glyph, program) in programs.iter().enumerate().take(font.charstrings.len()) {
            prop_assert_eq!(&font.program(glyph).unwrap(), program);
        }
        let stored = font.charstrings.len() + font.global_subrs.len() + font.subfonts[0].subrs.len();
        prop_assert_eq!(font.mask_sizes().unwrap().len(), stored);
    }

    #[test]
    fn a_damaged_table_is_refused_or_can_be_written_again((mut font, _) in fonts(), damage: [(u8, u8); 2]) {
        font.subroutinize().unwrap();
        let mut data = font.write().unwrap();
        let size = data.len();
        damage.iter().for_each(|&(at, byte)| data[usize::from(at) % size] = byte);
        if let Ok(font) = Cff::read(&data) && let Ok(again) = font.write() {
            let programs = |font: &Cff| (0..font.charstrings.len()).map(|glyph| font.program(glyph).ok()).collect::<Vec<_>>();
            prop_assert_eq!(programs(&Cff::read(&again).unwrap()), programs(&font));
        }
    }
}
