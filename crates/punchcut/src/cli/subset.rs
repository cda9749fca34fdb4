//! `punchcut subset`, which takes the command line of pyftsubset.

use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command};
use punchcut_model::Result;
use punchcut_reduce::Setting;
use punchcut_storage::extension;

use super::console::Console;
use crate::tables::{self, Font, SubsetOptions, SubsetRequest, UnicodeRange, in_file};

#[derive(clap::Args)]
#[command(
    args_override_self = true,
    after_help = "The options are those of pyftsubset. Each switch has both forms, --NAME and --no-NAME,\nand each list takes =, += and -=.\n\nExample:\n  punchcut subset Font.ttf --unicodes=U+0020-007E --layout-features+=smcp --flavor=woff2\n  punchcut subset Font.ttf --split --output-dir=web"
)]
pub struct Args {
    /// A TTF, OTF, WOFF or WOFF2 file, or a collection
    font: PathBuf,
    /// Names of glyphs to keep, or *
    #[arg(value_name = "GLYPH")]
    names: Vec<String>,
    /// Where to write the font [default: FONT.subset.ttf, beside the font]
    #[arg(long, value_name = "FILE", conflicts_with = "splitting")]
    output_file: Option<PathBuf>,
    /// The format of the file [default: as its extension says, or else that of the font]
    #[arg(long, value_name = "woff|woff2|none", value_parser = flavor)]
    flavor: Option<String>,
    /// The font to take from a collection, counted from 0
    #[arg(long, value_name = "N")]
    font_number: Option<usize>,
    /// Record the present time as that of the font's last change
    #[arg(long, overrides_with = "no_recalc_timestamp")]
    recalc_timestamp: bool,
    #[arg(long, hide = true)]
    no_recalc_timestamp: bool,
    /// Say what was written, and its size
    #[arg(long)]
    verbose: bool,
    // These choose how pyftsubset works or are its defaults, and change nothing here.
    #[arg(long, hide = true, aliases = [
        "no-lazy", "harfbuzz-repacker", "no-harfbuzz-repacker", "no-verbose", "no-timing", "no-xml",
        "no-with-zopfli", "no-pretty-svg",
    ])]
    lazy: bool,
    #[command(flatten)]
    wanted: Box<Wanted>,
    #[command(flatten)]
    splitting: Splitting,
    #[command(flatten)]
    options: Box<Options>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Glyphs to keep (each may be repeated)")]
