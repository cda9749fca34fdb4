"""A document that was never read, written as fontTools would write it."""

from __future__ import annotations

import re
from typing import Any

from punchcut import _native

# In each instance, the place before its lib or else before its end.
_END_OF_INSTANCE = re.compile(rb"^    <instance\b.*?(?=^      <lib>|^    </instance>)", re.M | re.S)


def new_file(fields: dict[str, Any], instances: list[Any], file: str) -> bytes:
    # Names are sorted by language, and an English one is given only once.
    for item in (*fields["sources"], *fields["instances"]):
        for key in [key for key in item if key.startswith("localised_")]:
            english = "en", item[key.removeprefix("localised_")]
            item[key] = dict(sorted(entry for entry in item[key].items() if entry != english))
    for axis in fields["axes"]:
        axis["label_names"] = dict(sorted(axis["label_names"].items()))
    fields["rules_last"] = fields["rules_last"] and bool(fields["rules"])
    text = _native.write_designspace(fields, None, file)
    is_early_format = re.search(rb'<designspace format="[1-4]\b', text)
    return _with_flags(text, instances) if is_early_format else text


def _with_flags(text: bytes, instances: list[Any]) -> bytes:
    """Before format 5, MutatorMath gives an instance kerning and info only if it asks for them."""
    if len(_END_OF_INSTANCE.findall(text)) != len(instances):
        return text
    remaining = iter(instances)

    def add_flags(found: re.Match[bytes]) -> bytes:
        instance = next(remaining)
        wanted = [name for name in ("kerning", "info") if getattr(instance, name, False)]
        return found[0] + "".join(f"      <{name}/>\n" for name in wanted).encode()

    return _END_OF_INSTANCE.sub(add_flags, text)
