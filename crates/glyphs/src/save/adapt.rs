//! Readies a family of UFOs for Glyphs, so that the defaults of Glyphs do not change its fonts.

use std::fmt::Write;
use std::sync::Arc;

use punchcut_glyphdata::GlyphData;
use punchcut_model::keys::{CATEGORIES, FILTERS, GLYPH_ORDER, POSTSCRIPT_NAMES, SKIP_EXPORT};
use punchcut_model::{
    AxisSubset, Condition, Designspace, Diagnostics, Dict, Family, Font, Glyph, Info, Instance,
    Name, Result, Set, Value, round,
};

use super::losses::not_kept;
use crate::features::variable::translate;
use crate::keys;
use crate::plist::number_text;
use crate::value::{Fields, names};

pub fn adapt(source: &Family, warnings: &Diagnostics) -> Result<Family> {
    let mut family = source.clone();
    give_each_master_a_font(&mut family)?;
    let default = family.default_source()?.filename.clone();
    let designspace = &mut family.designspace;
    designspace.instances =
        designspace.instances.iter().map(|instance| named(designspace, instance)).collect();
    // An axis with one stop only labels the font.
    designspace.axes.retain(|axis| !axis.is_discrete() || axis.minimum != axis.maximum);
    let is_whole = |subset: &AxisSubset| {
        matches!(subset, AxisSubset::Range { minimum: None, default: None, maximum: None, .. })
    };
    let axes = designspace.axes.len();
    for font in designspace
        .variable_fonts
        .extract_if(.., |font| font.axis_subsets.iter().filter(|s| is_whole(s)).count() < axes)
    {
        warnings.push(not_kept(
            "not-kept-subset",
            &format!("'{}', a variable font with part of the axes", font.name),
        ));
    }
    let mut shared = family.fonts[&default].lib.clone();
    shared.extend(designspace.lib.clone());
    let categories = categories(&family.fonts[&default], &shared)?;
    designspace.lib.insert(keys::ORIGINAL_CATEGORIES.into(), categories.into());
    let all_groups: Vec<_> = family.fonts.values().flat_map(|font| font.groups.clone()).collect();
    unify_features(&mut family, &default, warnings)?;
    unify_code_points(&mut family, &default, warnings)?;
    for (name, font) in &mut family.fonts {
        let font = Arc::make_mut(font);
        if *name == default {
            all_groups.iter().for_each(|(group, members)| {
                _ = font.groups.entry(group.clone()).or_insert(members.clone())
            });
        }
        fill_info(&mut font.info);
        adapt_glyphs(font, &shared, warnings)?;
        adapt_lib(font, &shared);
    }
    Ok(family)
}

/// Gives the masters one feature code where a build would see no difference, and adds the rules.
fn unify_features(family: &mut Family, default: &str, warnings: &Diagnostics) -> Result<()> {
    let code = family.fonts[default].features.text.clone();
    let others =
        || family.fonts.values().map(|font| &font.features.text).filter(|&text| *text != code);
    let is_shared =
        others().all(|text| !punchcut_fea::has_code(text) || punchcut_fea::same_code(text, &code));
    if is_shared && others().any(|text| !text.trim().is_empty()) {
        warnings.push(not_kept(
            "not-kept-comments",
            "the comments in which the masters' feature code differs",
        ));
    }
    let mut rules = rules_as_code(&family.designspace);
    if !is_shared || code.contains('$') {
        // Code that each master keeps for itself is compiled as it stands.
        rules =
            translate(rules, &family.designspace.axes).map_err(|message| family.fault(message))?;
    }
    family.designspace.rules.clear();
    for font in family.fonts.values_mut() {
        let text = &mut Arc::make_mut(font).features.text;
        *text = [if is_shared { &code } else { &*text }, &rules].map(String::as_str).concat();
    }
    Ok(())
}

