//! The features of a font, reduced to the glyphs that their rules act on.

use punchcut_model::{Map, Set};
use skrifa::Tag;
use skrifa::raw::tables::gpos::{CursivePos, PairPos, PositionSubtables, SinglePos};
use skrifa::raw::tables::gsub::{
    AlternateSubst, LigatureSubst, MultipleSubst, ReverseChainSingleSubst, SingleSubst,
    SubstitutionSubtables,
};
use skrifa::raw::tables::layout::{FeatureList, FeatureParams, ScriptList};
use skrifa::raw::{ReadError, TableProvider};

use super::contexts::{Pattern, covered, ids, of_chain, of_context};
use super::marks::{self, Attachment};
use super::{Face, Id};

/// Shapers apply these features unasked.
const USUAL_FEATURES: &str = "abvf abvm abvs akhn blwf blwm blws calt ccmp cfar cjct clig curs \
    dist fin2 fin3 fina half haln init isol kern liga ljmo locl ltra ltrm mark med2 medi mkmk nukt \
    pref pres pstf psts rclt rkrf rlig rphf rtla rtlm rvrn tjmo vatu vjmo";

pub fn is_usual(feature: Tag) -> bool {
    USUAL_FEATURES.split(' ').any(|usual| feature == usual)
}

/// A substitution that needs no context.
pub struct Replacement {
    pub input: Vec<Id>,
    /// The glyph that results, if it is just one.
    pub output: Option<Id>,
    /// The value of the feature that chooses this among alternates.
    pub choice: u32,
}

/// The classes of a subtable that kerns by class.
pub struct PairClasses {
    pub firsts: Map<Id, u32>,
    pub seconds: Map<Id, u32>,
}

/// What one lookup acts on.
#[derive(Default)]
pub struct Rules {
    pub replacements: Vec<Replacement>,
    /// Contexts, and whatever else is positioned without pairs or anchors.
    pub patterns: Vec<Pattern>,
    pub pairs: Vec<[Id; 2]>,
    pub pair_classes: Vec<PairClasses>,
    pub attachments: Vec<Attachment>,
}

impl Rules {
    fn replace(&mut self, input: Vec<Id>, output: Option<Id>) {
        self.replacements.push(Replacement { input, output, choice: 1 });
    }
}

/// A lookup, with a feature that applies it.
pub struct Lookup {
    pub feature: Tag,
    /// The language that must be chosen, if the lookup is not part of a script's default.
    pub language: Option<Tag>,
    pub rules: Rules,
}

/// The `GSUB` and `GPOS` tables of a font.
#[derive(Default)]
pub struct Layout {
    /// Substitutions first, each table in the order in which its lookups apply.
    pub lookups: Vec<Lookup>,
    /// Each feature, with the name that the font gives it.
    pub features: Map<Tag, Option<String>>,
    pub languages: Set<Tag>,
}

impl Layout {
    pub fn of(face: &Face<'_>) -> Self {
        let mut layout = Self::default();
        layout.read_substitutions(face).ok();
        layout.read_positions(face).ok();
        layout.features.sort_keys();
        layout.languages.sort();
        layout
    }

    fn read_substitutions(&mut self, face: &Face<'_>) -> Result<(), ReadError> {
        let table = face.font.gsub()?;
        let uses = self.read_features(face, &table.script_list()?, &table.feature_list()?);
        let list = table.lookup_list()?;
        for ((index, feature), language) in uses {
            let subtables = list.lookups().get(index.into()).and_then(|found| found.subtables());
            if let Ok(rules) = subtables.and_then(|subtables| substitutions(&subtables)) {
                self.lookups.push(Lookup { feature, language, rules });
            }
        }
        Ok(())
    }

