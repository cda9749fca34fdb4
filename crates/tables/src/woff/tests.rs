use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::write::read_sfnt;
use super::*;
use crate::glyf::points::{Step, bounds, write_plain};

/// A font of one empty, one composite and the given simple glyphs, already in normal form.
fn font(outlines: &[Vec<Step>]) -> Vec<u8> {
    let composite = [0xff, 0xff, 0, 0, 0, 0, 0, 9, 0, 9, 1, 2, 0, 2, 5, 5, 0, 2, 7, 7];
    let (mut glyf, mut offsets) = (composite.to_vec(), vec![0, 0, composite.len()]);
    for (index, steps) in outlines.iter().enumerate() {
        glyf.extend([0, 1]);
        glyf.extend(if index == 1 { [1; 8] } else { bounds(steps) });
        glyf.extend([0, steps.len() as u8 - 1, 0, 1, 0x2b]);
        write_plain(steps, index == 2, &mut glyf);
        glyf.resize(glyf.len().next_multiple_of(4), 0);
        offsets.push(glyf.len());
    }
    let loca = offsets.iter().flat_map(|&offset| (offset as u16 / 2).to_be_bytes()).collect();
    let (mut head, maxp) = (vec![0; 54], vec![0, 0, 0x50, 0, 0, offsets.len() as u8 - 1]);
    head[16] = 0x08;
    sfnt(
        &[
            (*b"glyf", glyf),
            (*b"loca", loca),
            (*b"head", head),
            (*b"maxp", maxp),
            (*b"Own ", vec![1]),
        ]
        .into(),
    )
}

fn outlines() -> impl Strategy<Value = Vec<Vec<Step>>> {
    let by = prop_oneof![Just(0), -66..66i16, -1300..1300i16, -4200..4200i16, any::<i16>()];
    let step =
        (prop::array::uniform2(by), any::<bool>()).prop_map(|(by, on_curve)| Step { by, on_curve });
    prop::collection::vec(prop::collection::vec(step, 1..60), 0..5)
}

#[test]
fn woff_tables_are_inflated_or_copied() {
    let mut packed = Vec::new();
    let mut encoder = flate2::bufread::ZlibEncoder::new(&[7; 40][..], flate2::Compression::fast());
    std::io::Read::read_to_end(&mut encoder, &mut packed).unwrap();
    let mut file = b"wOFF\0\x01\0\0\0\0\0\0\0\x02".to_vec();
    file.resize(44, 0);
    for (tag, numbers) in [(b"aaaa", [84, 4, 4, 0]), (b"bbbb", [88, packed.len() as u32, 40, 0])] {
        file.extend(tag.iter().copied().chain(numbers.into_iter().flat_map(u32::to_be_bytes)));
    }
    file.extend([1, 2, 3, 4].iter().chain(&packed));
    let expected = [(*b"aaaa", vec![1, 2, 3, 4]), (*b"bbbb", vec![7; 40])].into();
    assert_eq!(read_sfnt(&decode(&file).unwrap()), Ok(expected));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn woff2_gives_back_the_font_and_refuses_a_part_of_it(outlines in outlines(), cut in 0.0..1.0) {
        let font = font(&outlines);
        let packed = encode_woff2(&font).unwrap();
        prop_assert_eq!(&decode(&packed).unwrap()[..], &font[..]);
        prop_assert!(decode(&packed[..4 + ((packed.len() - 8) as f64 * cut) as usize]).is_err());
    }
}
