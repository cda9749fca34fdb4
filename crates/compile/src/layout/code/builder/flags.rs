//! `lookupflag`, and the sets of marks that it gives numbers to.

use punchcut_fea::syntax;
use punchcut_model::Diagnostic;

use super::Builder;
use crate::layout::code::program::{Flags, GlyphSet};
use crate::layout::code::{Checked, refuse};

impl Builder<'_, '_, '_> {
    pub(super) fn set_flags(
        &mut self,
        bits: u16,
        attachment_class: Option<&syntax::Glyphs>,
        filtering_set: Option<&syntax::Glyphs>,
    ) -> Checked {
        self.flags = Flags { bits, filtering_set: None };
        if let Some(marks) = filtering_set {
            let marks = self.set(marks);
            let index = self.program.gdef.filtering_sets.insert_full(marks).0;
            let index =
                u16::try_from(index).or_else(|_| refuse("there are too many filtering sets"))?;
            self.flags.filtering_set = Some(index);
        }
        if let Some(marks) = attachment_class {
            // The number of the class is the high byte of the flags.
            self.flags.bits |= u16::from(self.attachment_class(self.set(marks))?) << 8;
        }
        Ok(())
    }

    fn attachment_class(&mut self, marks: GlyphSet) -> Checked<u8> {
        let classes = &self.program.gdef.attachment_classes;
        let others = classes.iter().filter(|other| **other != marks).flat_map(|other| other.iter());
        if let Some(&shared) = { others }.find(|mark| marks.binary_search(mark).is_ok()) {
            let message =
                format!("'{}' is already in another MarkAttachmentType", self.name(shared));
            return Err(Diagnostic::error(message).help("UseMarkFilteringSet lets classes overlap"));
        }
        let index = self.program.gdef.attachment_classes.insert_full(marks).0;
        u8::try_from(index + 1)
            .or_else(|_| refuse("there are more than 255 MarkAttachmentType classes"))
    }
}