    fn read_positions(&mut self, face: &Face<'_>) -> Result<(), ReadError> {
        let table = face.font.gpos()?;
        let uses = self.read_features(face, &table.script_list()?, &table.feature_list()?);
        let list = table.lookup_list()?;
        for ((index, feature), language) in uses {
            let subtables = list.lookups().get(index.into()).and_then(|found| found.subtables());
            if let Ok(rules) = subtables.and_then(|subtables| positions(&subtables)) {
                self.lookups.push(Lookup { feature, language, rules });
            }
        }
        Ok(())
    }

    /// Notes the features and languages. Returns the language that each lookup needs in a feature.
    fn read_features(
        &mut self,
        face: &Face<'_>,
        scripts: &ScriptList<'_>,
        features: &FeatureList<'_>,
    ) -> Map<(u16, Tag), Option<Tag>> {
        let mut systems = Vec::new();
        for record in scripts.script_records() {
            let Ok(script) = record.script(scripts.offset_data()) else { continue };
            systems.extend(script.default_lang_sys().and_then(Result::ok).map(|own| (None, own)));
            for language in script.lang_sys_records() {
                self.languages.insert(language.lang_sys_tag());
                let system = language.lang_sys(script.offset_data()).ok();
                systems.extend(system.map(|system| (Some(language.lang_sys_tag()), system)));
            }
        }
        systems.sort_by_key(|(language, _)| language.is_some());

        let mut uses = Map::default();
        for (language, system) in systems {
            let listed = system.feature_indices().iter().map(|index| index.get());
            for index in listed.chain([system.required_feature_index()]) {
                let Ok(feature) = features.get(index) else { continue };
                let name = match feature.feature_params() {
                    Some(Ok(FeatureParams::StylisticSet(set))) => face.text(set.ui_name_id()),
                    Some(Ok(FeatureParams::CharacterVariant(variant))) => {
                        Some(variant.feat_ui_label_name_id())
                            .filter(|id| id.to_u16() > 0)
                            .and_then(|id| face.text(id))
                    }
                    _ => None,
                };
                self.features.entry(feature.tag).or_insert(name);
                for lookup in feature.lookup_list_indices() {
                    uses.entry((lookup.get(), feature.tag)).or_insert(language);
                }
            }
        }
        uses.sort_keys();
        uses
    }
}

fn substitutions(subtables: &SubstitutionSubtables<'_>) -> Result<Rules, ReadError> {
    let mut rules = Rules::default();
    match subtables {
        SubstitutionSubtables::Single(tables) => {
            for table in tables.iter() {
                add_singles(&table?, &mut rules)?;
            }
        }
        SubstitutionSubtables::Multiple(tables) => {
            for table in tables.iter() {
                let MultipleSubst::Format1(table) = table? else { continue };
                covered(&table.coverage()?)
                    .into_iter()
                    .for_each(|id| rules.replace(vec![id], None));
            }
        }
        SubstitutionSubtables::Alternate(tables) => {
            for table in tables.iter() {
                let AlternateSubst::Format1(table) = table? else { continue };
                for (glyph, set) in table.coverage()?.iter().zip(table.alternate_sets().iter()) {
                    for (choice, output) in (1..).zip(ids(set?.alternate_glyph_ids())) {
                        let (input, output) = (vec![glyph.to_u32()], Some(output));
                        rules.replacements.push(Replacement { input, output, choice });
                    }
                }
            }
        }
        SubstitutionSubtables::Ligature(tables) => {
            for table in tables.iter() {
                let LigatureSubst::Format1(table) = table? else { continue };
                for (first, set) in table.coverage()?.iter().zip(table.ligature_sets().iter()) {
                    for ligature in set?.ligatures().iter().flatten() {
                        let input = [vec![first.to_u32()], ids(ligature.component_glyph_ids())];
                        rules.replace(input.concat(), Some(ligature.ligature_glyph().to_u32()));
                    }
                }
            }
        }
        SubstitutionSubtables::Contextual(tables) => {
            for table in tables.iter() {
                rules.patterns.extend(of_context(&table?)?);
            }
        }
        SubstitutionSubtables::ChainContextual(tables) => {
            for table in tables.iter() {
                rules.patterns.extend(of_chain(&table?)?);
            }
        }
        SubstitutionSubtables::Reverse(tables) => {
            for table in tables.iter() {
                let ReverseChainSingleSubst::Format1(table) = table? else { continue };
                let mut coverages: Vec<_> = table.backtrack_coverages().iter().flatten().collect();
                coverages.reverse();
                coverages.push(table.coverage()?);
                coverages.extend(table.lookahead_coverages().iter().flatten());
                rules.patterns.push(coverages.iter().map(covered).collect());
            }
        }
        SubstitutionSubtables::EmptyExtension => {}
    }
    Ok(rules)
}

