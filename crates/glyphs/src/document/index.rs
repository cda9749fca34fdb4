//! What is known of a glyph before any of its drawings is read.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use punchcut_model::{
    AxisRange, Design, Dict, Glyph, GlyphProperties, LayerRole, Map, Name, Pole, Result, SmartAxis,
};

use super::{Detail, File, Master};
use crate::plist::{self, Fault, Node, Skip};

#[derive(Clone)]
pub struct GlyphEntry {
    pub name: Name,
    pub file: Arc<File>,
    pub span: Range<usize>,
    pub unicodes: Vec<u32>,
    pub exports: bool,
    /// The kerning groups of the left and the right side.
    pub groups: [Option<Name>; 2],
    /// The kerning groups of the top and the bottom.
    pub vertical_groups: [Option<Name>; 2],
    /// Without the user data, which [`user_data`](Self::user_data) reads.
    pub properties: GlyphProperties,
    pub note: Option<Name>,
    /// The colour label as a UFO spells it.
    pub color: Option<String>,
    /// How many layers the glyph has, with its backups.
    pub layer_count: usize,
    /// Those that belong to a master, in the order of the file. A build has no backups here.
    pub layers: Vec<LayerEntry>,
    /// Where the names of the glyphs that it is built from are kept, if the source is watched.
    pub kept_bases: Option<Arc<OnceLock<Vec<Name>>>>,
    user_data: Option<Range<usize>>,
    /// By ID, once one of many layers has been looked for.
    layer_positions: OnceLock<Arc<Map<Name, usize>>>,
}

#[derive(Clone)]
pub struct LayerEntry {
    pub id: Name,
    pub master: usize,
    pub is_master: bool,
    pub name: Name,
    pub role: LayerRole,
    pub span: Range<usize>,
    pub background: Option<Range<usize>>,
    pub has_height: bool,
    pub has_vertical_origin: bool,
    /// Whether a corner or cap may be among its hints.
    pub has_attachments: bool,
    pub has_hints: bool,
    /// Whether the MATH plug-in has left user data on it.
    pub has_math_data: bool,
    pub picture: Option<PictureKind>,
    /// Where the drawing is kept once it is read for a build, if the source is being watched.
    pub kept: Option<Arc<OnceLock<Glyph>>>,
}

/// What the image of a layer is in the font.
#[derive(Clone, Copy)]
pub enum PictureKind {
    /// For an em of so many pixels.
    Bitmap(f64),
    Svg,
}

const MATH_PLUGIN: &str = "com.nagwa.MATHPlugin.";

impl GlyphEntry {
    pub(super) fn index(
        file: &Arc<File>,
        span: Range<usize>,
        format: u8,
        masters: &[Master],
        detail: Detail,
    ) -> Result<Self> {
        let node = file.parse(span, |key, _| match key {
            "shapes" | "paths" | "components" | "anchors" | "background" | "hints" | "guides"
            | "guideLines" | "annotations" | "userData" => Skip::All,
            _ => Skip::Nothing,
        })?;
        let unnamed = || file.error(node.fault("this glyph has no 'glyphname'"));
        let name = node.name("glyphname").ok_or_else(unnamed)?;
        let error = |fault| file.error(fault).map(|fault| fault.glyph(name.clone()));
        let mut layers = Vec::with_capacity(masters.len().min(node.list("layers").len()));
        let mut layer_count = 0;
        for stored in node.list("layers") {
            let Some(layer) = LayerEntry::index(file, stored, format, masters).map_err(error)?
            else {
                continue;
            };
            layer_count += 1;
            if detail == Detail::Everything || !layer.is_backup() || layer.picture.is_some() {
                layers.push(layer);
            }
        }
        let sides = [["kernLeft", "leftKerningGroup"], ["kernRight", "rightKerningGroup"]];
        Ok(Self {
            file: file.clone(),
            span: node.span(),
            unicodes: unicodes(&node, format).map_err(error)?,
            exports: node.flag("export").unwrap_or(true),
            groups: sides.map(|keys| keys.iter().find_map(|key| node.name(key))),
            vertical_groups: [["kernTop", "topKerningGroup"], ["kernBottom", "bottomKerningGroup"]]
                .map(|keys| keys.iter().find_map(|key| node.name(key))),
            properties: properties(&node).map_err(error)?,
            note: node.name("note"),
            color: node.get("color").and_then(|color| super::drawing::label_color(color, format)),
            layer_count,
            layers,
            kept_bases: None,
            layer_positions: OnceLock::new(),
            user_data: node.get("userData").map(Node::span),
            name,
        })
    }