/// A build takes the code points of the default master, so those become the one set of Glyphs.
fn unify_code_points(family: &mut Family, default: &str, warnings: &Diagnostics) -> Result<()> {
    let default = family.fonts[default].clone();
    for font in family.fonts.values_mut() {
        font.default_layer().load()?;
        let layer = Arc::make_mut(font).default_layer_mut();
        for wanted in default.default_layer().load()? {
            let Some(glyph) = layer.glyph_mut(&wanted.name)? else { continue };
            if glyph.unicodes.iter().any(|code| !wanted.unicodes.contains(code)) {
                let what = "code points that the default master does not have";
                warnings.push(not_kept("not-kept-code-point", what).glyph(glyph.name.clone()));
            }
            glyph.unicodes.clone_from(&wanted.unicodes);
        }
    }
    Ok(())
}

/// Glyphs has one location for each master, and keeps intermediate layers under a master.
fn give_each_master_a_font(family: &mut Family) -> Result<()> {
    let mut sources = std::mem::take(&mut family.designspace.sources);
    let mut fonts = punchcut_model::Map::default();
    for (index, source) in sources.iter_mut().enumerate() {
        let font = family.font(source)?.clone();
        source.layer.take_if(|layer| *layer == font.default_layer().name);
        if source.layer.is_none() {
            if fonts.contains_key(&source.filename) {
                source.filename += &format!("#{index}");
            }
            fonts.insert(source.filename.clone(), font);
        }
    }
    family.designspace.sources = sources.clone();
    let default = family.default_source()?.filename.clone();
    for (index, source) in sources.iter_mut().enumerate() {
        if source.layer.is_some()
            && !fonts.contains_key(&source.filename)
            && let Some(host) = fonts.get_mut(&default)
        {
            let mut layer = family.layer(source)?.clone();
            layer.name = format!("{} {index}", layer.name).into();
            (source.filename, source.layer) = (default.clone(), Some(layer.name.clone()));
            Arc::make_mut(host).layers.push(layer);
        }
    }
    if !fonts.contains_key(&default) {
        return Err(family
            .fault("the default master is only a layer")
            .help("make it a whole font")
            .into());
    }
    (family.designspace.sources, family.fonts) = (sources, fonts);
    Ok(())
}

/// The instance with the names that it would be built under.
fn named(designspace: &Designspace, instance: &Instance) -> Instance {
    let mut named = punchcut_variation::with_names(designspace, instance);
    let style = named.style_name.as_deref().unwrap_or_default().to_lowercase();
    named.style_map_style_name =
        named.style_map_style_name.or(is_linked_style(&style).then_some(style));
    named.position = designspace.instance_position(instance);
    named.location_label = None;
    named
}

fn is_linked_style(style: &str) -> bool {
    ["regular", "bold", "italic", "bold italic"].contains(&style)
}

/// States the values that ufo2ft assumes, where Glyphs would assume others.
fn fill_info(info: &mut Info) {
    let em = info.number("unitsPerEm").unwrap_or(1000.0);
    let text = |keys: [&str; 2], default: &str| {
        keys.iter().find_map(|key| info.text(key)).unwrap_or(default).to_owned()
    };
    let family = text(["openTypeNamePreferredFamilyName", "familyName"], "New Font");
    let style = text(["openTypeNamePreferredSubfamilyName", "styleName"], "Regular");
    let linked = Some(style.trim().to_lowercase()).filter(|style| is_linked_style(style));
    let is_plain = linked.is_some() || info.get("styleMapStyleName").is_some();
    let defaults: [(&str, Value); 13] = [
        ("unitsPerEm", em.into()),
        ("versionMajor", 0.into()),
        ("versionMinor", 0.into()),
        ("familyName", "New Font".into()),
        ("ascender", round(em * 0.8).into()),
        ("descender", (-round(em * 0.2)).into()),
        ("capHeight", round(em * 0.7).into()),
        ("xHeight", round(em * 0.5).into()),
        ("openTypeOS2Type", Value::from_iter([2])),
        ("postscriptUnderlineThickness", round(em * 0.05).into()),
        ("postscriptUnderlinePosition", round(em * -0.075).into()),
        ("styleMapFamilyName", if is_plain { family } else { format!("{family} {style}") }.into()),
        ("styleMapStyleName", linked.unwrap_or("regular".into()).into()),
    ];
    for (key, value) in defaults {
        if info.get(key).is_none() {
            info.set(key, value);
        }
    }
}

