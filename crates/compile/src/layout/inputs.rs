//! Everything that layout reads. A result is reused only while all of this stays the same.

use punchcut_model::keys;

use super::code::{FeatureCode, highest_name_id};
use super::rules;
use crate::cache::Fingerprint;
use crate::job::Job;
use crate::prepare::Glyphs;

pub(super) fn of_feature_code(
    key: &mut Fingerprint,
    job: &Job<'_>,
    glyphs: &Glyphs,
    code: &FeatureCode,
) {
    key.add((glyphs.len(), job.masters.len(), highest_name_id(job)));
    glyphs.set.0.keys().for_each(|name| key.add(name));
    (0..job.masters.len()).for_each(|master| key.location(job, master));
    code.add_to(key);
    key.described((&job.designspace.axes, &job.designspace.rules, job.designspace.rules_last));
    key.setting(job.family_setting(rules::FEATURE_TAGS_KEY));
}

pub(super) fn of_writers(key: &mut Fingerprint, job: &Job<'_>, glyphs: &Glyphs) {
    key.setting(job.setting(keys::FEATURE_WRITERS));
    key.setting(job.font().lib.get(keys::MARK_CLASSES));
    key.add((&glyphs.cmap, glyphs.categories.len()));
    glyphs.categories.iter().for_each(|(name, &category)| key.add((name, category as u8)));
    for (_, master) in job.whole_masters() {
        key.add((master.font.groups.len(), master.font.kerning.len()));
        master.font.groups.iter().for_each(|group| key.add(group));
        for (pair, &value) in &master.font.kerning {
            key.add((pair, value.to_bits()));
        }
    }
    for (_, drawings) in glyphs.iter() {
        key.add(drawings.0.len());
        key.setting(drawings.default().lib.get(keys::OBJECT_LIBS));
        for drawing in &drawings.0 {
            let glyph = &drawing.glyph;
            key.add((drawing.master, drawing.role as u8, glyph.width == 0.0, glyph.anchors.len()));
            for anchor in &glyph.anchors {
                key.add((&anchor.name, &anchor.identifier));
                key.numbers([anchor.x, anchor.y]);
            }
        }
    }
}
