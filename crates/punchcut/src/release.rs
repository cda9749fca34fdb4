//! Releases: every file that a project ships, from its `config.yaml`.