    /// This entry for the same text at `start` in a later version of its file.
    pub(super) fn moved(&self, file: &Arc<File>, start: usize) -> Self {
        let mut entry = Self { file: file.clone(), ..self.clone() };
        entry.kept_bases.get_or_insert_default();
        entry.layers.iter_mut().for_each(|layer| _ = layer.kept.get_or_insert_default());
        let of_layers =
            entry.layers.iter_mut().flat_map(|l| [Some(&mut l.span), l.background.as_mut()]);
        for span in of_layers.chain([Some(&mut entry.span), entry.user_data.as_mut()]).flatten() {
            *span = span.start - self.span.start + start..span.end - self.span.start + start;
        }
        entry
    }

    pub fn text(&self) -> &str {
        &self.file.text[self.span.clone()]
    }

    pub fn user_data(&self) -> Result<Dict> {
        let read = |span| Ok(self.file.parse_all(span)?.to_dict());
        self.user_data.clone().map_or(Ok(Dict::default()), read)
    }

    /// The user data, if the MATH plug-in has a part in it.
    pub fn math_data(&self) -> Result<Dict> {
        let has_any = |span: Range<usize>| self.file.text[span].contains(MATH_PLUGIN);
        if self.user_data.clone().is_some_and(has_any) {
            self.user_data()
        } else {
            Ok(Dict::default())
        }
    }

    /// The layers that are no backups.
    pub fn built_layers(&self) -> impl Iterator<Item = &LayerEntry> {
        self.layers.iter().filter(|layer| !layer.is_backup())
    }

    pub fn layer_with_id(&self, id: &str) -> Option<&LayerEntry> {
        if self.layers.len() < 16 {
            return self.layers.iter().find(|layer| layer.id == id);
        }
        let positions = self.layer_positions.get_or_init(|| {
            // Of two layers with one ID, the first is found.
            let numbered = self.layers.iter().enumerate().rev();
            Arc::new(numbered.map(|(index, layer)| (layer.id.clone(), index)).collect())
        });
        Some(&self.layers[*positions.get(id)?])
    }

    pub fn master_layer(&self, master: usize) -> Option<&LayerEntry> {
        self.layers.iter().find(|layer| layer.is_master && layer.master == master)
    }
}

/// Code points are hexadecimal in format 2 and decimal from then on.
fn unicodes(glyph: &Node<'_>, format: u8) -> Result<Vec<u32>, Fault> {
    let Some(node) = glyph.get("unicode") else { return Ok(Vec::new()) };
    let radix = if format == 2 { 16 } else { 10 };
    let mut codes = Vec::new();
    for text in node.text().into_iter().chain(node.items().iter().filter_map(Node::text)) {
        for digits in text.split(',').map(str::trim).filter(|digits| !digits.is_empty()) {
            let code = u32::from_str_radix(digits, radix).ok().filter(|&code| code <= 0x10FFFF);
            codes.push(code.ok_or_else(|| node.expected("a code point"))?);
        }
    }
    Ok(codes)
}

fn properties(glyph: &Node<'_>) -> Result<GlyphProperties, Fault> {
    let mut properties = GlyphProperties::default();
    properties.category = glyph.name("category");
    properties.sub_category = glyph.name("subCategory");
    properties.script = glyph.name("script");
    properties.production_name = glyph.name("production");
    properties.tags = glyph.list("tags").iter().filter_map(Node::text).map(Name::new).collect();
    for axis in glyph.list("partsSettings") {
        properties.smart_axes.push(SmartAxis {
            name: axis.name("name").unwrap_or_default(),
            bottom: axis.optional_number("bottomValue")?.unwrap_or(0.0),
            top: axis.optional_number("topValue")?.unwrap_or(0.0),
        });
    }
    Ok(properties)
}

impl LayerEntry {
    /// Nothing for a layer whose master is gone.
    fn index(
        file: &File,
        node: &Node<'_>,
        format: u8,
        masters: &[Master],
    ) -> Result<Option<Self>, Fault> {
        let text = |key| node.get(key).and_then(Node::text).unwrap_or_default();
        let find = |id: &str| masters.iter().position(|master| master.id == id);
        let id = text("layerId");
        let own = find(&id).map(|master| (master, masters[master].id.clone()));
        let is_master = own.is_some();
        let other = || Some((find(&text("associatedMasterId"))?, Name::new(&id)));
        let Some((master, id)) = own.or_else(other) else { return Ok(None) };
        let name = if is_master { Name::default() } else { Name::new(text("name")) };
        let mut role =
            if format == 2 { role_from_name(&name) } else { role_from_attributes(node)? };
        role.poles = match node.get("userData").filter(|_| format == 2) {
            Some(data) if data.raw.contains("PartSelection") => {
                let data = plist::parse(&file.text, data.span(), |_, _| Skip::Nothing)?;
                poles(data.get("PartSelection"))
            }
            _ => poles(node.get("partSelection")),
        };
        let mut picture = picture_kind(node, &name, format);
        if node.flag("active") == Some(false) {
            (role, picture) = (LayerRole::default(), None);
        }
        Ok(Some(Self {
            id,
            master,
            is_master,
            name,
            role,
            span: node.span(),
            kept: None,
            picture,
            has_hints: node.get("hints").is_some(),
            has_math_data: node.get("userData").is_some_and(|data| data.raw.contains(MATH_PLUGIN)),
            background: node.get("background").map(Node::span),
            has_height: node.get("vertWidth").is_some(),
            has_vertical_origin: node.get("vertOrigin").is_some(),
            has_attachments: node.get("hints").is_some_and(|hints| {
                ["Corner", "CORNER", "Cap", "CAP"].iter().any(|kind| hints.raw.contains(kind))
            }),
        }))
    }

