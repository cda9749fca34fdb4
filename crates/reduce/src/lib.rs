//! A compiled font in, a smaller one out.
