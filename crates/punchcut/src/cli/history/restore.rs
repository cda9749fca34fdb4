//! `punchcut restore`

use std::path::PathBuf;
use std::sync::Arc;

use punchcut_model::{Diagnostic, Family, Name, Result, Set};
use punchcut_tools::edit::warn_of_mismatches;

use crate::cli::Console;
use crate::edit::Selection;
use crate::history::{
    ComponentIntegrationPlan, ComponentIntegrationStrategy, Difference, Document, LayerId,
    RestorationInfo, Version,
};
use crate::{SaveOptions, open, save};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  punchcut restore Family.glyphs HEAD~3 --glyphs H --as alternative"
)]
pub(in crate::cli) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// A commit, branch or tag
    #[arg(value_name = "REV")]
    revision: String,
    /// The glyphs to restore, where * is any text and ? one character
    #[arg(long, required = true, value_name = "A,B,…", value_delimiter = ',')]
    glyphs: Vec<String>,
    /// Restore only the layers of these masters
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    masters: Vec<String>,
    /// Where the earlier drawing goes
    #[arg(long = "as", value_enum, default_value = "replacement")]
    place: Place,
    /// What becomes of its components
    #[arg(long, value_enum, default_value = "current")]
    components: Components,
    /// Say what would change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Place {
    /// The current glyph is kept as NAME.001, or with --masters the current layer as a backup
    Replacement,
    /// A new glyph, NAME.001
    Alternative,
    /// A backup layer
    Backup,
    /// The background, which is cleared first
    Background,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Components {
    /// They draw their base glyphs as those are now
    Current,
    /// Their base glyphs are restored too, under new names where they have changed
    Integrate,
    /// They become contours
    Paths,
}

impl Args {
    pub fn misuse(&self) -> Option<&'static str> {
        (self.place == Place::Alternative && !self.masters.is_empty())
            .then_some("an alternative is a whole glyph, so it takes no --masters")
    }
}

fn glyph_names(family: &Family) -> impl Iterator<Item = Name> {
    family.fonts.values().flat_map(|font| font.default_layer().names()).cloned()
}

pub(in crate::cli) fn run(args: &Args, console: &Console) -> Result<()> {
    let (mut family, document) =
        (open(&args.source, &console.warnings)?, Document::new(Some(&args.source)));
    let version = Arc::new(document.version(&document.record_at(&args.revision)?)?);
    let mut selection = Selection::default();
    (selection.glyphs, selection.masters) = (args.glyphs.clone(), args.masters.clone());
    let selection = selection.with_characters_of(&[&family, &version.font]);
    let names =
        selection.glyph_names(glyph_names(&family).chain(glyph_names(&version.font)).collect())?;
    let (mut lines, unrestored) = (Vec::new(), family.clone());
    for name in &names {
        let before: Set<_> = glyph_names(&family).collect();
        let restored = restore(args, &selection, &mut family, &version, name)?;
        if restored.is_empty() && args.glyphs.iter().any(|given| given == name) {
            let message = format!("nothing in '{}' matches it", args.revision);
            return Err(Diagnostic::error(message).glyph(name.clone()).into());
        }
        lines.extend(restored);
        let added: Set<_> =
            glyph_names(&family).filter(|other| !before.contains(other) && other != name).collect();
        lines.extend(
            (!added.is_empty())
                .then(|| format!("  new glyphs: {}", Vec::from_iter(added).join(", "))),
        );
    }
    let known: Set<_> = glyph_names(&unrestored).collect();
    let touched: Set<_> =
        glyph_names(&family).filter(|name| names.contains(name) || !known.contains(name)).collect();
    warn_of_mismatches(&unrestored, &family, &Vec::from_iter(touched), &console.warnings);
    let mut options = SaveOptions::default();
    options.dry_run = args.dry_run;
    save(&mut family, &options, &console.warnings)?;
    match args.dry_run {
        true => console.report(lines.join("\n") + "\nThis was a dry run, and nothing was written"),
        false => console.note(lines.join("\n")),
    }
    Ok(())
}

/// Says what was done, and nothing if the version has no match.
fn restore(
    args: &Args,
    selection: &Selection,
    family: &mut Family,
    version: &Arc<Version>,
    name: &Name,
) -> Result<Vec<String>> {
    let plan = ComponentIntegrationPlan::from(match args.components {
        Components::Current => ComponentIntegrationStrategy::UseBaseComponentGlyph,
        Components::Integrate => ComponentIntegrationStrategy::IntegrateComponentGlyph,
        Components::Paths => ComponentIntegrationStrategy::IntegrateAsPaths,
    });
    if args.masters.is_empty() && matches!(args.place, Place::Replacement | Place::Alternative) {
        let Some(info) = RestorationInfo::new(family, version.clone(), name, None)? else {
            return Ok(Vec::new());
        };
        let is_plain =
            args.place == Place::Replacement && matches!(args.components, Components::Current);
        if is_plain && Difference::of_glyphs(&version.font, family, &[name.to_string()])?.is_empty()
        {
            return Ok(vec![format!("{name} is as it was in {}", args.revision)]);
        }
        let made = match args.place {
            Place::Alternative => info.restore_glyph_as_alternative(family, &plan)?,
            _ => info.restore_glyph_as_replacement(family, &plan)?,
        };
        return Ok(vec![if made == *name {
            format!("Restored {name}")
        } else {
            format!("Restored {name} as {made}")
        }]);
    }
    let (mut lines, before) = (Vec::new(), family.clone());
    for source in selection.sources(&before)? {
        let layer =
            LayerId { font: source.filename.clone(), layer: before.layer(source)?.name.clone() };
        let Some(info) = RestorationInfo::new(family, version.clone(), name, Some(&layer))? else {
            continue;
        };
        let made = match args.place {
            Place::Backup => info.restore_layer_as_backup_layer(family, &plan)?,
            Place::Background => info.restore_layer_as_background(family, &plan)?,
            _ => info.restore_layer_as_replacement(family, &plan)?,
        };
        let place = if made == layer {
            ", and kept a backup layer".into()
        } else {
            format!(" to the layer '{}'", made.layer)
        };
        lines.push(format!(
            "Restored {name} in {}{place}",
            source.style_name.clone().unwrap_or(source.label())
        ));
    }
    Ok(lines)
}
