//! The native module of the Python package.
//!
//! It holds immutable, shared values of the engine, and trades their parts with Python as plain
//! tuples, lists and dictionaries. The live objects are Python's: see `docs/architecture.md`.

mod designspace;
mod documents;
mod engine;
mod family;
mod files;
mod font;
mod glyph;
mod history;
mod parts;
mod plain;
mod quadratic;
mod release;
mod tables;
mod tools;
mod variation;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::designspace::named_instances;
    #[pymodule_export]
    use crate::documents::{
        colour_problem, convert_info, file_name, info_keys, info_problem, is_inner_path, pack,
        read_designspace, read_glif, read_plist, strict_info_problem, unpack, upgrade_groups,
        write_designspace, write_glif, write_plist,
    };
    #[pymodule_export]
    use crate::family::{FamilyData, convert, run_command};
    #[pymodule_export]
    use crate::files::{change_files, recover_source};
    #[pymodule_export]
    use crate::font::{FontData, LayerData};
    #[pymodule_export]
    use crate::glyph::{GlyphData, blend, code_point_for};
    #[pymodule_export]
    use crate::history::{DocumentData, RecordData, RestorationData, VersionData, difference};
    #[pymodule_export]
    use crate::quadratic::{curves_to_quadratic, glyphs_to_quadratic};
    #[pymodule_export]
    use crate::tools::{
        bins, category, center, check, colour_components, colour_layers, duplicate, fit_kerning,
        flip, font_to_measure, glyph_metrics, kern_strings, proof, resolved_fonts, set_category,
        uses_smart_components,
    };
    #[pymodule_export]
    use crate::variation::{map_value, master_regions, normalize_value, tent_scalar};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // A panic becomes an exception, which carries its message.
        if std::env::var_os("PUNCHCUT_BACKTRACE").is_none() {
            std::panic::set_hook(Box::new(|_| {}));
        }
        crate::release::register(module)?;
        crate::tables::register(module)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