fn add_singles(table: &SingleSubst<'_>, rules: &mut Rules) -> Result<(), ReadError> {
    match table {
        SingleSubst::Format1(table) => {
            for input in covered(&table.coverage()?) {
                let output = (input as u16).wrapping_add_signed(table.delta_glyph_id());
                rules.replace(vec![input], Some(output.into()));
            }
        }
        SingleSubst::Format2(table) => {
            let outputs = ids(table.substitute_glyph_ids());
            for (input, output) in covered(&table.coverage()?).into_iter().zip(outputs) {
                rules.replace(vec![input], Some(output));
            }
        }
        _ => {}
    }
    Ok(())
}

fn positions(subtables: &PositionSubtables<'_>) -> Result<Rules, ReadError> {
    let mut rules = Rules { attachments: marks::of_lookup(subtables)?, ..Rules::default() };
    match subtables {
        PositionSubtables::Single(tables) => {
            for table in tables.iter() {
                match table? {
                    SinglePos::Format1(one) => rules.patterns.push(vec![covered(&one.coverage()?)]),
                    SinglePos::Format2(own) => rules.patterns.push(vec![covered(&own.coverage()?)]),
                    _ => {}
                }
            }
        }
        PositionSubtables::Pair(tables) => {
            for table in tables.iter() {
                add_pairs(&table?, &mut rules)?;
            }
        }
        PositionSubtables::Cursive(tables) => {
            for table in tables.iter() {
                let CursivePos::Format1(table) = table? else { continue };
                let (mut exits, mut entries) = (Vec::new(), Vec::new());
                for (glyph, record) in table.coverage()?.iter().zip(table.entry_exit_record()) {
                    let id = glyph.to_u32();
                    exits.extend((!record.exit_anchor_offset().is_null()).then_some(id));
                    entries.extend((!record.entry_anchor_offset().is_null()).then_some(id));
                }
                rules.patterns.push(vec![exits, entries]);
            }
        }
        PositionSubtables::Contextual(tables) => {
            for table in tables.iter() {
                rules.patterns.extend(of_context(&table?)?);
            }
        }
        PositionSubtables::ChainContextual(tables) => {
            for table in tables.iter() {
                rules.patterns.extend(of_chain(&table?)?);
            }
        }
        _ => {}
    }
    Ok(rules)
}

fn add_pairs(table: &PairPos<'_>, rules: &mut Rules) -> Result<(), ReadError> {
    match table {
        PairPos::Format1(table) => {
            for (first, set) in table.coverage()?.iter().zip(table.pair_sets().iter()) {
                for record in set?.pair_value_records().iter() {
                    rules.pairs.push([first.to_u32(), record?.second_glyph().to_u32()]);
                }
            }
        }
        PairPos::Format2(table) => {
            let (first, second) = (table.class_def1()?, table.class_def2()?);
            rules.pair_classes.push(PairClasses {
                firsts: table.coverage()?.iter().map(|g| (g.to_u32(), first.get(g))).collect(),
                seconds: second.iter().map(|(glyph, class)| (glyph.to_u32(), class)).collect(),
            });
        }
        _ => {}
    }
    Ok(())
}
