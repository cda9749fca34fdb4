//! What a subset keeps besides its glyphs. The names and defaults are those of pyftsubset.

use punchcut_model::Result;
use punchcut_tables::internal::fault;

/// The features that shapers apply without being asked.
const AUTOMATIC_FEATURES: &str = "BUZZ Buzz HARF Harf abvf abvm abvs akhn blwf blwm blws calt ccmp \
    cfar chws cjct clig cswh curs dist dnom fin2 fin3 fina frac half haln halt init isol jalt kern \
    liga ljmo locl ltra ltrm mark med2 medi mkmk mset nukt numr palt pref pres pstf psts rand rclt \
    rkrf rlig rphf rtla rtlm rvrn stch tjmo valt vatu vchw vert vhal vjmo vkrn vpal vrt2";
const DROPPED_TABLES: &str = "JSTF DSIG EBDT EBLC EBSC PCLT LTSH Feat Glat Gloc Silf Sill";
const HINTING_TABLES: &str = "cvt cvar fpgm prep hdmx VDMX";
/// The tables that say nothing of single glyphs.
const WHOLE_TABLES: &str =
    "avar fvar gasp head hhea maxp vhea OS/2 name cvt fpgm prep VDMX DSIG CPAL MVAR cvar STAT";
const ENGLISH: u16 = 0x409;

/// What a subset keeps besides its glyphs.
///
/// Each field is the option of `punchcut subset` with that name, and has the same default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SubsetOptions {
    /// The tags of the features to keep, or `*` for all. By default, those that shapers apply unasked.
    pub layout_features: Vec<String>,
    /// The scripts to keep, as `latn`, `latn.TRK` or `latn.dflt`, or `*` for all.
    pub layout_scripts: Vec<String>,
    /// Whether to add the glyphs that the kept features can substitute.
    pub layout_closure: bool,
    /// Whether to add the mirror image of each character that has one.
    pub bidi_closure: bool,
    /// Whether to keep a variation sequence although its selector was not asked for.
    pub retain_all_variation_sequences: bool,
    /// Whether glyphs keep their IDs, with empty ones in the gaps.
    pub retain_gids: bool,
    /// Whether to keep the glyph for missing characters. A `CFF` font always keeps it.
    pub notdef_glyph: bool,
    /// Whether that glyph keeps its outline.
    pub notdef_outline: bool,
    /// Whether to keep the first four glyphs of a TrueType font.
    pub recommended_glyphs: bool,
    /// Whether a glyph name or ID that the font lacks is passed over, and is no error.
    pub ignore_missing_glyphs: bool,
    /// Whether a character that the font lacks is passed over, and is no error.
    pub ignore_missing_unicodes: bool,
    /// Whether `post` keeps the names of the glyphs.
    pub glyph_names: bool,
    /// Whether to keep hints, instructions and adjustments for single sizes.
    pub hinting: bool,
    /// Whether to write charstrings without subroutines.
    pub desubroutinize: bool,
    /// The tags of the tables to drop.
    pub drop_tables: Vec<String>,
    /// The tags of the tables that need no subsetting, and are copied.
    pub no_subset_tables: Vec<String>,
    /// The tags of the tables that go when `hinting` is off.
    pub hinting_tables: Vec<String>,
    /// Whether unknown tables are copied, and not dropped with a warning.
    pub passthrough_tables: bool,
    /// Whether to keep `kern` in a font that has `GPOS`.
    pub legacy_kern: bool,
    /// Whether to keep the character maps that are not by Unicode.
    pub legacy_cmap: bool,
    /// Whether to keep the character map of a symbol font.
    pub symbol_cmap: bool,
    /// The IDs of the names to keep besides those that tables refer to, or `None` for all below 256.
    pub name_ids: Option<Vec<u16>>,
    /// The languages of the names to keep, or `None` for all.
    pub name_languages: Option<Vec<u16>>,
    /// Whether to keep the names that are not in Unicode.
    pub name_legacy: bool,
    /// Whether to spoil the names that a system needs to install the font.
    pub obfuscate_names: bool,
    /// Whether `OS/2` stops claiming the Unicode ranges that are left empty.
    pub prune_unicode_ranges: bool,
    /// Whether `OS/2` stops claiming the code pages that are no longer covered.
    pub prune_codepage_ranges: bool,
    /// Whether to work out the bounds and extents in the headers again.
    pub recalc_bounds: bool,
    /// Whether to work out the average width in `OS/2` again.
    pub recalc_average_width: bool,
    /// Whether to work out the longest context in `OS/2` again.
    pub recalc_max_context: bool,
    /// Whether the tables are stored in the order that the specification recommends.
    pub canonical_order: bool,
}

