//! Replacing and removing whole blocks of feature code.

use crate::features::blocks::{Braced, feature_blocks, find_word, mask};

fn tagged(text: &str, keyword: &str, tag: &str) -> Vec<Braced> {
    let mut blocks = feature_blocks(&mask(text), keyword);
    blocks.retain(|block| text[block.tag.clone()] == *tag);
    blocks
}

fn remove_blocks(text: &mut String, keyword: &str, tag: &str) {
    tagged(text, keyword, tag)
        .into_iter()
        .rev()
        .for_each(|block| text.replace_range(block.span, ""));
}

/// A prefix reaches to the next one, or else to the features at the end of the text.
pub fn replace_prefix(text: &mut String, name: &str, code: &str) {
    let heading = format!("# Prefix: {name}\n");
    let Some(start) = text.find(&heading).map(|at| at + heading.len()) else { return };
    let first_feature =
        || feature_blocks(&mask(&text[start..]), "feature").first().map(|block| block.span.start);
    let length =
        text[start..].find("# Prefix: ").or_else(first_feature).unwrap_or(text.len() - start);
    text.replace_range(start..start + length, &format!("{code}\n\n"));
}

pub fn replace_feature(text: &mut String, tag: &str, code: &str) {
    if let Some(block) = tagged(text, "feature", tag).into_iter().next() {
        text.replace_range(block.body, &format!("\n{code}\n"));
    }
    remove_blocks(text, "variation", tag);
}

pub fn remove_feature(text: &mut String, tag: &str) {
    remove_blocks(text, "feature", tag);
    remove_blocks(text, "variation", tag);
    let masked = mask(text);
    for start in find_word(&masked, "feature").collect::<Vec<_>>().into_iter().rev() {
        let reference = masked[start + "feature".len()..].trim_start().strip_prefix(tag);
        if let Some(rest) = reference.and_then(|rest| rest.trim_start().strip_prefix(';')) {
            text.replace_range(start..masked.len() - rest.len(), "");
        }
    }
}
