//! Property tests of the converters.
