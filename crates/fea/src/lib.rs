//! OpenType feature code as text.
