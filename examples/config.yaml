# Releases the example family into ../fonts. docs/releasing.md describes every key.
sources:
  - Example.designspace
