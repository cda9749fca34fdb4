//! Names a font as Google Fonts does: a style is a weight and perhaps Italic, and every other
//! word goes into the family.

use punchcut_model::Result;

use super::Draft;
use super::names::{
    FAMILY, FULL_NAME, MACINTOSH, POSTSCRIPT_NAME, POSTSCRIPT_PREFIX, STYLE, TYPOGRAPHIC_FAMILY,
    TYPOGRAPHIC_STYLE, UNIQUE_ID, VERSION, WWS_FAMILY, WWS_STYLE,
};
use super::registry::{self, RegisteredAxis, Stop};

/// The styles that name 2 may have.
const LINKED_STYLES: [&str; 4] = ["Regular", "Bold", "Italic", "Bold Italic"];
/// The order of the common axes in a style name. Other registered axes come before them.
const AXIS_ORDER: [&str; 5] = ["opsz", "wdth", "wght", "ital", "slnt"];

/// The bits of `OS/2.fsSelection`.
const ITALIC: u16 = 1;
const BOLD: u16 = 1 << 5;
const REGULAR: u16 = 1 << 6;
pub(super) const USE_TYPO_METRICS: u16 = 1 << 7;

/// Which names take a new family.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Only those that identify the font.
    Identity,
    /// Also the copyright, the description and the like.
    Everywhere,
}

fn weight_called(word: &str) -> Option<f64> {
    let (axis, stop) = registry::stop_called(word)?;
    (axis.tag == "wght").then_some(stop.value)
}

/// Joins the words of a style. `Regular Italic` is `Italic`, and no words are `Regular`.
pub(super) fn style_of(words: &[&str]) -> String {
    let style = words.join(" ").replace("Regular Italic", "Italic");
    if style.is_empty() { "Regular".into() } else { style }
}

pub(super) fn postscript_name(family: &str, style: &str) -> String {
    format!("{family}-{style}").replace(' ', "")
}

impl Draft {
    /// The stops that the font's family and style name, on axes along which it does not vary.
    pub(super) fn stops_in_names(&self) -> Vec<(&'static RegisteredAxis, Stop)> {
        let (family, style) = (self.names.family(), self.names.style());
        // The first word of a family is never a style, even in Black Ops One.
        let words = family.split_whitespace().skip(1).chain(style.split_whitespace());
        let stops = words.filter_map(registry::stop_called);
        stops.filter(|(axis, _)| self.axis(axis.tag).is_none()).collect()
    }

    /// Writes all the names that identify the font, and the weight and style bits that follow.
    /// The style of a variable font is that of its default location, whatever `style` says.
    pub(super) fn rename(&mut self, family: &str, style: &str, reach: Reach) -> Result<()> {
        if self.fvar.is_some() {
            self.write_names(family, &self.default_style(family), reach)?;
            self.write_postscript_prefix(family);
        } else {
            let is_plain = |word: &&str| *word == "Italic" || weight_called(word).is_some();
            let (plain, others): (Vec<_>, Vec<_>) = style.split_whitespace().partition(is_plain);
            let mut words: Vec<_> = family.split_whitespace().collect();
            words.retain(|word| !others.contains(word));
            words.extend(others);
            self.write_names(&words.join(" "), &style_of(&plain), reach)?;
        }
        let style = self.names.style();
        let weight = style.split_whitespace().find_map(weight_called);
        if let Some(weight) = weight.or(style.contains("Italic").then_some(400.0)) {
            self.font.set_field("OS/2", "usWeightClass", weight)?;
        }
        self.set_style_bits(&self.names.find(STYLE).unwrap_or_default())
    }

    /// Marks the font as bold, italic, both or regular, by the words of `style`.
    pub(super) fn set_style_bits(&mut self, style: &str) -> Result<()> {
        let has = |wanted| u16::from(style.split_whitespace().any(|word| word == wanted));
        let (bold, italic) = (has("Bold"), has("Italic"));
        let selection = if bold + italic == 0 { REGULAR } else { bold * BOLD + italic * ITALIC };
        self.set_bits("OS/2", "fsSelection", BOLD | ITALIC | REGULAR, selection)?;
        self.set_bits("head", "macStyle", 0b11, bold | italic << 1)
    }

    /// Sets name 25, from which applications make the PostScript names of instances.
    pub(super) fn write_postscript_prefix(&mut self, family: &str) {
        let mut prefix = family.replace(' ', "");
        for (_, stop) in self.stops_in_names() {
            if !family.contains(stop.name) {
                prefix += stop.name;
            }
        }
        self.names.set(POSTSCRIPT_PREFIX, &prefix);
    }

