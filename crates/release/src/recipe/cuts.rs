//! The static fonts that a config lists under `instances`. They are cut from its variable fonts.

use std::path::Path;

use punchcut_model::Result;
use punchcut_storage::normalize;

use super::variable::{VariableFont, names_of};
use super::{Output, Recipe, ReleasedFont};
use crate::config::Cut;
use crate::finishing::Draft;

impl Recipe<'_> {
    pub(super) fn cut(&self, cut: &Cut, fonts: &[VariableFont]) -> Result<Vec<ReleasedFont>> {
        let font = self.font_to_cut(cut, fonts)?;
        let location = cut.coordinates.clone().or_else(|| font.draft.location_of(&cut.style));
        let location = location.ok_or_else(|| {
            let message = format!("{}.ttf has no named instance '{}'", font.stem, cut.style);
            self.config.fault(cut.line, message).help("say where it is with 'coordinates'")
        })?;
        if let Some((tag, _)) = location.iter().find(|(tag, _)| font.draft.axis(tag).is_none()) {
            return Err(self
                .config
                .fault(cut.line, format!("{}.ttf has no axis '{tag}'", font.stem))
                .into());
        }
        let mut draft = font.draft.static_at(&location, self.warnings)?;
        draft.name_as_static(&cut.family, &cut.style)?;

        let path = match &cut.out {
            Some(out) => {
                let home = self.config.path.parent().unwrap_or(Path::new(""));
                normalize(&home.join("..").join(out.replace('\\', "/")))
            }
            None => {
                self.path(Output::Ttf, &format!("{}-{}", cut.family, cut.style).replace(' ', ""))
            }
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut draft =
            Draft::from_bytes(&self.hinted(draft.to_bytes()?, None, &format!("{stem}.ttf")))?;
        draft.fix(self.fixes())?;
        self.files(
            ReleasedFont { path, output: Output::Ttf, bytes: draft.to_bytes()? },
            Some(&stem),
        )
    }

    /// The font that `in` names, or else the one upright or italic font.
    fn font_to_cut<'f>(&self, cut: &Cut, fonts: &'f [VariableFont]) -> Result<&'f VariableFont> {
        let mut fitting: Vec<_> = fonts.iter().collect();
        if let Some(name) = &cut.variable_font {
            fitting.retain(|font| format!("{}.ttf", font.stem) == *name);
        } else {
            let is_italic = |font: &&VariableFont| font.stem.contains("-Italic[");
            let wants_italic =
                cut.style.split(' ').any(|word| word == "Italic") && fitting.iter().any(is_italic);
            fitting.retain(|font| font.original.is_none() && is_italic(font) == wants_italic);
        }
        let [font] = fitting[..] else {
            let message = format!("'in' must name the variable font to cut '{}' from", cut.style);
            return Err(self.config.fault(cut.line, message).help(names_of(fonts)).into());
        };
        Ok(font)
    }
}
