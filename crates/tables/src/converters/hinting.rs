//! `cvt `, `fpgm`, `prep`, and the XML of any TrueType instructions.

use punchcut_model::Result;

use crate::bytes::Reader;
use crate::converter::{Context, Converter};
use crate::instructions::{assemble, disassemble};
use crate::ttx::{Element, XmlWriter};

#[derive(Clone)]
pub struct ControlValues(pub Vec<i16>);

impl Converter for ControlValues {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Ok(Self(
            Reader::of_table(data)
                .word_list(data.len().div_ceil(2))?
                .into_iter()
                .map(u16::cast_signed)
                .collect(),
        ))
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.0.iter().flat_map(|value| value.to_be_bytes()).collect())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        self.0.iter().enumerate().for_each(|(index, &value)| {
            xml.tag("cv").with("index", index).with("value", value).empty()
        });
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        let mut values = Vec::new();
        for (index, value) in element
            .each("cv", |entry| Ok((entry.integer::<u16>("index")?, entry.integer("value")?)))?
        {
            values.resize(values.len().max(usize::from(index) + 1), 0);
            values[usize::from(index)] = value;
        }
        Ok(Self(values))
    }
}

pub(super) struct Program(Vec<u8>);

pub(super) fn instructions_to_xml(code: &[u8], xml: &mut XmlWriter) {
    match disassemble(code) {
        _ if code.is_empty() => return,
        Some(lines) => {
            xml.tag("assembly").begin();
            lines.iter().for_each(|line| xml.line(line));
        }
        None => {
            xml.tag("bytecode").begin();
            xml.hex(code);
        }
    }
    xml.end();
}

pub(super) fn instructions_from_xml(parent: Element<'_>) -> Result<Vec<u8>> {
    let code = |child: Element<'_>| match child.name() {
        "assembly" => {
            assemble(&child.text()).map_err(|error| error.map(|fault| child.place(fault)))
        }
        "bytecode" => child.hex(),
        _ => Err(child.unexpected()),
    };
    Ok(parent.children().map(code).collect::<Result<Vec<_>>>()?.concat())
}

impl Converter for Program {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Ok(Self(data.into()))
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.0.clone())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        instructions_to_xml(&self.0, xml);
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        instructions_from_xml(element).map(Self)
    }
}
