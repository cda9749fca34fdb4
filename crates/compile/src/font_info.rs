//! Font info with the fallbacks that fontmake uses for missing keys.

use punchcut_model::{Glyph, Info, Result, Value, keys, round};
use punchcut_tables::cff::RESERVED_IN_NAMES;
use unicode_normalization::UnicodeNormalization;

use crate::binary::whole;
use crate::job::Job;

// What feature code can set although font info has no key for it.
pub(crate) const REVISION: &str = "head.fontRevision";
pub(crate) const LOWER_OPTICAL_SIZE: &str = "OS/2.lowerOpticalSize";
pub(crate) const UPPER_OPTICAL_SIZE: &str = "OS/2.upperOpticalSize";

pub(crate) const POST_UNDERLINE_POSITION: &str = "public.openTypePostUnderlinePosition";
const TYPOGRAPHIC_ASCENDER: &str = "openTypeOS2TypoAscender";
pub(crate) const VERTICAL_ORIGIN: &str = "public.verticalOrigin";

const LINKED_STYLES: [&str; 4] = ["regular", "bold", "italic", "bold italic"];

#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    info: &'a Info,
    /// Replaces single values. Those that fall back on them do not follow.
    overrides: Option<&'a Info>,
}

impl<'a> Fields<'a> {
    pub fn plain(info: &'a Info) -> Self {
        Self { info, overrides: None }
    }

    pub fn overridden(info: &'a Info, overrides: Option<&'a Info>) -> Self {
        Self { info, overrides }
    }

    /// The value as stated, with no fallback.
    pub fn stated(&self, key: &str) -> Option<&'a Value> {
        self.overrides.and_then(|overrides| overrides.get(key)).or(self.info.get(key))
    }

    /// A number. Keys with no other fallback give 0.
    pub fn number(&self, key: &str) -> f64 {
        let stated = self.stated(key).and_then(Value::as_number);
        stated.unwrap_or_else(|| Self::plain(self.info).fallback_number(key))
    }

    pub fn whole<T: TryFrom<i64>>(&self, key: &str) -> Result<T> {
        whole(self.number(key), key)
    }

    fn fallback_number(&self, key: &str) -> f64 {
        let of = |key| self.number(key);
        let em = |share: f64| of("unitsPerEm") * share;
        let slant = || (-of("italicAngle")).to_radians().tan();
        match key {
            "unitsPerEm" => 1000.0,
            "ascender" => round(em(0.8)),
            "descender" => -round(em(0.2)),
            "capHeight" => round(em(0.7)),
            "xHeight" => round(em(0.5)),
            "postscriptUnderlineThickness" => em(0.05),
            "postscriptUnderlinePosition" => em(-0.075),
            "openTypeHeadLowestRecPPEM" => 6.0,
            "openTypeOS2WeightClass" => 400.0,
            "openTypeOS2WidthClass" => 5.0,
            "openTypeVheaCaretSlopeRun" => 1.0,
            "openTypeOS2TypoAscender" => of("ascender"),
            "openTypeOS2TypoDescender" | "openTypeHheaDescender" => of("descender"),
            "openTypeOS2TypoLineGap" => {
                (em(1.2).trunc() - of("ascender") + of("descender")).max(0.0)
            }
            "openTypeHheaAscender" | "openTypeOS2WinAscent" => {
                of("ascender") + of("openTypeOS2TypoLineGap")
            }
            "openTypeOS2WinDescent" => of("descender").abs(),
            "openTypeHheaCaretSlopeRise" => match self.info.number("openTypeHheaCaretSlopeRun") {
                Some(run) if slant() != 0.0 => round(run / slant()),
                _ => em(1.0),
            },
            "openTypeHheaCaretSlopeRun" => round(slant() * of("openTypeHheaCaretSlopeRise")),
            "openTypeOS2SubscriptXSize" => em(0.65),
            "openTypeOS2SubscriptYSize" => em(0.6),
            "openTypeOS2SubscriptYOffset" => em(0.075),
            "openTypeOS2SubscriptXOffset" => -round(of("openTypeOS2SubscriptYOffset")) * slant(),
            "openTypeOS2SuperscriptXSize" => of("openTypeOS2SubscriptXSize"),
            "openTypeOS2SuperscriptYSize" => of("openTypeOS2SubscriptYSize"),
            "openTypeOS2SuperscriptYOffset" => em(0.35),
            "openTypeOS2SuperscriptXOffset" => round(of("openTypeOS2SuperscriptYOffset")) * slant(),
            "openTypeOS2StrikeoutSize" => of("postscriptUnderlineThickness"),
            "openTypeOS2StrikeoutPosition" if of("xHeight") != 0.0 => of("xHeight") * 0.6,
            "openTypeOS2StrikeoutPosition" => em(0.22),
            REVISION => round(self.version().parse().unwrap_or(0.0) * 1000.0) / 1000.0,
            _ => 0.0,
        }
    }

    /// A text. Keys with no other fallback give an empty one.
    pub fn text(&self, key: &str) -> String {
        let stated = self.stated(key).and_then(Value::as_str).map(str::to_owned);
        stated.unwrap_or_else(|| Self::plain(self.info).fallback_text(key))
    }

    fn fallback_text(&self, key: &str) -> String {
        let of = |key| self.text(key);
        let (family, style) =
            ("openTypeNamePreferredFamilyName", "openTypeNamePreferredSubfamilyName");
        match key {
            "familyName" => "New Font".into(),
            "styleName" => "Regular".into(),
            "openTypeOS2VendorID" => "    ".into(),
            "openTypeNamePreferredFamilyName" => of("familyName"),
            "openTypeNamePreferredSubfamilyName" => of("styleName"),
            "openTypeNameVersion" => format!("Version {}", self.version()),
            "postscriptFullName" => format!("{} {}", of(family), of(style)),
            "postscriptFontName" => {
                postscript_text(&format!("{}-{}", of(family), of(style)).replace(' ', ""))
            }
            "openTypeNameUniqueID" => {
                let version = of("openTypeNameVersion").replace("Version ", "");
                format!("{version};{};{}", of("openTypeOS2VendorID"), of("postscriptFontName"))
            }
            "styleMapStyleName" => {
                let style = of(style).trim().to_lowercase();
                if LINKED_STYLES.contains(&style.as_str()) { style } else { "regular".into() }
            }
            "styleMapFamilyName" => {
                let stated = self.info.text("styleMapStyleName").filter(|name| !name.is_empty());
                let style = stated.map_or_else(|| of(style), str::to_owned);
                let linked = LINKED_STYLES.contains(&style.to_lowercase().as_str());
                format!("{} {}", of(family), if linked { "" } else { &style }).trim().into()
            }
            _ => String::new(),
        }
    }

    fn version(&self) -> String {
        format!("{}.{:03}", self.number("versionMajor") as i64, self.number("versionMinor") as i64)
    }

    /// A field that is stated as a list of its set bits.
    pub fn bits(&self, key: &str) -> Option<u128> {
        let bits = self.stated(key)?.as_array()?.iter().filter_map(Value::as_integer);
        Some(bits.filter(|bit| (0..128).contains(bit)).fold(0, |field, bit| field | 1 << bit))
    }

    /// A list of small numbers, padded with zeros.
    pub fn bytes<const N: usize>(&self, key: &str) -> [u8; N] {
        let items = self.stated(key).map(Value::items).unwrap_or_default();
        std::array::from_fn(|index| {
            items.get(index).and_then(Value::as_number).unwrap_or(0.0) as u8
        })
    }

    /// Whether style linking makes this the bold, and the italic.
    pub fn style_link(&self) -> (bool, bool) {
        let style = self.text("styleMapStyleName");
        (matches!(&*style, "bold" | "bold italic"), matches!(&*style, "italic" | "bold italic"))
    }

    pub fn is_vertical(&self) -> bool {
        let metrics = ["Ascender", "Descender", "LineGap"];
        metrics
            .iter()
            .all(|metric| self.info.get(&format!("openTypeVheaVertTypo{metric}")).is_some())
    }
}

