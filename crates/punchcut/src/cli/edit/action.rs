//! The operations of `punchcut edit`, as they are typed.

use std::path::PathBuf;

use kurbo::Affine;
use punchcut_model::{Diagnostic, Diagnostics, Family, Name, Result, Set, collect_all};
use punchcut_outline::{about, rotation, skew};
use punchcut_tools::quadratic::DEFAULT_TOLERANCE;

use crate::cli::values::{Amount, amount, number, pair};
use crate::colour::{self, ColourOptions};
use crate::edit::{Category, Edited, Follow, Operation, Renames, Selection, apply};

fn slant(text: &str) -> Result<Amount, String> {
    let angles = amount(text)?;
    let is_possible = angles.0.abs().max(angles.1.unwrap_or(0.0).abs()) < 90.0;
    is_possible.then_some(angles).ok_or("an angle must lie between -90 and 90".into())
}

#[derive(clap::Args)]
pub(super) struct Origin {
    /// The point that stays in place
    #[arg(long, value_name = "X,Y", value_parser = pair, default_value = "0,0", allow_hyphen_values = true)]
    origin: (f64, f64),
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Reference {
    Components,
    Groups,
    Kerning,
    GlyphOrder,
    Lib,
    Rules,
    Features,
}

#[derive(clap::Args)]
pub(super) struct Leave {
    /// References to leave as they are
    #[arg(long, value_name = "WHAT,…", value_delimiter = ',')]
    leave: Vec<Reference>,
}

impl Leave {
    fn follow(&self) -> Follow {
        let follows = |reference| !self.leave.contains(&reference);
        let mut follow = Follow::default();
        follow.components = follows(Reference::Components);
        follow.groups = follows(Reference::Groups);
        follow.kerning = follows(Reference::Kerning);
        follow.glyph_order = follows(Reference::GlyphOrder);
        follow.lib = follows(Reference::Lib);
        follow.rules = follows(Reference::Rules);
        follow.features = follows(Reference::Features);
        follow
    }
}

#[derive(clap::Args)]
pub(super) struct NewNames {
    /// Pairs of an old and a new name
    #[arg(value_name = "OLD NEW", required_unless_present = "suffix", conflicts_with = "suffix")]
    names: Vec<String>,
    /// Name each of --glyphs by adding this to its name
    #[arg(long, allow_hyphen_values = true)]
    suffix: Option<String>,
}

impl NewNames {
    fn renames(&self, family: &Family, selection: &Selection) -> Result<Renames> {
        if let Some(suffix) = &self.suffix {
            let layers = collect_all(
                selection.sources(family)?.into_iter().map(|source| family.layer(source)),
            )?;
            let names = selection
                .glyph_names(layers.iter().flat_map(|layer| layer.names()).cloned().collect())?;
            return Ok(names
                .into_iter()
                .map(|name| (name.clone(), format!("{name}{suffix}").into()))
                .collect());
        }
        let mut renames = Renames::default();
        for [old, new] in self.names.as_chunks().0 {
            if renames.insert(Name::new(old), Name::new(new)).is_some() {
                return Err(Diagnostic::error(format!("'{old}' is given two new names")).into());
            }
        }
        Ok(renames)
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Way {
    Horizontal,
    Vertical,
}

#[derive(clap::Subcommand)]
pub(super) enum Action {
    /// Move outlines, components, anchors and guidelines
    #[command(after_help = "Example:\n  punchcut edit Font.ufo move --by 0,-10 --glyphs '*.sups'")]
    Move {
        /// Units to the right and up
        #[arg(long, value_name = "X,Y", value_parser = pair, allow_hyphen_values = true)]
        by: (f64, f64),
    },
    /// Scale them
    #[command(
        after_help = "Example:\n  punchcut edit Font.ufo scale --by 0.8 --advances --glyphs '*.sc'"
    )]
    Scale {
        /// The factor, or one for each direction
        #[arg(long, value_name = "X[,Y]", value_parser = amount, allow_hyphen_values = true)]
        by: Amount,
        #[command(flatten)]
        origin: Origin,
        /// Scale advance widths and heights too
        #[arg(long)]
        advances: bool,
    },
    /// Rotate them
    #[command(
        after_help = "Example:\n  punchcut edit Font.ufo rotate --by 180 --origin 250,250 --glyphs schwa"
    )]
    Rotate {
        /// Counter-clockwise
        #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
        by: f64,
        #[command(flatten)]
        origin: Origin,
    },
    /// Slant them
    #[command(after_help = "Example:\n  punchcut edit Font.ufo skew --by 10 --origin 0,250")]
    Skew {
        /// Degrees; a positive X leans to the right
        #[arg(long, value_name = "X[,Y]", value_parser = slant, allow_hyphen_values = true)]
        by: Amount,
        #[command(flatten)]
        origin: Origin,
    },
    /// Move each glyph to the middle of its width, along the italic angle
    #[command(after_help = "Example:\n  punchcut edit Font.ufo center --glyphs '*.tf'")]
    Center,
    /// Mirror glyphs within their bounds, then correct direction and start points
    #[command(
        after_help = "Example:\n  punchcut edit Font.ufo flip horizontal --glyphs parenright"
    )]
    Flip {
        #[arg(value_enum, default_value = "horizontal")]
        way: Way,
    },
    /// Turn glyphs by 180 degrees within their bounds, then do the same
    #[command(after_help = "Example:\n  punchcut edit Font.ufo turn --glyphs questiondown")]
    Turn,
    /// Set the class that glyphs have in GDEF
    #[command(after_help = "Example:\n  punchcut edit Font.ufo category mark --glyphs '*comb'")]
    Category {
        /// base, ligature, mark, component or unknown
        category: Category,
        /// The mark attachment class, for marks
        #[arg(long, value_name = "N")]
        mark_class: Option<u8>,
    },
    /// Turn painted colour layers, or SVG files, into a palette and palette layers
    #[command(visible_alias = "color-layers")]
    #[command(after_help = "Example:\n  punchcut edit Font.glyphs colour-layers --svg drawings")]
    ColourLayers {
        /// A folder of SVG files, each named after its glyph
        #[arg(long, value_name = "DIR")]
        svg: Option<PathBuf>,
        /// The master whose colour layers are read [default: each one]
        #[arg(long, value_name = "MASTER", conflicts_with = "svg")]
        source_layer: Option<String>,
        /// The master that gets the palette layers [default: the same one]
        #[arg(long, value_name = "MASTER")]
        fallback_layer: Option<String>,
        /// Give each shape a layer, in place of each colour
        #[arg(long)]
        no_group: bool,
    },
    /// Give composites the palette layers of their components
    #[command(visible_alias = "color-components")]
    #[command(after_help = "Example:\n  punchcut edit Font.glyphs colour-components")]
    ColourComponents,
    /// Round coordinates and advances to whole units
    #[command(after_help = "Example:\n  punchcut edit Font.ufo round")]
    Round,
    /// Turn components into contours
    #[command(after_help = "Example:\n  punchcut edit Font.ufo decompose --glyphs Ccedilla")]
    Decompose,
    /// Merge overlapping contours
    #[command(after_help = "Example:\n  punchcut edit Font.ufo remove-overlap --dry-run")]
    RemoveOverlap,
    /// Make outer contours run counter-clockwise, and counters clockwise
    #[command(after_help = "Example:\n  punchcut edit Font.ufo correct-direction")]
    CorrectDirection {
        /// The other way round, as in TrueType
        #[arg(long)]
        clockwise: bool,
    },
    /// Convert cubic curves to quadratic ones that still interpolate
    #[command(
        after_help = "Example:\n  punchcut edit Family.designspace to-quadratic --tolerance 0.002"
    )]
    ToQuadratic {
        /// How far a curve may stray
        #[arg(long, value_name = "EMS", value_parser = number, default_value_t = DEFAULT_TOLERANCE)]
        tolerance: f64,
    },
    /// Give glyphs without a code point the one that their name stands for
    #[command(after_help = "Example:\n  punchcut edit Font.ufo auto-unicodes")]
    AutoUnicodes,
    /// Rename glyphs, and everything that refers to them
    #[command(after_help = "Example:\n  punchcut edit Family.designspace rename a.alt a.ss01")]
    Rename {
        #[command(flatten)]
        names: NewNames,
        #[command(flatten)]
        leave: Leave,
    },
    /// Copy glyphs to new names
    #[command(
        after_help = "Example:\n  punchcut edit Family.designspace duplicate --glyphs a,g --suffix .ss01"
    )]
    Duplicate(NewNames),
    /// Remove glyphs, and everything that refers to them
    #[command(after_help = "Example:\n  punchcut edit Family.designspace remove --glyphs '*.old'")]
    Remove {
        /// The glyphs, if --glyphs does not give them
        #[arg(value_name = "GLYPH", value_delimiter = ',')]
        names: Vec<String>,
        #[command(flatten)]
        leave: Leave,
    },
}

