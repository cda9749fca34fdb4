//! The font compiler of punchcut.
