//! Property tests of the converters, through their XML, with read-fonts as the other reader.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use punchcut_model::{Diagnostics, Result};
use write_fonts::read::tables::cmap::Cmap;
use write_fonts::read::tables::layout::{ClassDef, CoverageTable};
use write_fonts::read::tables::variations::DeltaSetIndexMap;
use write_fonts::read::{FontData, FontRead};
use write_fonts::types::GlyphId16;

use crate::bytes::Reader;
use crate::fault::{Budget, fault};
use crate::ttx::{fixed, parse_real};
use crate::{DumpOptions, Font, TtxFile, date, identifier_to_tag, lists, tag, tag_to_identifier};

fn compiled(tables: &str) -> Result<Font> {
    let (mut font, xml) = (Font::default(), format!("<ttFont>\n{tables}</ttFont>"));
    let no_files = |_: &Path| Err(fault("there is no such file"));
    font.import(
        &TtxFile::parse(xml.into(), Path::new("a.ttx"), &no_files, &Diagnostics::new())?,
        true,
    )?;
    Font::from_bytes(&font.to_bytes()?, None)
}

fn dump(tag: &str, data: &[u8]) -> Result<String> {
    let mut font = Font::default();
    font.set_data(tag, data);
    font.to_xml(&DumpOptions::default())
}

/// Runs of neighbours, with gaps between them.
fn glyph_runs() -> impl Strategy<Value = Vec<u16>> {
    prop::collection::vec(prop_oneof![4 => Just(1), 1 => 2..400_u16], 0..150).prop_map(|steps| {
        steps.iter().scan(0, |glyph, step| Some(std::mem::replace(glyph, *glyph + step))).collect()
    })
}

