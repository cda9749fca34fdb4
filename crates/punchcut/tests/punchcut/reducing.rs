//! Subsetting compiled fonts, and limiting their axes.
