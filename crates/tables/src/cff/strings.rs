//! The strings that DICTs and the charset refer to by number.

use punchcut_model::Map;
use write_fonts::read::ps::Sid;

const STANDARD_COUNT: usize = 391;

/// The font's own strings, which are numbered after the standard ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strings(pub Vec<Vec<u8>>);

impl Strings {
    pub fn get(&self, id: u16) -> Option<&[u8]> {
        Sid::new(id).resolve_standard().map_or_else(|own| Some(&self.0.get(own)?[..]), Some)
    }

    /// The id of each text, adding those that are new. `None` if the ids run out.
    pub fn add_all<T: AsRef<[u8]>>(
        &mut self,
        texts: impl IntoIterator<Item = T>,
    ) -> Option<Vec<u16>> {
        let known = (0..=u16::MAX).map_while(|id| Some((self.get(id)?.to_vec(), id)));
        let mut ids: Map<Vec<u8>, u16> = known.collect();
        let id = |text: T| {
            let text = text.as_ref();
            if let Some(&id) = ids.get(text) {
                return Some(id);
            }
            let id = u16::try_from(STANDARD_COUNT + self.0.len()).ok()?;
            self.0.push(text.into());
            ids.insert(text.into(), id);
            Some(id)
        };
        texts.into_iter().map(id).collect()
    }
}
