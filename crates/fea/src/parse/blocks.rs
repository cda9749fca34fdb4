//! The top level, feature and lookup blocks, and the statements that say where rules apply.

use punchcut_model::limits::NESTING_DEPTH;

use super::{Parsed, Parser, Scope};
use crate::lexer::Kind;
use crate::syntax::{Condition, Statement, StatementKind, Tag};
use crate::variable::{ALWAYS, NEVER, read_conditions};

/// The features in which a bare number is a vertical advance.
const VERTICAL_FEATURES: [&Tag; 4] = [b"vkrn", b"vpal", b"vhal", b"valt"];

const FLAG_BITS: [(&str, u16); 4] =
    [("RightToLeft", 1), ("IgnoreBaseGlyphs", 2), ("IgnoreLigatures", 4), ("IgnoreMarks", 8)];

impl<'a> Parser<'a, '_> {
    pub(super) fn top_level(&mut self) -> Vec<Statement<'a>> {
        let mut statements = Vec::new();
        loop {
            self.each_statement(|parser| {
                let at = parser.peek().start;
                statements.extend(parser.top_level_statement()?.map(|kind| Statement { at, kind }));
                Ok(())
            });
            if self.is_at("") {
                return statements;
            }
            self.faults.error(self.peek().start, "this '}' closes nothing");
            self.advance();
            self.skip_statement(self.next);
        }
    }

    /// Definitions and tables give no statement, since the parser keeps them.
    fn top_level_statement(&mut self) -> Parsed<Option<StatementKind<'a>>> {
        if self.definition()? {
            return Ok(None);
        }
        let token = self.advance();
        Ok(Some(match token.text {
            "languagesystem" => {
                let (script, language) = (self.script_tag()?, self.language_tag()?);
                self.expect_semicolon()?;
                StatementKind::LanguageSystem { script, language }
            }
            "feature" => self.feature(false)?,
            "variation" => self.feature(true)?,
            "lookup" => self.lookup()?,
            "conditionset" => return self.condition_set().map(|()| None),
            "table" => return self.table().map(|()| None),
            _ if token.kind == Kind::AnonymousBlock => return Ok(None),
            _ => {
                self.next -= 1;
                return self.expected("a feature, a lookup, a table or a definition");
            }
        }))
    }

    /// Reads a definition, which may stand in or out of a block. Returns whether there was one.
    fn definition(&mut self) -> Parsed<bool> {
        if self.peek().kind == Kind::ClassName {
            self.class_definition()?;
        } else if self.accept("markClass") {
            self.mark_class_definition()?;
        } else if self.accept("anchorDef") {
            self.anchor_definition()?;
        } else if self.accept("valueRecordDef") {
            self.value_definition()?;
        } else {
            return Ok(false);
        }
        self.expect_semicolon().map(|()| true)
    }

    fn feature(&mut self, is_variation: bool) -> Parsed<StatementKind<'a>> {
        let label = self.peek().text;
        let tag = self.tag()?;
        let (mut axes, mut never_holds) = (None, false);
        if is_variation {
            let at = self.peek().start;
            let name = self.label("the name of a conditionset")?;
            never_holds = name == NEVER;
            let is_predefined = never_holds || name == ALWAYS;
            axes = self.condition_sets.get(name).cloned().or(is_predefined.then(Vec::new));
            if axes.is_none() {
                self.faults.error(at, format!("there is no conditionset '{name}'"));
            }
        }
        // Extension lookups are made wherever they are needed, asked for or not.
        self.accept("useExtension");
        self.is_vertical = VERTICAL_FEATURES.contains(&&tag);
        let opening = self.next;
        let body = self.body(Some(tag));
        self.is_vertical = false;
        let body = body?;
        let content = &self.tokens[opening + 1..self.next - 1];
        let condition =
            axes.map(|axes| Box::new(Condition { axes, never_holds, content: content.to_vec() }));
        self.closing_label(label)?;
        Ok(StatementKind::Feature { tag, condition, body })
    }

    fn lookup(&mut self) -> Parsed<StatementKind<'a>> {
        let name = self.label("the name of a lookup")?;
        if !self.is_at("{") && !self.accept("useExtension") {
            return self.expect_semicolon().map(|()| StatementKind::UseLookup(name));
        }
        let body = self.body(None)?;
        self.closing_label(name)?;
        Ok(StatementKind::Lookup { name, body })
    }

    pub(super) fn closing_label(&mut self, label: &str) -> Parsed<()> {
        if !self.accept(label) {
            return self.expected(&format!("'{label}' after the closing brace"));
        }
        self.expect_semicolon()
    }

    /// The statements between the braces of a feature, or else of a lookup.
    fn body(&mut self, feature: Option<Tag>) -> Parsed<Vec<Statement<'a>>> {
        if self.scopes.len() > NESTING_DEPTH / 4 {
            return self.fail(self.peek().start, "blocks are nested too deeply");
        }
        let mut statements = Vec::new();
        // The first token that may follow an insertion comment of this very block.
        let mut since = self.next + 1;
        self.scopes.push(Scope::default());
        let outcome = self.braced(|parser| {
            statements
                .extend(parser.insertion_point(since, parser.next).filter(|_| feature.is_some()));
            let at = parser.peek().start;
            let kind = parser.block_statement(feature);
            since = parser.next;
            statements.extend(kind?.map(|kind| Statement { at, kind }));
            Ok(())
        });
        self.scopes.pop();
        outcome?;
        statements.extend(self.insertion_point(since, self.next - 1).filter(|_| feature.is_some()));
        Ok(statements)
    }

    /// The insertion comment that stands before any of the tokens from `first` to `last`.
    fn insertion_point(&self, first: usize, last: usize) -> Option<Statement<'a>> {
        let index = self.insertion_points.partition_point(|&point| point < first);
        let point = *self.insertion_points.get(index).filter(|&&point| point <= last)?;
        Some(Statement { at: self.tokens[point].start, kind: StatementKind::InsertionPoint })
    }

    fn block_statement(&mut self, feature: Option<Tag>) -> Parsed<Option<StatementKind<'a>>> {
        if self.definition()? {
            return Ok(None);
        }
        let keyword = self.advance();
        let kind = match keyword.text {
            "lookup" => return self.lookup().map(Some),
            "sub" | "substitute" => self.substitution(false)?,
            "rsub" | "reversesub" => self.substitution(true)?,
            "pos" | "position" => self.positioning()?,
            "enum" | "enumerate" => self.enumerated_pair()?,
            "ignore" => self.ignore()?,
            "script" => StatementKind::Script(self.script_tag()?),
            "language" => self.language()?,
            "lookupflag" => self.lookup_flag()?,
            "subtable" => StatementKind::Subtable,
            "feature" => StatementKind::UseFeature(self.tag()?),
            "featureNames" | "cvParameters" | "parameters" | "sizemenuname" => {
                self.feature_parameters(keyword, feature)?
            }
            _ => {
                self.next -= 1;
                return self.expected("a rule or another statement");
            }
        };
        self.expect_semicolon().map(|()| Some(kind))
    }

    pub(super) fn script_tag(&mut self) -> Parsed<Tag> {
        if self.is_at("dflt") {
            return self.fail(self.peek().start, "the default script is spelled 'DFLT'");
        }
        self.tag()
    }

    pub(super) fn language_tag(&mut self) -> Parsed<Tag> {
        if self.is_at("DFLT") {
            return self.fail(self.peek().start, "the default language is spelled 'dflt'");
        }
        self.tag()
    }

    fn language(&mut self) -> Parsed<StatementKind<'a>> {
        let mut tags = vec![self.language_tag()?];
        // feaLib takes several tags. A rule's keyword is short enough for one, but means that a
        // semicolon is missing.
        while self.peek().kind == Kind::Name
            && self.peek().text.len() <= 4
            && !matches!(self.peek().text, "sub" | "rsub" | "pos" | "enum")
        {
            tags.push(self.language_tag()?);
        }
        let includes_default = !(self.accept("exclude_dflt") || self.accept("excludeDFLT"));
        if includes_default && !self.accept("include_dflt") {
            self.accept("includeDFLT");
        }
        Ok(StatementKind::Language { tags, includes_default, is_required: self.accept("required") })
    }

    fn lookup_flag(&mut self) -> Parsed<StatementKind<'a>> {
        let (mut bits, mut attachment_class, mut filtering_set) = (0, None, None);
        let at = self.peek().start;
        if self.peek().kind == Kind::Number {
            bits = self.unsigned("a lookup flag")?;
            if bits > 0xF {
                let message = "only the four lowest bits of a lookup flag count; for the others, \
                    write MarkAttachmentType or UseMarkFilteringSet";
                self.faults.warning(at, message);
            }
            return Ok(StatementKind::LookupFlag {
                bits: bits & 0xF,
                attachment_class,
                filtering_set,
            });
        }
        loop {
            if self.accept("MarkAttachmentType") {
                attachment_class = Some(self.class()?);
            } else if self.accept("UseMarkFilteringSet") {
                filtering_set = Some(self.class()?);
            } else if let Some((_, bit)) = FLAG_BITS.iter().find(|(name, _)| self.is_at(name)) {
                self.advance();
                bits |= bit;
            } else {
                return self.expected("a lookup flag such as 'IgnoreMarks'");
            }
            // Older versions of the specification part the flags with commas.
            self.accept(",");
            if self.is_at_ending() {
                return Ok(StatementKind::LookupFlag { bits, attachment_class, filtering_set });
            }
        }
    }

    fn condition_set(&mut self) -> Parsed<()> {
        let at = self.peek().start;
        let name = self.label("the name of a conditionset")?;
        self.expect("{")?;
        let first = self.next;
        while !matches!(self.peek().text, "}" | "") {
            self.advance();
        }
        let conditions =
            read_conditions(&self.tokens[first..self.next]).unwrap_or_else(|message| {
                self.faults.error(at, message);
                Vec::new()
            });
        if self.condition_sets.insert(name, conditions).is_some() {
            self.faults.warning(at, format!("the conditionset '{name}' is defined again"));
        }
        self.expect("}")?;
        self.expect(name)
    }
}
