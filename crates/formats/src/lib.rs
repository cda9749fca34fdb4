//! UFO, designspace and Glyphs sources for punchcut.
