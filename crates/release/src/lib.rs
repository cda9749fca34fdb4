//! A project's `config.yaml` in, every file that it ships out.