    /// The style of a variable font at its default location.
    fn default_style(&self, family: &str) -> String {
        let mut axes = self.axes();
        // Registered stops of optical size would only lengthen every name.
        axes.retain(|axis| axis.tag != "opsz");
        axes.sort_by_key(|axis| {
            (AXIS_ORDER.iter().position(|tag| *tag == axis.tag), axis.tag.clone())
        });
        let mut words = Vec::new();
        for axis in axes {
            let Some(registered) = registry::axis(&axis.tag) else { continue };
            let stop = registered.stop_at(axis.default);
            let shown =
                stop.filter(|stop| stop.value != registered.default || stop.name == "Regular");
            words.extend(shown.map(|stop| stop.name));
        }
        for (_, stop) in self.stops_in_names() {
            if !words.contains(&stop.name)
                && !family.split_whitespace().any(|word| word == stop.name)
            {
                words.push(stop.name);
            }
        }
        style_of(&words)
    }

    fn write_names(&mut self, family: &str, style: &str, reach: Reach) -> Result<()> {
        self.names.0.records.retain(|record| record.locale[0] != MACINTOSH);
        let earlier_family = self.names.family();
        let (full_name, postscript_name) =
            (format!("{family} {style}"), postscript_name(family, style));
        let unique_id = self.unique_id(&full_name, &postscript_name)?;
        self.names.set(UNIQUE_ID, &unique_id);
        self.names.set(FULL_NAME, &full_name);
        self.names.set(POSTSCRIPT_NAME, &postscript_name);
        self.names.remove(WWS_FAMILY);
        self.names.remove(WWS_STYLE);
        if LINKED_STYLES.contains(&style) {
            self.names.set(FAMILY, family);
            self.names.set(STYLE, style);
            self.names.remove(TYPOGRAPHIC_FAMILY);
            self.names.remove(TYPOGRAPHIC_STYLE);
        } else {
            let mut words: Vec<_> = family.split_whitespace().collect();
            for word in style.split_whitespace() {
                if !matches!(word, "Regular" | "Italic") && !words.contains(&word) {
                    words.push(word);
                }
            }
            let is_italic = style.split_whitespace().any(|word| word == "Italic");
            self.names.set(FAMILY, &words.join(" "));
            self.names.set(STYLE, if is_italic { "Italic" } else { "Regular" });
            self.names.set(TYPOGRAPHIC_FAMILY, family);
            self.names.set(TYPOGRAPHIC_STYLE, style);
        }
        if reach == Reach::Everywhere && !earlier_family.is_empty() {
            self.replace_family(&earlier_family, family);
        }
        Ok(())
    }

    /// The earlier ID with the font's new name in it, or else a new one.
    fn unique_id(&self, full_name: &str, postscript_name: &str) -> Result<String> {
        let earlier = self.names.find(UNIQUE_ID).unwrap_or_default();
        for (id, new) in [(FULL_NAME, full_name), (POSTSCRIPT_NAME, postscript_name)] {
            if let Some(old) = self.names.find(id).filter(|old| earlier.contains(old)) {
                return Ok(earlier.replace(&old, new));
            }
        }
        let version = self.names.find(VERSION).unwrap_or_default();
        let number = version.split(';').next().unwrap_or_default().trim_start_matches("Version");
        // `achVendID` is at this offset in every version of the table.
        let vendor = self.font.data("OS/2")?.get(58..62).map(Vec::from).unwrap_or_default();
        let vendor = String::from_utf8_lossy(&vendor);
        Ok(format!("{};{};{postscript_name}", number.trim(), vendor.trim_matches([' ', '\0'])))
    }

    fn replace_family(&mut self, earlier: &str, family: &str) {
        for (locale, id, text) in self.names.texts() {
            let identifies = (FAMILY..=POSTSCRIPT_NAME).contains(&id)
                || matches!(id, TYPOGRAPHIC_FAMILY | TYPOGRAPHIC_STYLE | POSTSCRIPT_PREFIX);
            if !identifies && text.contains(earlier) {
                // Text without a space is an address or an identifier, and must stay one.
                let family =
                    if text.contains(' ') { family.into() } else { family.replace(' ', "") };
                self.names.set_in(locale, id, &text.replace(earlier, &family));
            }
        }
    }
}
