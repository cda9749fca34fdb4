//! A parsed TTX file, with the files that its `src` attributes name.

use std::path::{Path, PathBuf};

use punchcut_model::{Diagnostics, Map, Result, Set};
use punchcut_xml::Document;

use super::Element;
use crate::fault::name_table;
use crate::tag::tag_of_element;

/// A font's file may name those of tables, and a table's those of glyphs.
const DEEPEST_INCLUDE: usize = 8;

/// Reads a file that another names.
pub type ReadFile<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>>;

#[doc(hidden)]
pub struct TtxFile {
    document: Document,
    pub(super) path: PathBuf,
    pub(super) warnings: Diagnostics,
    included: Map<String, TtxFile>,
}

impl TtxFile {
    pub fn parse(
        bytes: Vec<u8>,
        path: &Path,
        read: ReadFile<'_>,
        warnings: &Diagnostics,
    ) -> Result<Self> {
        let mut includer = Includer { read, warnings, seen: Set::from_iter([path.into()]) };
        includer.parse(bytes, path, 0)
    }

    pub fn root(&self) -> Element<'_> {
        Element { xml: self.document.root(), file: self }
    }

    /// The element of each table, wherever it is.
    pub(super) fn tables(&self) -> Vec<Element<'_>> {
        let expand = |table| self.source_of(table).map_or(vec![table], Self::tables);
        self.root().children().flat_map(expand).collect()
    }

    fn source_of(&self, element: Element<'_>) -> Option<&Self> {
        self.included.get(&*element.attribute("src")?)
    }
}

impl Element<'_> {
    /// This child of a table, or the one in the file that it names.
    pub(crate) fn or_included(self) -> Result<Self> {
        let Some(file) = self.file.source_of(self) else { return Ok(self) };
        file.root().children().next().unwrap_or(file.root()).child(self.name())
    }
}

struct Includer<'a> {
    read: ReadFile<'a>,
    warnings: &'a Diagnostics,
    seen: Set<PathBuf>,
}

impl Includer<'_> {
    fn parse(&mut self, bytes: Vec<u8>, path: &Path, depth: usize) -> Result<TtxFile> {
        let in_table =
            |fault, name: &str| name_table(fault, &tag_of_element(name).unwrap_or(name.into()));
        let document = Document::parse_sections(bytes, path, in_table)?;
        let (path, warnings) = (path.to_owned(), self.warnings.clone());
        let mut file = TtxFile { document, path, warnings, included: Map::default() };
        let root = file.root();
        if root.name() != "ttFont" {
            return Err(
                root.fault(format!("a TTX file holds <ttFont>, and this holds <{}>", root.name()))
            );
        }
        let mut included = Map::default();
        for element in root.children().chain(root.all("glyf").flat_map(Element::children)) {
            let Some(name) = element.attribute("src") else { continue };
            let path = file.path.with_file_name("").join(&*name);
            if depth == DEEPEST_INCLUDE || !self.seen.insert(path.clone()) {
                return Err(element.fault(format!("'{name}' is included twice, or from itself")));
            }
            let unreadable = |error: punchcut_model::Error| {
                error.map(|fault| {
                    element.place(crate::fault::prefixed(fault, format_args!("'{name}'")))
                })
            };
            let bytes = (self.read)(&path).map_err(unreadable)?;
            included.insert(name.into_owned(), self.parse(bytes, &path, depth + 1)?);
        }
        file.included = included;
        Ok(file)
    }
}
