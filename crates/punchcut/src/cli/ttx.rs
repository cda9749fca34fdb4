//! `punchcut ttx`

use std::io::Write;
use std::path::{Path, PathBuf};

use punchcut_formats::FONT_EXTENSIONS;
use punchcut_model::{Diagnostic, Result, collect_all};
use punchcut_storage::extension;

use super::Console;
use crate::tables::{self, DumpOptions, Font, Hex, in_file};

const STANDARD_OUTPUT: &str = "-";

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  punchcut ttx -t name Font.ttf\n  punchcut ttx -m Font.ttf -o Patched.ttf Font.ttx"
)]
pub(super) struct Args {
    /// A .ttx to compile, or a .ttf, .otf, .woff, .woff2, .ttc or .otc to dump
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write, or - for standard output [default: beside the input]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The folder to write into
    #[arg(short = 'd', long, value_name = "DIR")]
    output_dir: Option<PathBuf>,
    /// Replace an earlier file, in place of adding #1 to the name
    #[arg(short, long)]
    force: bool,
    /// Take this font of a collection, counted from 0
    #[arg(short = 'y', long, value_name = "N")]
    font_number: Option<usize>,
    /// List the tables, and write nothing
    #[arg(short, long, help_heading = "Dumping")]
    list: bool,
    /// Give the list as JSON
    #[arg(long, requires = "list", help_heading = "Dumping")]
    json: bool,
    /// Dump only this table; may be repeated
    #[arg(short, long, value_name = "TAG", help_heading = "Dumping")]
    table: Vec<String>,
    /// Leave this table out; may be repeated
    #[arg(
        short = 'x',
        long,
        value_name = "TAG",
        conflicts_with = "table",
        help_heading = "Dumping"
    )]
    exclude: Vec<String>,
    /// Dump this table as hex, even if it is damaged; may be repeated
    #[arg(long, value_name = "TAG", help_heading = "Dumping")]
    raw: Vec<String>,
    /// Write a file for each table, and one that lists them
    #[arg(short, long, help_heading = "Dumping")]
    split: bool,
    /// Start from this font, and replace only the tables that the TTX has
    #[arg(short, long, value_name = "FONT", help_heading = "Compiling")]
    merge: Option<PathBuf>,
    /// Write a web font [default: as the extension of OUT says]
    #[arg(long, value_parser = ["woff", "woff2"], help_heading = "Compiling")]
    flavor: Option<String>,
}

impl Args {
    pub(super) fn misuse(&self) -> Option<&'static str> {
        let text = if self.files.len() > 1 && (self.output.is_some() || self.merge.is_some()) {
            "-o and -m take one FILE"
        } else if self.split && self.is_piped() {
            "-s writes several files, so -o cannot be -"
        } else {
            return None;
        };
        Some(text)
    }

    fn is_piped(&self) -> bool {
        self.output.as_deref() == Some(Path::new(STANDARD_OUTPUT))
    }

    fn target(&self, input: &Path, extension: &str) -> Result<PathBuf> {
        let stem = input.file_stem().unwrap_or_default().to_string_lossy();
        let is_number = |(_, digits): &(&str, &str)| digits.parse::<u32>().is_ok();
        let stem = stem.rsplit_once('#').filter(is_number).map_or(&*stem, |(stem, _)| stem);
        let folder = self.output_dir.clone().unwrap_or_else(|| input.with_file_name(""));
        let mut target =
            self.output.clone().unwrap_or_else(|| folder.join(format!("{stem}.{extension}")));
        let mut earlier = 0;
        while self.output.is_none() && !self.force && target.exists() {
            earlier += 1;
            target = folder.join(format!("{stem}#{earlier}.{extension}"));
        }
        if target
            .canonicalize()
            .is_ok_and(|target| input.canonicalize().is_ok_and(|input| input == target))
        {
            return Err(Diagnostic::error("the output would replace the input")
                .help("choose another with -o")
                .into());
        }
        Ok(target)
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    collect_all(args.files.iter().map(|file| convert(file, args, console).map_err(in_file(file))))
        .map(drop)
}

