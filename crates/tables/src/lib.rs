//! Binary font codecs for punchcut.