#[test]
fn offsets_that_share_without_end_are_refused() {
    // Each paint composites the next one with itself.
    let header = [0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 34];
    let start = [&header[..], &[0; 12], &[0, 0, 0, 1, 0, 0, 0, 8]].concat();
    for (paints, cause) in [(60, "expands too far"), (200, "nest over 128")] {
        let data =
            [start.clone(), [32, 0, 0, 8, 0, 0, 0, 8].repeat(paints), vec![11, 0, 0]].concat();
        let error = dump("COLR", &data).unwrap_err().to_string();
        assert!(
            error.contains("table 'COLR': LayerList: Paint[0]") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn subroutines_that_expand_too_far_in_all_glyphs_together_are_refused() {
    use crate::cff::{Cff, Subfont, Version};
    // Each of eight levels calls the next four times.
    let calls = |level: u8| [32 + level, 29].repeat(4);
    let global_subrs = (1..9).map(calls).chain([Vec::new()]).collect();
    let mut cff = Cff {
        version: Version::Cff2,
        global_subrs,
        subfonts: vec![Subfont::default()],
        ..Cff::default()
    };
    cff.charstrings = vec![vec![32, 29]; 2];
    assert_eq!(cff.check(), Ok(()));
    cff.charstrings = vec![vec![32, 29]; 100];
    assert!(cff.check().unwrap_err().to_string().contains("expand too far"));
}

#[test]
fn a_delta_that_outgrows_its_column_widens_it() {
    let font = compiled(
        r#"<HVAR><Version value="1.0"/><VarStore><Format value="1"/><VarData><NumShorts value="0"/>
        <VarRegionIndex value="0"/><Item value="[70000]"/></VarData></VarStore></HVAR>"#,
    );
    let xml = font.unwrap().to_xml(&DumpOptions::default()).unwrap();
    assert!(xml.contains(r#"<NumShorts value="32769"/>"#) && xml.contains("[70000]"), "{xml}");
}

#[test]
fn each_faulty_table_is_reported_with_its_line() {
    let error = compiled(
        "<gasp><gaspRange rangeMaxPPEM='70000' rangeGaspBehavior='1'/></gasp>\n<maxp/>\n<morx><row/></morx>",
    );
    let messages: Vec<_> =
        error.err().unwrap().into_iter().map(|fault| (fault.place.line, fault.message)).collect();
    let expected = [
        "table 'gasp': 'rangeMaxPPEM' of <gaspRange> is '70000', which is not a number from 0 to 65535",
        "table 'maxp': <maxp> lacks <tableVersion>",
        "table 'morx': <row> cannot be read, since this table has no converter",
    ];
    assert_eq!(messages, (2..).map(Some).zip(expected.map(String::from)).collect::<Vec<_>>());
}

#[test]
fn dates_are_spelled_as_c_spells_them() {
    assert_eq!(date::spell(date::UNIX_EPOCH + 951_782_400), "Tue Feb 29 00:00:00 2000");
    assert_eq!(date::spell(0), "Fri Jan  1 00:00:00 1904");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(10), failure_persistence: None, ..Default::default() })]

    #[test]
    fn dates_and_fixed_numbers_come_back(seconds in 0..1_i64 << 36, number: i32) {
        prop_assert_eq!(date::parse(&date::spell(seconds)), Some(seconds));
        prop_assert_eq!((parse_real(&fixed(number, 16)).unwrap() * 65536.0).round(), f64::from(number));
    }

    #[test]
    fn any_table_comes_back_under_any_tag(bytes: [u8; 4], data: Vec<u8>) {
        let name = tag::tag_text(bytes);
        prop_assert_eq!(identifier_to_tag(&tag_to_identifier(&name)?)?, name.as_str());
        prop_assert_eq!(tag::unescaped(&tag::escaped(bytes)), Some(bytes));
        let xml = dump(&name, &data)?;
        let tables = &xml[xml.find("<GlyphOrder>").unwrap()..xml.rfind("</ttFont>").unwrap()];
        prop_assert_eq!(&*compiled(tables)?.data(&name)?, &data[..]);
    }

    #[test]
    fn text_tables_come_back(text in "[ a<&\t\r\n\0]{0,12}") {
        let xml = dump("TTFA", text.as_bytes())?;
        let table = &xml[xml.find("<TTFA").unwrap()..xml.rfind("</ttFont>").unwrap()];
        prop_assert_eq!(&*compiled(table)?.data("TTFA")?, text.as_bytes());
    }

    #[test]
    fn glyph_lists_read_back(glyphs in glyph_runs(), classes in 1..40_u16, indices: Vec<(u8, u16)>) {
        let budget = &mut Budget::for_table(&[]);
        let bytes = lists::coverage(&glyphs);
        prop_assert!(CoverageTable::read(FontData::new(&bytes))?.iter().map(|glyph| glyph.to_u32() as u16).eq(glyphs.clone()));
        prop_assert_eq!(&lists::read_coverage(&mut Reader::of_table(&bytes), budget)?, &glyphs);

        let classed: Vec<_> = glyphs.iter().map(|&glyph| (glyph, 1 + glyph / classes % 3)).collect();
        let bytes = lists::class_def(&classed);
        let table = ClassDef::read(FontData::new(&bytes))?;
        prop_assert!(classed.iter().all(|&(glyph, class)| table.get(GlyphId16::new(glyph)) == class.into()));
        prop_assert_eq!(lists::read_class_def(&mut Reader::of_table(&bytes), budget)?, classed);

        let packed: Vec<_> = indices.iter().map(|&(outer, inner)| u32::from(outer) << 16 | u32::from(inner / classes)).collect();
        let bytes = lists::index_map(&packed);
        let map = DeltaSetIndexMap::read(FontData::new(&bytes))?;
        prop_assert!((0..).zip(&packed).all(|(at, &own)| map.get(at).is_ok_and(|index| u32::from(index.outer) << 16 | u32::from(index.inner) == own)));
        prop_assert_eq!(lists::read_index_map(&mut Reader::of_table(&bytes), budget)?, packed);
    }

    #[test]
    fn character_maps_read_back(codes in glyph_runs(), stretch in 1..14_usize, format in prop::sample::select(vec![4, 6, 12])) {
        let codes: Vec<_> = codes.into_iter().take_while(|&code| code < 30_000).collect();
        let glyph = |index: usize| 1 + index + 50 * (index / stretch % 3);
        let entry = |(index, code)| format!("<map code='{code}' name='glyph{}'/>", glyph(index));
        let entries: String = codes.iter().enumerate().map(entry).collect();
        let data = compiled(&format!("<cmap><cmap_format_{format} platformID='0' platEncID='3'>{entries}</cmap_format_{format}></cmap>"))?.data("cmap")?;
        let expected: Vec<_> = codes.iter().enumerate().map(|(index, &code)| (u32::from(code), glyph(index) as u16)).collect();
        let theirs = Cmap::read(FontData::new(&data))?.subtable(0)?;
        prop_assert!(expected.iter().all(|&(code, glyph)| theirs.map_codepoint(code) == Some(glyph.into())));
        prop_assert!(crate::converters::Cmap::read(&data)?.unicode_mappings().eq(&expected));
    }
}