    pub fn is_backup(&self) -> bool {
        !self.is_master && self.role == LayerRole::default()
    }

    /// The name that an intermediate layer has in a UFO.
    pub fn intermediate_name(&self) -> Option<Name> {
        let coordinates = self.role.intermediate.as_ref()?;
        let text = |value: &Option<Design>| value.map_or("-".into(), |v| plist::number_text(v.0));
        Some(format!("{{{}}}", coordinates.iter().map(text).collect::<Vec<_>>().join(", ")).into())
    }
}

/// Format 2 says it by the layer's name: `svg`, or `iColor` and a size.
fn picture_kind(layer: &Node<'_>, name: &str, format: u8) -> Option<PictureKind> {
    let (is_svg, size) = if format == 2 {
        (name == "svg", name.strip_prefix("iColor ").and_then(plist::number))
    } else {
        let attributes = layer.get("attr")?;
        (attributes.flag("svg") == Some(true), attributes.optional_number("sbixSize").ok()?)
    };
    size.map(PictureKind::Bitmap).or(is_svg.then_some(PictureKind::Svg))
}

fn poles(selection: Option<&Node<'_>>) -> Vec<(Name, Pole)> {
    let pole = |node: &Node<'_>| if node.number() == Ok(1.0) { Pole::Bottom } else { Pole::Top };
    let entries = selection.map_or(&[][..], Node::entries);
    entries.iter().map(|entry| (Name::new(&entry.key), pole(&entry.value))).collect()
}

fn role_from_attributes(layer: &Node<'_>) -> Result<LayerRole, Fault> {
    let mut role = LayerRole::default();
    let Some(attributes) = layer.get("attr") else { return Ok(role) };
    if let Some(coordinates) = attributes.get("coordinates") {
        let coordinate = |node: &Node<'_>| match node.text().as_deref() {
            Some("-") => Ok(None),
            _ => node.number().map(|value| Some(Design(value))),
        };
        role.intermediate =
            Some(coordinates.items().iter().map(coordinate).collect::<Result<_, _>>()?);
    }
    if let Some(rules) = attributes.get("axisRules") {
        let range = |rule: &Node<'_>| {
            let end = |key| rule.optional_number(key).map(|value| value.map(Design));
            Ok(AxisRange { minimum: end("min")?, maximum: end("max")? })
        };
        role.alternate = Some(rules.items().iter().map(range).collect::<Result<_, _>>()?);
    }
    if let Some(node) = attributes.get("colorPalette") {
        let index = node.text().and_then(|text| palette_index(&text));
        role.palette_index = Some(index.ok_or_else(|| node.expected("a palette index or '*'"))?);
    }
    role.painted = attributes.flag("color") == Some(true);
    Ok(role)
}

fn palette_index(text: &str) -> Option<u16> {
    if text == "*" { Some(u16::MAX) } else { text.parse().ok() }
}

/// The role that a layer's name gives it in format 2: `{90, 100}`, `[90]`, `]90]` or `Color 1`.
fn role_from_name(name: &str) -> LayerRole {
    let mut role = LayerRole::default();
    if name.is_empty() || name.contains(".background") {
        return role;
    }
    let braced = name.split_once('{').and_then(|(_, rest)| rest.split_once('}'));
    let coordinate = |text| plist::number(text).map(|value| Some(Design(value)));
    role.intermediate = braced.and_then(|(list, _)| list.split(',').map(coordinate).collect());
    role.alternate = name.rmatch_indices(['[', ']']).find_map(|(at, bracket)| {
        let digits = name[at + 1..].split_once(']')?.0.trim();
        let edge = Some(Design(digits.parse::<u32>().ok()?.into()));
        let (minimum, maximum) = if bracket == "[" { (edge, None) } else { (None, edge) };
        Some(vec![AxisRange { minimum, maximum }])
    });
    role.palette_index = name.trim().strip_prefix("Color ").and_then(palette_index);
    role
}