fn adapt_lib(font: &mut Font, shared: &Dict) {
    let filters = shared.get(FILTERS).cloned().unwrap_or(Value::Array(Vec::new()));
    let propagates = filters.items().iter().any(|filter| {
        filter.text("name").is_some_and(|name| name.eq_ignore_ascii_case("propagateAnchors"))
    });
    let mut unlisted: Vec<_> = font.default_layer().names().collect();
    unlisted.sort_unstable();
    let order: Set<Name> = shared
        .list(GLYPH_ORDER)
        .iter()
        .filter_map(Value::as_str)
        .map(Name::new)
        .chain(unlisted.into_iter().cloned())
        .collect();
    let lib = &mut font.lib;
    lib.entry(FILTERS.into()).or_insert(filters);
    lib.insert(GLYPH_ORDER.into(), names(&order));
    lib.insert(
        format!("{}GSFont.Propagate Anchors", keys::PARAMETER_PREFIX).into(),
        i64::from(propagates).into(),
    );
    lib.extend(shared.get(SKIP_EXPORT).map(|names| (SKIP_EXPORT.into(), names.clone())));
    if !shared.contains_key(POSTSCRIPT_NAMES) {
        lib.entry(keys::USE_PRODUCTION_NAMES.into()).or_insert(false.into());
    }
    let is_placed = |key: &str| {
        [CATEGORIES, POSTSCRIPT_NAMES].contains(&key) || key.starts_with(keys::GLYPH_USER_DATA)
    };
    lib.retain(|key, _| !is_placed(key));
}

fn adapt_glyphs(font: &mut Font, shared: &Dict, warnings: &Diagnostics) -> Result<()> {
    let data = GlyphData::default();
    let is_vertical = font.info.get("openTypeVheaVertTypoAscender").is_some();
    let top =
        font.info.number("openTypeOS2TypoAscender").or(font.info.number("ascender")).unwrap_or(0.0);
    let default = font.default_layer_index;
    for (index, layer) in font.layers.iter_mut().enumerate() {
        layer.load()?;
        for slot in layer.glyphs.values_mut() {
            let glyph = slot.get_mut()?;
            let mut extras = glyph.extras.take().unwrap_or_default();
            extras.attachments.extend(punchcut_outline::take_attachments(glyph));
            if is_vertical {
                extras.vertical_origin = glyph
                    .lib
                    .shift_remove(keys::VERTICAL_ORIGIN)
                    .and_then(|y| Some(top - y.as_number()?));
            } else if std::mem::take(&mut glyph.height) != 0.0 {
                warnings.push(
                    not_kept(
                        "not-kept-height",
                        "an advance height in a font with no vertical metrics",
                    )
                    .glyph(glyph.name.clone()),
                );
            }
            if index == default {
                state_properties(glyph, &mut extras.properties, shared, &data);
            }
            glyph.extras = Some(extras);
        }
    }
    Ok(())
}

fn state_properties(
    glyph: &mut Glyph,
    properties: &mut punchcut_model::GlyphProperties,
    lib: &Dict,
    data: &GlyphData,
) {
    let mut take = |key| glyph.lib.shift_remove(key).and_then(|text| text.as_str().map(Name::new));
    [properties.category, properties.sub_category, properties.script] =
        [keys::CATEGORY, keys::SUB_CATEGORY, keys::SCRIPT].map(&mut take);
    let user_data = lib.get(&*format!("{}.{}", keys::GLYPH_USER_DATA, glyph.name));
    properties.user_data = user_data.and_then(Value::as_dict).cloned().unwrap_or_default();
    let info = data.info(&glyph.name, &glyph.unicodes);
    let is_nonspacing = properties.category.as_deref().or(info.category) == Some("Mark")
        && properties.sub_category.as_deref().or(info.sub_category) == Some("Nonspacing");
    let drawn_width =
        glyph.lib.shift_remove(keys::ORIGINAL_WIDTH).and_then(|width| width.as_number());
    if is_nonspacing && glyph.width > 0.0 {
        properties.sub_category = Some("Spacing".into());
    } else if is_nonspacing && glyph.width == 0.0 {
        glyph.width = drawn_width.unwrap_or(0.0);
    }
    if let Some(stated) = lib.get(POSTSCRIPT_NAMES) {
        let wanted = stated.get(&glyph.name).and_then(Value::as_str).unwrap_or(&glyph.name);
        let inferred = data.production_name(&glyph.name, &glyph.unicodes);
        properties.production_name =
            (inferred.as_deref().unwrap_or(&glyph.name) != wanted).then(|| wanted.into());
    }
}

