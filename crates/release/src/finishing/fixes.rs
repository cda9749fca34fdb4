//! The corrections that `gftools fix-font` makes.

use punchcut_model::Result;

use super::Draft;
use super::names::{LICENCE, LICENCE_URL, POSTSCRIPT_PREFIX, STYLE, TYPOGRAPHIC_STYLE};
use super::style_names::{Reach, USE_TYPO_METRICS};

/// The words and the address that Google Fonts requires of a font under the Open Font License.
const OFL_NOTICE: &str = "This Font Software is licensed under the SIL Open Font License, \
    Version 1.1. This license is available with a FAQ at: https://openfontlicense.org";
const OFL_URL: &str = "https://openfontlicense.org";

/// A `gasp` table of one range, which asks for smoothing and grid fitting at every size.
const SMOOTH_AT_ALL_SIZES: [u8; 8] = [0, 1, 0, 1, 0xFF, 0xFF, 0, 0x0F];
/// `PUSHW 511, SCANCTRL, PUSHB 4, SCANTYPE`: smart dropout control at every size.
const DROPOUT_CONTROL: [u8; 7] = [0xB8, 0x01, 0xFF, 0x85, 0xB0, 0x04, 0x8D];
/// The bit of `head.flags` that makes renderers use whole pixel sizes.
const WHOLE_PIXEL_SIZES: u16 = 1 << 3;
/// What editors and hinting tools leave in a font for their own use.
const TOOL_TABLES: [&str; 9] =
    ["FFTM", "TTFA", "TSI0", "TSI1", "TSI2", "TSI3", "TSI5", "prop", "Debg"];

#[derive(Clone, Copy, Default)]
pub(crate) struct Fixes<'a> {
    /// Also correct what the sources should have said: names, style bits, weight and embedding.
    pub of_sources: bool,
    /// Where named instances lie on the axes other than weight.
    pub instance_defaults: &'a [(String, f64)],
}

impl Draft {
    pub fn fix(&mut self, fixes: Fixes<'_>) -> Result<()> {
        self.fix_licence();
        self.fix_rendering()?;
        if self.fvar.is_some() && self.names.find(POSTSCRIPT_PREFIX).is_none() {
            self.write_postscript_prefix(&self.names.family());
        }
        self.fix_caret()?;
        if fixes.of_sources {
            self.fix_sources()?;
        }
        self.name_an_instance_for_each_weight(fixes.instance_defaults);
        Ok(())
    }

    /// Names the slanted half of a variable font, which so far has the names of the upright one.
    pub fn make_italic(&mut self, family: &str) -> Result<()> {
        self.set_bits("OS/2", "fsSelection", u16::MAX, USE_TYPO_METRICS)?;
        self.names.set(POSTSCRIPT_PREFIX, &format!("{}Italic", family.replace(' ', "")));
        self.names.set(STYLE, "Italic");
        self.names.set(TYPOGRAPHIC_STYLE, "Italic");
        self.fix(Fixes { of_sources: true, ..Fixes::default() })
    }

    /// Names a static font that was cut from a variable one.
    pub fn name_as_static(&mut self, family: &str, style: &str) -> Result<()> {
        self.rename(family, style, Reach::Everywhere)?;
        self.reset_style_bits()?;
        // Any width is part of the family's name now.
        self.font.set_field("OS/2", "usWidthClass", 5.0)
    }

    fn fix_licence(&mut self) {
        for (locale, id, text) in self.names.texts() {
            if id == LICENCE && text.contains("SIL Open Font License") {
                self.names.set_in(locale, LICENCE, OFL_NOTICE);
                self.names.set_in(locale, LICENCE_URL, OFL_URL);
                // Translations stay as they are.
                return;
            }
        }
    }

    fn fix_rendering(&mut self) -> Result<()> {
        if self.font.contains("fpgm") {
            return self.set_bits("head", "flags", WHOLE_PIXEL_SIZES, WHOLE_PIXEL_SIZES);
        }
        // gftools gives these to fonts with CFF outlines too.
        if !self.font.contains("gasp") || !self.font.contains("prep") {
            self.font.set_data("gasp", SMOOTH_AT_ALL_SIZES);
            self.font.set_data("prep", DROPOUT_CONTROL);
        }
        Ok(())
    }

    /// Makes the text cursor lean as the letters do.
    fn fix_caret(&mut self) -> Result<()> {
        let angle = self.font.field("post", "italicAngle")?;
        if angle == 0.0 {
            return Ok(());
        }
        let em = self.font.field("head", "unitsPerEm")?;
        let run = ((-angle).to_radians().tan() * em).round().clamp(-32768.0, 32767.0);
        self.font.set_field("hhea", "caretSlopeRise", em)?;
        self.font.set_field("hhea", "caretSlopeRun", run)
    }

    fn fix_sources(&mut self) -> Result<()> {
        for tag in TOOL_TABLES {
            self.font.remove(tag);
        }
        self.rename(&self.names.family(), &self.names.style(), Reach::Everywhere)?;
        self.reset_style_bits()?;
        // The font may be embedded and installed.
        self.font.set_field("OS/2", "fsType", 0.0)?;
        if let Some(weight) = self.axis("wght") {
            self.font.set_field("OS/2", "usWeightClass", weight.default.trunc().max(1.0))?;
        }
        let [rise, run] =
            ["caretSlopeRise", "caretSlopeRun"].map(|key| self.font.field("hhea", key));
        match (self.names.style().contains("Italic"), run?) {
            (false, _) => self.font.set_field("post", "italicAngle", 0.0),
            (true, 0.0) => Ok(()),
            (true, run) => {
                self.font.set_field("post", "italicAngle", -(run / rise?).atan().to_degrees())
            }
        }
    }

    /// Leaves only the bits that the style's name calls for.
    fn reset_style_bits(&mut self) -> Result<()> {
        self.set_bits("OS/2", "fsSelection", !USE_TYPO_METRICS, 0)?;
        self.set_bits("head", "macStyle", u16::MAX, 0)?;
        self.set_style_bits(&self.names.style())
    }
}