struct Wanted {
    /// Code points in hex, such as U+0020-007E,20AC, or *
    #[arg(long, value_name = "LIST", value_parser = unicodes)]
    unicodes: Vec<String>,
    /// A file of code points, in which # starts a comment
    #[arg(long, value_name = "FILE")]
    unicodes_file: Vec<PathBuf>,
    /// The characters of this text
    #[arg(long)]
    text: Vec<String>,
    /// The characters of a text file
    #[arg(long, value_name = "FILE")]
    text_file: Vec<PathBuf>,
    /// Glyph names, or *
    #[arg(long, value_name = "LIST")]
    glyphs: Vec<String>,
    /// A file of glyph names
    #[arg(long, value_name = "FILE")]
    glyphs_file: Vec<PathBuf>,
    /// Glyph IDs, such as 1-20,35
    #[arg(long, value_name = "LIST", value_parser = glyph_ids)]
    gids: Vec<String>,
    /// A file of glyph IDs
    #[arg(long, value_name = "FILE")]
    gids_file: Vec<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Splitting")]
#[group(id = "splitting", conflicts_with_all = ["names", "glyphs", "glyphs_file", "gids", "gids_file"])]
struct Splitting {
    /// Write a WOFF2 file for each of these ranges, and their CSS: latin, latin-ext, vietnamese,
    /// greek, greek-ext, cyrillic, cyrillic-ext, any other script, or rest [default: all]
    #[arg(long, value_name = "RANGE,...", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    #[arg(value_parser = named_range)]
    split: Option<Vec<UnicodeRange>>,
    /// Write a WOFF2 file for a range of your own, such as digits:U+30-39; may be repeated
    #[arg(long, value_name = "NAME:LIST", value_parser = own_range)]
    range: Vec<UnicodeRange>,
    /// Where to write the files of a split [default: beside the font]
    #[arg(long, value_name = "DIR")]
    output_dir: Option<PathBuf>,
}

/// The text of an error in an argument, for clap to show.
fn usage(error: punchcut_model::Error) -> String {
    let fault = &error.diagnostics()[0];
    fault
        .help
        .as_ref()
        .map_or_else(|| fault.message.clone(), |help| format!("{}; {help}", fault.message))
}

fn flavor(text: &str) -> Result<String, String> {
    match text.to_lowercase().as_str() {
        "" | "none" => Ok(String::new()),
        known @ ("woff" | "woff2") => Ok(known.into()),
        _ => Err("expected woff, woff2 or none".into()),
    }
}

fn unicodes(text: &str) -> Result<String, String> {
    SubsetRequest::default().add_unicodes(text).map(|()| text.into()).map_err(usage)
}

fn glyph_ids(text: &str) -> Result<String, String> {
    SubsetRequest::default().add_glyph_ids(text).map(|()| text.into()).map_err(usage)
}

fn named_range(name: &str) -> Result<UnicodeRange, String> {
    UnicodeRange::named(name).map_err(usage)
}

fn own_range(text: &str) -> Result<UnicodeRange, String> {
    let (name, list) =
        text.split_once(':').ok_or("expected a name and code points, such as digits:U+30-39")?;
    let mut request = SubsetRequest::default();
    request
        .add_unicodes(list)
        .and_then(|()| UnicodeRange::new(name, request.unicodes))
        .map_err(usage)
}

/// The arguments that [`SubsetOptions`] lists itself.
struct Options(SubsetOptions);

/// One way to write an option.
struct Spelling {
    name: String,
    takes_list: bool,
    /// Only the spelling that most users need is shown, with this help.
    help: Option<&'static str>,
}

fn spellings() -> Vec<Spelling> {
    let mut all = Vec::new();
    for (name, help, setting) in SubsetOptions::default().settings() {
        let (takes_list, names) = match setting {
            Setting::Switch(true) => (false, vec![format!("no-{name}"), name.into()]),
            Setting::Switch(false) => (false, vec![name.into(), format!("no-{name}")]),
            _ => (true, vec![name.into(), format!("{name}+"), format!("{name}-")]),
        };
        for (index, name) in names.into_iter().enumerate() {
            all.push(Spelling { name, takes_list, help: (index == 0).then_some(help) });
        }
    }
    all
}

/// The spellings, and each with underscores, as pyftsubset also takes them. clap needs names that last.
static SPELLINGS: std::sync::LazyLock<Vec<(Spelling, String)>> = std::sync::LazyLock::new(|| {
    let with_underscores = |spelling: Spelling| {
        let (stem, last) = spelling.name.split_at(spelling.name.len() - 1);
        let alias = stem.strip_prefix("no-").map_or_else(
            || stem.replace('-', "_"),
            |rest| format!("no-{}", rest.replace('-', "_")),
        ) + last;
        (spelling, alias)
    };
    spellings().into_iter().map(with_underscores).collect()
});

impl clap::Args for Options {
    fn augment_args(mut command: Command) -> Command {
        for (Spelling { name, takes_list, help }, alias) in SPELLINGS.iter() {
            let mut arg =
                Arg::new(name.as_str()).long(name.as_str()).help_heading("What else to keep");
            arg = arg.help(help.unwrap_or_default()).hide(help.is_none()).action(ArgAction::Append);
            if alias != name {
                arg = arg.alias(alias.as_str());
            }
            command = command.arg(match takes_list {
                true => arg.value_name("LIST"),
                false => arg.num_args(0).default_missing_value(""),
            });
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Options {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Self(SubsetOptions::default());
        options.update_from_arg_matches(matches).map(|()| options)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        // Later options change what earlier ones have set, so their order counts.
        let mut given = Vec::new();
        for (Spelling { name, takes_list, .. }, _) in SPELLINGS.iter() {
            let values = matches.get_many::<String>(name).into_iter().flatten();
            for (place, value) in matches.indices_of(name).into_iter().flatten().zip(values) {
                given.push((
                    place,
                    if *takes_list { format!("--{name}={value}") } else { format!("--{name}") },
                ));
            }
        }
        given.sort();
        let applied = given.iter().try_for_each(|(_, option)| self.0.apply(option));
        applied.map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, usage(error)))
    }
}

impl Wanted {
    fn is_empty(&self) -> bool {
        [&self.unicodes, &self.text, &self.glyphs, &self.gids].iter().all(|lists| lists.is_empty())
            && [&self.unicodes_file, &self.text_file, &self.glyphs_file, &self.gids_file]
                .iter()
                .all(|files| files.is_empty())
    }

