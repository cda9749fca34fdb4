"""Names that the UFO specification and ufoLib2's JSON form fix."""

DEFAULT_LAYER_NAME = "public.default"
OBJECT_LIBS_KEY = "public.objectLibs"
DATA_LIB_KEY = "com.github.fonttools.ufoLib2.lib.plist.data"
"""The `type` of the dictionary that stands for bytes in a lib's JSON form."""
DATE_LIB_KEY = "com.github.fonttools.ufoLib2.lib.plist.date"
"""The `type` of the dictionary that stands for a date there."""
