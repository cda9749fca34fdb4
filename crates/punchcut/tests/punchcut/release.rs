//! Releases from a `config.yaml`, and the command line of fontmake.