    fn request(&self) -> Result<SubsetRequest> {
        let mut request = SubsetRequest::default();
        self.text.iter().for_each(|text| request.add_text(text));
        for file in &self.text_file {
            request.add_text(&text_of(file)?.replace(['\n', '\r'], ""));
        }
        each_list(&self.unicodes, &self.unicodes_file, |list| request.add_unicodes(list))?;
        each_list(&self.gids, &self.gids_file, |list| request.add_glyph_ids(list))?;
        each_list(&self.glyphs, &self.glyphs_file, |list| {
            request.add_glyph_names(list);
            Ok(())
        })?;
        Ok(request)
    }
}

fn text_of(file: &Path) -> Result<String> {
    Ok(punchcut_xml::text::decode(tables::read(file)?).map_err(in_file(file))?.0)
}

/// Gives `add` each of the lists, and each line of the files without its comment.
fn each_list(
    lists: &[String],
    files: &[PathBuf],
    mut add: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    lists.iter().try_for_each(|list| add(list))?;
    for file in files {
        let text = text_of(file)?;
        for (line, number) in punchcut_xml::text::unix_line_ends(&text).lines().zip(1..) {
            let list = line.split_once('#').map_or(line, |(list, _)| list);
            add(list).map_err(|error| error.map(|fault| fault.file(file).line(number)))?;
        }
    }
    Ok(())
}

impl Args {
    fn splits(&self) -> bool {
        self.splitting.split.is_some() || !self.splitting.range.is_empty()
    }

    pub fn misuse(&self) -> Option<&'static str> {
        if self.splits() {
            let is_other = self.flavor.as_ref().is_some_and(|flavor| flavor != "woff2");
            is_other.then_some("a split font is always WOFF2, so leave out --flavor")
        } else if self.splitting.output_dir.is_some() {
            Some("--output-dir goes with --split or --range; use --output-file for one font")
        } else {
            let is_silent = self.names.is_empty() && self.wanted.is_empty();
            is_silent.then_some("say what to keep, as with --text, --unicodes, --glyphs or --split")
        }
    }

    /// Where the one font goes, and its flavour. `file` is the font that was read.
    fn destination(&self, file: &[u8], font: &Font) -> (PathBuf, String) {
        let by_extension = self.output_file.as_deref().map(extension);
        let flavor = match (self.flavor.as_deref(), by_extension.as_deref()) {
            (Some(stated), _) | (None, Some(stated @ ("woff" | "woff2"))) => stated,
            (None, Some("ttf" | "otf")) => "",
            _ if file.starts_with(b"wOFF") => "woff",
            _ if file.starts_with(b"wOF2") => "woff2",
            _ => "",
        };
        let plain = if &font.version == b"OTTO" { "otf" } else { "ttf" };
        let usual = self
            .font
            .with_extension(format!("subset.{}", if flavor.is_empty() { plain } else { flavor }));
        (self.output_file.clone().unwrap_or(usual), flavor.into())
    }
}

pub fn run(args: &Args, console: &Console) -> Result<()> {
    let mut request = args.wanted.request()?;
    args.names.iter().for_each(|name| request.add_glyph_names(name));
    let file = tables::read(&args.font)?;
    let made = console.with_progress("Subsetting", || make_files(args, &file, &request, console));
    let files = made.map_err(in_file(&args.font))?;
    let sizes: Vec<_> = files
        .iter()
        .map(|(path, bytes)| format!("{}: {} bytes", path.display(), bytes.len()))
        .collect();
    tables::write(files)?;
    // pyftsubset is silent, and its output may be the font itself.
    sizes.iter().filter(|_| args.verbose || args.splits()).for_each(|line| console.note(line));
    Ok(())
}

fn make_files(
    args: &Args,
    file: &[u8],
    request: &SubsetRequest,
    console: &Console,
) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let (options, warnings) = (&args.options.0, &console.warnings);
    let mut font = Font::from_bytes(file, args.font_number)?;
    if args.recalc_timestamp {
        tables::mark_modified_now(&mut font)?;
    }
    if !args.splits() {
        let (path, flavor) = args.destination(file, &font);
        return Ok(vec![(
            path,
            tables::encode(&tables::subset(&font, request, options, warnings)?, &flavor)?,
        )]);
    }
    if !args.wanted.is_empty() {
        font = tables::subset(&font, request, options, warnings)?;
    }
    let Splitting { split, range, output_dir } = &args.splitting;
    let mut ranges = range.clone();
    match split.as_deref() {
        Some([]) if !range.is_empty() => ranges.extend(UnicodeRange::all_in(&font)?),
        named => ranges.extend(named.unwrap_or_default().iter().cloned()),
    }
    let stem = args.font.file_stem().unwrap_or_default().to_string_lossy();
    let folder = output_dir.as_deref().or(args.font.parent()).unwrap_or(Path::new(""));
    let files = tables::split(&font, &stem, &ranges, options, warnings)?;
    Ok(files.into_iter().map(|file| (folder.join(file.file_name), file.bytes)).collect())
}
