//! Small sources in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_formats::{MissingMasters, SaveOptions, open_in, save};
use punchcut_model::{Diagnostics, Family, Font, Glyph, Result};
use punchcut_storage::{Memory, Saved, Storage};

pub type Files = BTreeMap<PathBuf, Vec<u8>>;

pub const SQUARE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<glyph name="A" format="2">
  <advance width="500"/>
  <unicode hex="0041"/>
  <outline>
    <contour>
      <point x="0" y="0" type="line"/>
      <point x="100" y="0" type="line"/>
      <point x="100" y="100" type="line"/>
      <point x="0" y="100" type="line"/>
    </contour>
  </outline>
</glyph>
"#;

pub fn plist(content: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n{content}\n</plist>\n"
    )
}

/// A property list of a dictionary of these keys and XML values.
pub fn dict(entries: &[(&str, &str)]) -> String {
    let lines = entries.iter().map(|(key, value)| format!("  <key>{key}</key>\n  {value}\n"));
    plist(&format!("<dict>\n{}</dict>", lines.collect::<String>()))
}

/// `F.ufo` of this version, with the glyph `A`, and then with these files.
pub fn ufo(version: u8, files: &[(&str, &str)]) -> Arc<Memory> {
    let memory = Memory::default();
    let add = |name: &str, text: &str| memory.insert(Path::new("F.ufo").join(name), text);
    add("metainfo.plist", &dict(&[("formatVersion", &format!("<integer>{version}</integer>"))]));
    add("glyphs/contents.plist", &dict(&[("A", "<string>A_.glif</string>")]));
    add("glyphs/A_.glif", SQUARE);
    if version == 3 {
        let layer = "<array><string>public.default</string><string>glyphs</string></array>";
        add("layercontents.plist", &plist(&format!("<array>\n  {layer}\n</array>")));
    }
    files.iter().for_each(|(name, text)| add(name, text));
    Arc::new(memory)
}

pub fn open_at(storage: &Arc<impl Storage + 'static>, path: &str) -> Result<Family> {
    open_in(storage.clone(), Path::new(path), MissingMasters::Fail, &Diagnostics::new())
}

pub fn open(storage: &Arc<Memory>) -> Family {
    open_at(storage, "F.ufo").unwrap()
}

pub fn font(family: &mut Family) -> &mut Font {
    Arc::make_mut(&mut family.fonts[0])
}

pub fn glyph(family: &mut Family) -> &mut Glyph {
    font(family).default_layer_mut().glyph_mut("A").unwrap().unwrap()
}

/// The glyph that `glif` holds.
pub fn read_glif(glif: impl Into<Vec<u8>>) -> Result<Glyph> {
    let storage = ufo(3, &[]);
    storage.insert("F.ufo/glyphs/A_.glif", glif);
    Ok(Glyph::clone(open(&storage).fonts[0].default_layer().glyph("A")?.unwrap()))
}

/// Saves in place. A warning would mean that a file was not patched.
pub fn save_cleanly(family: &mut Family) -> Saved {
    let warnings = Diagnostics::new();
    let saved = save(family, &SaveOptions::default(), &warnings).unwrap();
    assert_eq!(warnings.take(), []);
    saved
}

pub fn text(storage: &Memory, path: &str) -> String {
    String::from_utf8(storage.read(Path::new(path)).unwrap()).unwrap()
}

pub fn names(storage: &Memory, folder: &str) -> Vec<String> {
    storage.list(Path::new(folder)).unwrap().into_iter().map(|entry| entry.name).collect()
}

pub fn overwriting() -> SaveOptions {
    let mut options = SaveOptions::default();
    options.overwrite = true;
    options
}
