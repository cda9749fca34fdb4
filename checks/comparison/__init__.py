"""What it means for two fonts, or two releases, to be equivalent."""
