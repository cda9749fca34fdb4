//! `#ifdef VARIABLE` and `#ifndef VARIABLE`, which keep code to one kind of font.

use std::borrow::Cow;

use punchcut_fea::markers::Fonts;
use punchcut_fea::{Edits, Kind, Lexer};

/// A directive that no `#endif` has ended yet.
struct Open {
    /// A directive about anything but `VARIABLE` is only a comment, and so is for all.
    fonts: Fonts,
    /// How many braces are open around it.
    depth: usize,
}

/// The code of one class, prefix or feature, with a marker wherever the kind of font changes. What
/// has no `#endif` ends with the block that it is in.
pub fn mark_directives(code: &str) -> Cow<'_, str> {
    let mut edits = Edits::new(code);
    if !code.contains("VARIABLE") {
        return edits.finish();
    }
    let (mut open, mut depth, mut current) = (Vec::<Open>::new(), 0_usize, Fonts::All);
    for token in Lexer::new(code) {
        match token.text {
            "{" => depth += 1,
            "}" => {
                open.retain(|directive| directive.depth < depth);
                depth = depth.saturating_sub(1);
            }
            comment if token.kind == Kind::Comment => follow(comment, depth, &mut open),
            _ => {}
        }
        let mut chosen = open.iter().map(|directive| directive.fonts);
        let fonts = chosen.rfind(|&fonts| fonts != Fonts::All).unwrap_or(Fonts::All);
        if fonts != current {
            edits.overwrite(token.start..token.start, fonts.marker());
            current = fonts;
        }
    }
    if current != Fonts::All {
        edits.overwrite(code.len()..code.len(), ["\n", Fonts::All.marker()].concat());
    }
    edits.finish()
}

fn follow(comment: &str, depth: usize, open: &mut Vec<Open>) {
    let mut words = comment.split_whitespace();
    match (words.next(), words.next()) {
        (Some("#ifdef"), Some("VARIABLE")) => open.push(Open { fonts: Fonts::Variable, depth }),
        (Some("#ifndef"), Some("VARIABLE")) => open.push(Open { fonts: Fonts::Static, depth }),
        (Some("#ifdef" | "#ifndef"), _) => open.push(Open { fonts: Fonts::All, depth }),
        (Some("#endif"), _) => drop(open.pop()),
        (Some("#else"), _) => {
            if let Some(last) = open.last_mut() {
                last.fonts = match last.fonts {
                    Fonts::Static => Fonts::Variable,
                    Fonts::Variable => Fonts::Static,
                    Fonts::All => Fonts::All,
                };
            }
        }
        _ => {}
    }
}
