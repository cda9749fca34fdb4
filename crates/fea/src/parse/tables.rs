//! The [`table` blocks](https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#9).

use std::ops::RangeInclusive;

use super::{Parsed, Parser};
use crate::lexer::Kind;
use crate::syntax::{
    BaseAxis, BaseScript, ElidedName, Field, GdefStatement, Stat, StatAxis, StatValue,
};

const SIGNED: RangeInclusive<f64> = -32768.0..=32767.0;
const UNSIGNED: RangeInclusive<f64> = 0.0..=65535.0;

/// For a keyword of a header table, what its numbers may be, and how many it takes if that is fixed.
fn field_shape(table: &str, keyword: &str) -> Option<(RangeInclusive<f64>, Option<usize>)> {
    Some(match (table, keyword) {
        ("head", "FontRevision") => (0.0..=32767.0, Some(1)),
        ("hhea", "CaretOffset" | "Ascender" | "Descender" | "LineGap")
        | ("vhea", "VertTypoAscender" | "VertTypoDescender" | "VertTypoLineGap")
        | ("OS/2", "TypoAscender" | "TypoDescender" | "TypoLineGap" | "XHeight" | "CapHeight") => {
            (SIGNED, Some(1))
        }
        (
            "OS/2",
            "FSType" | "fsType" | "winAscent" | "winDescent" | "WeightClass" | "WidthClass",
        )
        | ("OS/2", "LowerOpSize" | "UpperOpSize" | "FamilyClass") => (UNSIGNED, Some(1)),
        ("OS/2", "Panose") => (0.0..=255.0, Some(10)),
        ("OS/2", "UnicodeRange") => (0.0..=127.0, None),
        ("OS/2", "CodePageRange") => (UNSIGNED, None),
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    pub(super) fn table(&mut self) -> Parsed<()> {
        let at = self.peek().start;
        let table = self.label("the tag of a table")?;
        match table {
            "head" | "hhea" | "vhea" | "OS/2" => self.table_body(|parser| parser.field(table))?,
            "name" => self.table_body(Self::name_record)?,
            "vmtx" => self.table_body(Self::vertical_metric)?,
            "BASE" => self.table_body(Self::base_statement)?,
            "GDEF" => {
                self.file.tables.gdef.get_or_insert_default();
                self.table_body(Self::gdef_statement)?;
            }
            "STAT" => {
                let mut stat =
                    self.file.tables.stat.take().unwrap_or(Stat { at, ..Stat::default() });
                self.table_body(|parser| parser.stat_statement(&mut stat))?;
                self.file.tables.stat = Some(stat);
            }
            _ => return self.fail(at, format!("feature code cannot describe the table '{table}'")),
        }
        self.closing_label(table)
    }

    fn table_body(&mut self, mut read: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.braced(|parser| read(parser).and_then(|()| parser.expect_semicolon()))
    }

    fn field(&mut self, table: &str) -> Parsed<()> {
        let at = self.peek().start;
        let keyword = self.label("the name of a field")?;
        let mut field = Field { keyword, numbers: Vec::new(), text: "" };
        if (table, keyword) == ("OS/2", "Vendor") {
            field.text = self.string()?;
            if field.text.len() > 4 || !field.text.is_ascii() {
                return self.fail(at, "a vendor's ID has up to four ASCII characters");
            }
        } else if let Some((range, count)) = field_shape(table, keyword) {
            while count.map_or(!self.is_at_ending(), |count| field.numbers.len() < count) {
                field.numbers.push(self.real(range.clone(), keyword)?);
            }
        } else if table == "OS/2" {
            // feaLib passes over the words that it does not know in this table.
            self.faults.warning(at, format!("'{keyword}' is not a field of OS/2, and is left out"));
            while !self.is_at_ending() {
                self.advance();
            }
            return Ok(());
        } else {
            return self.fail(at, format!("'{keyword}' is not a field of {table}"));
        }
        self.file.tables.fields.push(field);
        Ok(())
    }

    fn name_record(&mut self) -> Parsed<()> {
        self.expect("nameid")?;
        let id = self.identifier(0x7FFF, "a name ID")? as u16;
        let name = self.name_string()?;
        self.file.tables.names.push((id, name));
        Ok(())
    }

    fn vertical_metric(&mut self) -> Parsed<()> {
        if self.accept("VertOriginY") {
            let entry = (self.glyphs()?, self.signed()?);
            self.file.tables.vertical_origins.push(entry);
        } else if self.accept("VertAdvanceY") {
            let entry = (self.glyphs()?, self.unsigned("an advance")?);
            self.file.tables.vertical_advances.push(entry);
        } else {
            return self.expected("'VertOriginY' or 'VertAdvanceY'");
        }
        Ok(())
    }

    fn gdef_statement(&mut self) -> Parsed<()> {
        let at = self.peek().start;
        let statement = if self.accept("GlyphClassDef") {
            let mut classes = [const { None }; 4];
            for (index, class) in classes.iter_mut().enumerate() {
                if index > 0 {
                    self.expect(",")?;
                }
                if self.is_at_glyphs() {
                    *class = Some(self.class()?);
                }
            }
            GdefStatement::GlyphClasses(classes)
        } else if self.accept("Attach") {
            GdefStatement::AttachmentPoints(self.glyphs()?, self.point_numbers()?)
        } else if self.accept("LigatureCaretByIndex") {
            GdefStatement::CaretPoints(self.glyphs()?, self.point_numbers()?)
        } else if self.accept("LigatureCaretByPos") {
            let (glyphs, mut positions) = (self.glyphs()?, Vec::new());
            while positions.is_empty() || self.is_at_value() {
                positions.extend(self.several::<1>()?);
            }
            GdefStatement::CaretPositions(glyphs, positions)
        } else {
            return self.expected("a statement such as 'GlyphClassDef' or 'LigatureCaretByPos'");
        };
        self.file.tables.gdef.get_or_insert_default().push((at, statement));
        Ok(())
    }

    fn point_numbers(&mut self) -> Parsed<Vec<u16>> {
        let mut points = Vec::new();
        while points.is_empty() || self.peek().kind == Kind::Number {
            points.push(self.unsigned("the number of a point")?);
        }
        Ok(points)
    }

    fn base_statement(&mut self) -> Parsed<()> {
        let keyword = self.peek();
        let (direction, statement) = match keyword.text.split_once('.') {
            Some(("HorizAxis", statement)) => (0, statement),
            Some(("VertAxis", statement)) => (1, statement),
            _ => return self.expected("a statement such as 'HorizAxis.BaseTagList'"),
        };
        self.advance();
        let mut axis = self.file.tables.base[direction].take().unwrap_or_default();
        let outcome = match statement {
            "BaseTagList" => self.baseline_tags(&mut axis),
            "BaseScriptList" => self.base_scripts(&mut axis),
            "MinMax" => self.base_extent(&mut axis),
            _ => self.fail(keyword.start, format!("'{}' is not a statement of BASE", keyword.text)),
        };
        self.file.tables.base[direction] = Some(axis);
        outcome
    }

    fn baseline_tags(&mut self, axis: &mut BaseAxis) -> Parsed<()> {
        *axis = BaseAxis::default();
        while !self.is_at_ending() {
            axis.baselines.push(self.tag()?);
        }
        Ok(())
    }

    fn base_scripts(&mut self, axis: &mut BaseAxis) -> Parsed<()> {
        axis.scripts.clear();
        while axis.scripts.is_empty() || self.accept(",") {
            let (tag, baseline) = (self.script_tag()?, self.peek());
            let default_baseline = self.tag()?;
            if !axis.baselines.contains(&default_baseline) {
                let message = format!("'{}' is not in a BaseTagList before this", baseline.text);
                return self.fail(baseline.start, message);
            }
            let mut coordinates = Vec::new();
            for _ in &axis.baselines {
                coordinates.push(self.signed()?);
            }
            axis.scripts.push(BaseScript {
                tag,
                default_baseline,
                coordinates,
                extents: Vec::new(),
            });
        }
        Ok(())
    }

    fn base_extent(&mut self, axis: &mut BaseAxis) -> Parsed<()> {
        let name = self.peek();
        let (tag, language, lowest) = (self.script_tag()?, self.language_tag()?, self.signed()?);
        self.expect(",")?;
        let extent = [lowest, self.signed()?];
        match axis.scripts.iter_mut().find(|script| script.tag == tag) {
            Some(script) => script.extents.push((language, extent)),
            None => {
                let message =
                    format!("this is left out, since no BaseScriptList has '{}'", name.text);
                self.faults.warning(name.start, message);
            }
        }
        Ok(())
    }

    fn stat_statement(&mut self, stat: &mut Stat) -> Parsed<()> {
        let at = self.peek().start;
        if self.accept("DesignAxis") {
            let (tag, ordering) = (self.tag()?, self.unsigned("the rank of an axis")?);
            let names = self.name_block()?;
            if stat.axes.iter().any(|axis| axis.tag == tag || axis.ordering == ordering) {
                return self.fail(at, "another DesignAxis has the same tag or number");
            }
            stat.axes.push(StatAxis { tag, ordering, names });
            return Ok(());
        }
        if self.accept("AxisValue") {
            let value = self.axis_value(&stat.axes, at)?;
            stat.values.push(value);
            return Ok(());
        }
        let elided = if self.accept("ElidedFallbackName") {
            ElidedName::Strings(self.name_block()?)
        } else if self.accept("ElidedFallbackNameID") {
            ElidedName::Id(self.identifier(0x7FFF, "a name ID")? as u16)
        } else {
            return self.expected("'DesignAxis', 'AxisValue' or 'ElidedFallbackName'");
        };
        match stat.elided_name.replace(elided) {
            Some(_) => self.fail(at, "STAT already has an elided fallback name"),
            None => Ok(()),
        }
    }

    fn axis_value(&mut self, axes: &[StatAxis], at: usize) -> Parsed<StatValue> {
        let mut value = StatValue::default();
        self.table_body(|parser| {
            if parser.accept("name") {
                value.names.push(parser.name_string()?);
            } else if parser.accept("location") {
                value.locations.push(parser.stat_location(axes)?);
            } else if parser.accept("flag") {
                value.flags = parser.stat_flags()?;
            } else {
                return parser.expected("'name', 'location' or 'flag'");
            }
            Ok(())
        })?;
        if value.names.is_empty() || value.locations.is_empty() {
            return self.fail(at, "an AxisValue needs a name and a location");
        }
        if value.locations.len() > 1 && value.locations.iter().any(|(_, numbers)| numbers.len() > 1)
        {
            return self.fail(at, "an AxisValue on several axes takes one number for each");
        }
        Ok(value)
    }

    fn stat_location(&mut self, axes: &[StatAxis]) -> Parsed<(usize, Vec<f64>)> {
        let name = self.peek();
        let tag = self.tag()?;
        let Some(axis) = axes.iter().position(|axis| axis.tag == tag) else {
            return self
                .fail(name.start, format!("there is no DesignAxis '{}' before this", name.text));
        };
        let mut numbers = Vec::new();
        while numbers.is_empty() || (numbers.len() < 3 && !self.is_at_ending()) {
            numbers.push(self.real(-32768.0..=32767.99999, "a coordinate")?);
        }
        if let [nominal, low, high] = numbers[..] {
            self.within(name.start, nominal, low..=high, "the nominal value")?;
        }
        Ok((axis, numbers))
    }

    fn stat_flags(&mut self) -> Parsed<u16> {
        let mut flags = 0;
        while !self.is_at_ending() {
            if self.accept("OlderSiblingFontAttribute") {
                flags |= 1;
            } else if self.accept("ElidableAxisValueName") {
                flags |= 2;
            } else {
                return self.expected("'OlderSiblingFontAttribute' or 'ElidableAxisValueName'");
            }
        }
        Ok(flags)
    }
}