fn words(text: &str) -> Vec<String> {
    text.split([',', ' ', '\t', '\n', '\r'])
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

impl Default for SubsetOptions {
    fn default() -> Self {
        Self {
            layout_features: words(AUTOMATIC_FEATURES),
            layout_scripts: words("*"),
            layout_closure: true,
            bidi_closure: true,
            retain_all_variation_sequences: false,
            retain_gids: false,
            notdef_glyph: true,
            notdef_outline: false,
            recommended_glyphs: false,
            ignore_missing_glyphs: false,
            ignore_missing_unicodes: true,
            glyph_names: false,
            hinting: true,
            desubroutinize: false,
            drop_tables: words(DROPPED_TABLES),
            no_subset_tables: words(WHOLE_TABLES),
            hinting_tables: words(HINTING_TABLES),
            passthrough_tables: false,
            legacy_kern: false,
            legacy_cmap: false,
            symbol_cmap: false,
            name_ids: Some((0..256).collect()),
            name_languages: Some(vec![ENGLISH]),
            name_legacy: false,
            obfuscate_names: false,
            prune_unicode_ranges: true,
            prune_codepage_ranges: true,
            recalc_bounds: false,
            recalc_average_width: false,
            recalc_max_context: false,
            canonical_order: false,
        }
    }
}

/// One option, for the command line and Python to read and set by its name.
pub enum Setting<'a> {
    Switch(&'a mut bool),
    Tags(&'a mut Vec<String>),
    /// `None` stands for all.
    Numbers(&'a mut Option<Vec<u16>>),
}

impl SubsetOptions {
    /// Each option's name on the command line, what it does, and its value.
    #[doc(hidden)]
    #[rustfmt::skip]
    pub fn settings(&mut self) -> [(&'static str, &'static str, Setting<'_>); 31] {
        use Setting::{Numbers, Switch, Tags};
        [
            ("layout-features", "The features to keep, or * [default: those that shapers apply unasked]", Tags(&mut self.layout_features)),
            ("layout-scripts", "The scripts to keep, as latn or latn.TRK [default: *]", Tags(&mut self.layout_scripts)),
            ("layout-closure", "Leave out the glyphs that only substitutions reach", Switch(&mut self.layout_closure)),
            ("bidi-closure", "Leave out the mirror images of brackets and the like", Switch(&mut self.bidi_closure)),
            ("retain-all-variation-sequences", "Keep variation sequences without asking for their selectors", Switch(&mut self.retain_all_variation_sequences)),
            ("retain-gids", "Keep the glyph IDs, with empty glyphs in the gaps", Switch(&mut self.retain_gids)),
            ("notdef-glyph", "Leave out .notdef from a TrueType font", Switch(&mut self.notdef_glyph)),
            ("notdef-outline", "Keep the outline of .notdef", Switch(&mut self.notdef_outline)),
            ("recommended-glyphs", "Keep the first four glyphs of a TrueType font", Switch(&mut self.recommended_glyphs)),
            ("ignore-missing-glyphs", "Pass over glyph names and IDs that the font lacks", Switch(&mut self.ignore_missing_glyphs)),
            ("ignore-missing-unicodes", "Fail if the font lacks a character", Switch(&mut self.ignore_missing_unicodes)),
            ("glyph-names", "Keep the names of the glyphs", Switch(&mut self.glyph_names)),
            ("hinting", "Drop all hinting", Switch(&mut self.hinting)),
            ("desubroutinize", "Write charstrings without subroutines", Switch(&mut self.desubroutinize)),
            ("drop-tables", "The tables to drop", Tags(&mut self.drop_tables)),
            ("no-subset-tables", "The tables to copy as they are", Tags(&mut self.no_subset_tables)),
            ("hinting-tables", "The tables that --no-hinting drops", Tags(&mut self.hinting_tables)),
            ("passthrough-tables", "Copy unknown tables in place of dropping them", Switch(&mut self.passthrough_tables)),
            ("legacy-kern", "Keep the kern table in a font that has GPOS", Switch(&mut self.legacy_kern)),
            ("legacy-cmap", "Keep the character maps that are not by Unicode", Switch(&mut self.legacy_cmap)),
            ("symbol-cmap", "Keep the character map of a symbol font", Switch(&mut self.symbol_cmap)),
            ("name-IDs", "The IDs of the names to keep, or * [default: 0 to 255]", Numbers(&mut self.name_ids)),
            ("name-languages", "The languages of the names to keep, or * [default: 0x409]", Numbers(&mut self.name_languages)),
            ("name-legacy", "Keep the names that are not in Unicode", Switch(&mut self.name_legacy)),
            ("obfuscate-names", "Spoil the names that a system needs to install the font", Switch(&mut self.obfuscate_names)),
            ("prune-unicode-ranges", "Keep all the Unicode ranges that OS/2 claims", Switch(&mut self.prune_unicode_ranges)),
            ("prune-codepage-ranges", "Keep all the code pages that OS/2 claims", Switch(&mut self.prune_codepage_ranges)),
            ("recalc-bounds", "Work out the font's bounds and extents again", Switch(&mut self.recalc_bounds)),
            ("recalc-average-width", "Work out the average width again", Switch(&mut self.recalc_average_width)),
            ("recalc-max-context", "Work out the longest context again", Switch(&mut self.recalc_max_context)),
            ("canonical-order", "Store the tables in the recommended order", Switch(&mut self.canonical_order)),
        ]
    }

    /// Applies one option as the command line spells it, such as `--layout-features+=smcp` or
    /// `--no-hinting`.
    pub fn apply(&mut self, option: &str) -> Result<()> {
        let (name, list) =
            option.split_once('=').map_or((option, None), |(name, list)| (name, Some(list)));
        let (name, edit) = match name.strip_suffix(['+', '-']).filter(|_| list.is_some()) {
            Some(bare) => (bare, name.chars().next_back()),
            None => (name, None),
        };
        let plain = name.trim_start_matches('-').replace('_', "-");
        let negated = plain.strip_prefix("no-").filter(|_| list.is_none());
        let mut settings = self.settings().into_iter();
        let found = settings.find(|entry| entry.0 == plain || Some(entry.0) == negated);
        let (own, _, setting) =
            found.ok_or_else(|| fault(format!("the option '{name}' is not supported")))?;
        match (setting, list) {
            (Setting::Switch(value), None) => *value = own == plain,
            (Setting::Switch(_), Some(_)) => {
                return Err(fault(format!("the option '{name}' takes no value")));
            }
            (_, None) => return Err(fault(format!("the option '{name}' needs a list after '='"))),
            (Setting::Tags(tags), Some(list)) => edit_list(tags, edit, words(list)),
            (Setting::Numbers(numbers), Some(list)) if list.contains('*') => {
                *numbers = (edit == Some('-')).then(Vec::new);
            }
            (Setting::Numbers(numbers), Some(list)) => {
                let given =
                    words(list).iter().map(|word| number(name, word)).collect::<Result<_>>()?;
                if edit.is_none() || numbers.is_some() {
                    edit_list(numbers.get_or_insert_default(), edit, given);
                } else if edit == Some('-') {
                    edit_list(numbers.insert((0..=u16::MAX).collect()), edit, given);
                }
            }
        }
        Ok(())
    }
}

fn edit_list<T: PartialEq>(list: &mut Vec<T>, edit: Option<char>, given: Vec<T>) {
    match edit {
        Some('+') => list.extend(given),
        Some(_) => list.retain(|item| !given.contains(item)),
        None => *list = given,
    }
}

fn number(option: &str, word: &str) -> Result<u16> {
    let hex = word.strip_prefix("0x").or(word.strip_prefix("0X"));
    let parsed = hex.map_or_else(|| word.parse(), |digits| u16::from_str_radix(digits, 16));
    parsed.map_err(|_| {
        fault(format!("the option '{option}' takes numbers up to 65535, and not '{word}'"))
    })
}

/// Whether a list has a tag, which may be padded with spaces on either side of the test.
pub(super) fn lists(tags: &[String], tag: &str) -> bool {
    tags.iter().any(|own| own.trim_end() == tag.trim_end())
}