impl Action {
    pub fn misuse(&self, has_glyphs: bool) -> Option<&'static str> {
        match self {
            Self::Remove { names, .. } if names.is_empty() && !has_glyphs => {
                Some("say which glyphs to remove")
            }
            Self::Category { .. } if !has_glyphs => Some("say which glyphs, with --glyphs"),
            Self::Category { category, mark_class: Some(_) } if *category != Category::Mark(0) => {
                Some("only a mark has a mark class")
            }
            Self::Rename { names, .. } | Self::Duplicate(names) => {
                match (&names.suffix, has_glyphs) {
                    (Some(_), false) => Some("--suffix needs --glyphs"),
                    (None, true) => Some("give either pairs of names, or --glyphs with --suffix"),
                    _ => (names.names.len() % 2 == 1).then_some("each old name needs a new name"),
                }
            }
            _ => None,
        }
    }

    pub fn named_glyphs(&self) -> &[String] {
        match self {
            Self::Remove { names, .. } => names,
            _ => &[],
        }
    }

    pub fn apply(
        &self,
        family: &mut Family,
        selection: &Selection,
        warnings: &Diagnostics,
    ) -> Result<Edited> {
        let transform =
            |transform, at: &Origin| Operation::Transform(about(transform, at.origin.into()));
        let operation = match self {
            Self::Move { by } => Operation::Transform(Affine::translate(*by)),
            Self::Scale { by: Amount(x, y), origin, advances } => {
                let y = y.unwrap_or(*x);
                let outlines = transform(Affine::scale_non_uniform(*x, y), origin);
                let mut edited = apply(family, &outlines, selection, warnings)?;
                if *advances {
                    let more =
                        apply(family, &Operation::ScaleAdvances(*x, y), selection, warnings)?;
                    let all: Set<_> = edited.glyphs.into_iter().chain(more.glyphs).collect();
                    edited.glyphs = all.into_iter().collect();
                }
                return Ok(edited);
            }
            Self::Rotate { by, origin } => transform(rotation(*by), origin),
            Self::Skew { by: Amount(x, y), origin } => {
                transform(skew(*x, y.unwrap_or(0.0)), origin)
            }
            Self::Center => Operation::Center,
            Self::Flip { way } => Operation::Flip {
                horizontal: *way == Way::Horizontal,
                vertical: *way == Way::Vertical,
            },
            Self::Turn => Operation::Flip { horizontal: true, vertical: true },
            Self::Category { category, mark_class } => {
                Operation::SetCategory(mark_class.map_or(*category, Category::Mark))
            }
            Self::ColourLayers { svg, source_layer, fallback_layer, no_group } => {
                let mut options = ColourOptions::default();
                (options.selection, options.group) = (selection.clone(), !no_group);
                options.selection.masters.extend(source_layer.clone());
                options.fallback.clone_from(fallback_layer);
                return match svg {
                    Some(folder) => colour::layers_from_svg(family, folder, &options, warnings),
                    None => colour::layers_from_paints(family, &options, warnings),
                };
            }
            Self::ColourComponents => {
                return colour::add_to_composites(family, selection, warnings);
            }
            Self::Round => Operation::Round,
            Self::Decompose => Operation::Decompose,
            Self::RemoveOverlap => Operation::RemoveOverlap,
            Self::CorrectDirection { clockwise } => {
                Operation::CorrectDirection { outer_clockwise: *clockwise }
            }
            Self::ToQuadratic { tolerance } => Operation::ToQuadratic { tolerance: *tolerance },
            Self::AutoUnicodes => Operation::AutoUnicodes,
            Self::Rename { names, leave } => {
                Operation::Rename(names.renames(family, selection)?, leave.follow())
            }
            Self::Duplicate(names) => Operation::Duplicate(names.renames(family, selection)?),
            Self::Remove { leave, .. } => Operation::Remove(leave.follow()),
        };
        apply(family, &operation, selection, warnings)
    }

    /// What the operation does to glyphs, and what it did.
    pub fn verb(&self) -> (&'static str, &'static str) {
        match self {
            Self::Rename { .. } => ("rename", "Renamed"),
            Self::Duplicate(_) => ("add", "Added"),
            Self::Remove { .. } => ("remove", "Removed"),
            _ => ("change", "Changed"),
        }
    }
}
