"""Regenerate data/axes.txt from the Google Fonts axis registry.

    python crates/release/generate_axis_names.py

`src/finishing/registry.rs` describes the file.
"""

from pathlib import Path

from axisregistry import AxisRegistry

# A name that several axes have belongs to the first of them, so the common axes lead.
LEADING = ("wght", "wdth", "ital", "opsz", "slnt")


def main() -> None:
    registry = AxisRegistry()
    lines = []
    for tag in (*LEADING, *sorted(set(registry.keys()) - set(LEADING))):
        axis = registry[tag]
        stops = [f"{stop.name}={stop.value:g}" for stop in axis.fallback]
        lines.append("|".join([tag, axis.display_name, f"{axis.default_value:g}", *stops]))
    (Path(__file__).parent / "data" / "axes.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
