//! Operations on glyphs, fonts and families.

mod editing;