fn convert(file: &Path, args: &Args, console: &Console) -> Result<()> {
    let (bytes, kind) = (tables::read(file)?, extension(file));
    let looks_like_xml = bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<')
        && !bytes.starts_with(&[0, 1]);
    let is_xml = kind == "ttx" || (looks_like_xml && !FONT_EXTENSIONS.contains(&kind.as_str()));
    match (is_xml, args.list) {
        (true, true) => {
            Err(Diagnostic::error("-l lists the tables of a compiled font, and this is TTX").into())
        }
        (false, true) => list(file, &bytes, args, console),
        (true, false) => compile(file, bytes, args, console),
        (false, false) => dump(file, &bytes, args, console),
    }
}

fn list(file: &Path, bytes: &[u8], args: &Args, console: &Console) -> Result<()> {
    let mut entries = tables::table_directory(bytes, args.font_number)?;
    entries.sort_by_key(|entry| entry.tag);
    let tag = |entry: &tables::TableEntry| entry.tag.escape_ascii().to_string();
    if args.json {
        let record = |entry| serde_json::json!({"tag": tag(entry), "checksum": entry.checksum, "length": entry.length, "offset": entry.offset});
        console.report_json(&entries.iter().map(record).collect());
        return Ok(());
    }
    console.report(format_args!("Listing table info for \"{}\":", file.display()));
    console.report(
        "    tag     checksum    length    offset\n    ----  ----------  --------  --------",
    );
    for entry in &entries {
        console.report(format_args!(
            "    {}  0x{:08X}  {:8}  {:8}",
            tag(entry),
            entry.checksum,
            entry.length,
            entry.offset
        ));
    }
    console.report("");
    Ok(())
}

fn pipe(bytes: &[u8]) -> Result<()> {
    match std::io::stdout().write_all(bytes).and_then(|()| std::io::stdout().flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("the output cannot be written: {error}")).into())
        }
        _ => Ok(()),
    }
}

fn dump(file: &Path, bytes: &[u8], args: &Args, console: &Console) -> Result<()> {
    let mut font = Font::from_bytes(bytes, args.font_number)?;
    args.raw.iter().for_each(|tag| font.registry.register::<Hex>(tag));
    for tag in args.table.iter().filter(|&tag| tag != "GlyphOrder" && !font.contains(tag)) {
        console.warnings.push(
            Diagnostic::warning("no-such-table", format!("the font has no '{tag}' table"))
                .file(file),
        );
    }
    let mut options = DumpOptions::default();
    (options.tables, options.skip) = (args.table.clone(), args.exclude.clone());
    let target = args.target(file, "ttx")?;
    let written = console.with_progress("Dumping", || match args.split {
        true => tables::dump_split(&font, &target, &options),
        false if args.is_piped() => pipe(font.to_xml(&options)?.as_bytes()),
        false => tables::dump(&font, &target, &options),
    });
    let with_help = |fault: Diagnostic| match fault
        .message
        .strip_prefix("table '")
        .and_then(|rest| rest.split_once("': "))
    {
        Some((tag, _)) => {
            let help = format!(
                "leave the table out with -x '{tag}', or dump its bytes with --raw '{tag}'"
            );
            fault.help(help)
        }
        None => fault,
    };
    written.map_err(|error| error.map(with_help))?;
    if !args.is_piped() {
        console.note(target.display());
    }
    Ok(())
}

fn compile(file: &Path, bytes: Vec<u8>, args: &Args, console: &Console) -> Result<()> {
    let mut font = args
        .merge
        .as_ref()
        .map_or(Ok(Font::default()), |base| tables::open(base, args.font_number))?;
    console.with_progress("Reading", || {
        tables::import_bytes(&mut font, bytes, file, &console.warnings)
    })?;
    let merged_flavor =
        args.merge.as_deref().map(extension).filter(|kind| kind.starts_with("woff"));
    let plain = if font.version == *b"OTTO" { "otf" } else { "ttf" };
    let target =
        args.target(file, args.flavor.as_deref().or(merged_flavor.as_deref()).unwrap_or(plain))?;
    let format = args.flavor.clone().unwrap_or_else(|| extension(&target));
    let bytes = console.with_progress("Compiling", || tables::encode(&font, &format))?;
    if args.is_piped() {
        return pipe(&bytes);
    }
    tables::write_file(&target, bytes).map(|()| console.note(target.display()))
}