/// `text` without the characters that PostScript reserves, and with `?` for what is not ASCII.
pub(crate) fn postscript_text(text: &str) -> String {
    let kept = text.chars().filter(|&character| !RESERVED_IN_NAMES.contains(character));
    kept.nfkd().map(|character| if character.is_ascii() { character } else { '?' }).collect()
}

/// A layer has no font info of its own, so its ascender is that of the font at its location.
fn typographic_ascender(job: &Job<'_>, master: usize) -> f64 {
    let stated =
        job.family_setting(keys::FONT_INFO).and_then(|info| info.get(TYPOGRAPHIC_ASCENDER));
    if let Some(ascender) = stated.and_then(Value::as_number).filter(|_| job.is_variable()) {
        return ascender;
    }
    let of =
        |index: usize| Fields::plain(&job.masters[index].font.info).number(TYPOGRAPHIC_ASCENDER);
    if master == 0 || !job.masters[master].is_layer {
        return of(master);
    }
    let whole: Vec<usize> = job.whole_masters().map(|(index, _)| index).collect();
    let Ok(model) = job.model(whole.iter().copied()) else { return of(master) };
    let weights = model.weights(&job.masters[master].location);
    whole.iter().zip(weights).map(|(&index, weight)| of(index) * weight).sum()
}

/// Where a glyph hangs from in vertical text, if the font has vertical metrics.
pub(crate) fn vertical_origin(job: &Job<'_>, glyph: &Glyph, master: usize) -> Option<f64> {
    job.font().info.get("openTypeVheaVertTypoAscender")?;
    let ascender = || typographic_ascender(job, master);
    let origin = || {
        round(glyph.lib.get(VERTICAL_ORIGIN).and_then(Value::as_number).unwrap_or_else(ascender))
    };
    Fields::plain(&job.font().info).is_vertical().then(origin)
}