/// A class for every glyph to which Glyphs might give one. Without stated classes, they are those
/// that the anchors give in a build.
fn categories(font: &Font, lib: &Dict) -> Result<Dict> {
    let glyphs = font.default_layer().load()?;
    let stated = lib.get(CATEGORIES).and_then(Value::as_dict).filter(|stated| !stated.is_empty());
    let anchors: Set<&str> =
        glyphs.iter().flat_map(|glyph| &glyph.anchors).map(|anchor| &*anchor.name).collect();
    let numbered = |name: &str| {
        name.rsplit_once('_')
            .filter(|(_, n)| n.parse::<u32>().is_ok())
            .map(|(stem, _)| stem.to_owned())
    };
    let offered: Set<String> =
        anchors.iter().map(|&name| numbered(name).unwrap_or(name.into())).collect();
    let is_taken = |name: &str| anchors.contains(&*format!("_{name}"));
    let data = GlyphData::default();
    let class = |glyph: &Glyph| {
        let mut names = glyph.anchors.iter().map(|anchor| &*anchor.name);
        let found = match stated {
            Some(stated) => stated.get(&glyph.name).and_then(Value::as_str),
            None if names
                .clone()
                .any(|name| name.strip_prefix('_').is_some_and(|base| offered.contains(base))) =>
            {
                Some("mark")
            }
            None if names
                .clone()
                .any(|name| numbered(name).is_some_and(|stem| is_taken(&stem))) =>
            {
                Some("ligature")
            }
            None => names.any(is_taken).then_some("base"),
        };
        let might_get_one = !glyph.anchors.is_empty()
            || !glyph.components.is_empty()
            || data.info(&glyph.name, &glyph.unicodes).category == Some("Mark");
        Some((glyph.name.clone(), found.or(might_get_one.then_some("unassigned"))?.into()))
    };
    Ok(glyphs.iter().filter_map(|glyph| class(glyph)).collect())
}

/// Designspace rules as a feature with conditions.
fn rules_as_code(designspace: &Designspace) -> String {
    let range = |condition: &Condition| {
        let axis = designspace.axis(&condition.axis)?;
        let [low, _, high] = axis.design_range();
        let [low, high] = [condition.minimum.unwrap_or(low), condition.maximum.unwrap_or(high)]
            .map(|end| number_text(end.0));
        Some(format!("{low} < {} < {high}", axis.tag))
    };
    let mut code = String::new();
    for rule in &designspace.rules {
        for conditions in rule.condition_sets.iter().filter(|_| !rule.substitutions.is_empty()) {
            let _ = writeln!(
                code,
                "condition {};",
                conditions.iter().filter_map(range).collect::<Vec<_>>().join(", ")
            );
            rule.substitutions
                .iter()
                .for_each(|(from, to)| _ = writeln!(code, "sub {from} by {to};"));
        }
    }
    let stated = designspace.lib.text(keys::RULE_FEATURE);
    let tags = stated
        .as_deref()
        .unwrap_or(if designspace.rules_last { "rclt" } else { "rvrn" })
        .split(',')
        .map(str::trim);
    tags.filter(|_| !code.is_empty())
        .map(|tag| format!("\nfeature {tag} {{\n#ifdef VARIABLE\n{code}#endif\n}} {tag};\n"))
        .collect()
}
