//! A font engineering toolkit: open, interpolate and compile UFO, designspace and Glyphs sources.
