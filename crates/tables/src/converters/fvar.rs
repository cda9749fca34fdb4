//! `fvar`.

use punchcut_model::{Result, Set};

use super::find_name;
use crate::bytes::{Put, Reader, fit, short};
use crate::converter::{Context, Converter};
use crate::fault::fault;
use crate::tag::{escaped, unescaped};
use crate::ttx::{Element, XmlWriter, fixed, parse_integer, parse_real};

pub(crate) const NO_NAME: u16 = 0xFFFF;
const RANGE: [&str; 3] = ["MinValue", "DefaultValue", "MaxValue"];
const FIXED: &str = "a number from -32768 to 32767";

#[derive(Clone)]
pub struct Fvar {
    pub axes: Vec<Axis>,
    pub instances: Vec<Instance>,
}

#[derive(Clone)]
pub struct Axis {
    pub tag: [u8; 4],
    /// The minimum, default and maximum, with 16 bits after the point.
    pub range: [i32; 3],
    pub flags: u16,
    pub name: u16,
}

#[derive(Clone)]
pub struct Instance {
    pub name: u16,
    pub flags: u16,
    pub coordinates: Vec<i32>,
    pub postscript_name: Option<u16>,
}

impl Fvar {
    pub fn repeats_a_tag(&self) -> bool {
        self.axes.iter().map(|axis| axis.tag).collect::<Set<_>>().len() < self.axes.len()
    }

    /// The index of the axis in an element's `axis` attribute.
    pub fn axis_named_by(&self, element: Element<'_>) -> Result<usize> {
        element.parsed("axis", "an axis of the font", |tag| {
            let tag = unescaped(tag)?;
            self.axes.iter().position(|axis| axis.tag == tag)
        })
    }
}

fn parse_fixed(text: &str) -> Option<i32> {
    fit(parse_real(text)? * 65536.0)
}

impl Converter for Fvar {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let [major, _, offset, _, axis_count, axis_size, count, size] =
            Reader::of_table(data).words()?.map(usize::from);
        if major != 1 {
            return Err(fault(format!("the version {major} at byte 0 is unknown")));
        }
        let mut reader = Reader::of_table(data).at(offset)?;
        let (mut axes, mut instances) = (Vec::new(), Vec::new());
        for _ in 0..axis_count {
            let mut record = reader.part(axis_size)?;
            let (tag, range) = (
                record.tag()?,
                [record.u32()?, record.u32()?, record.u32()?].map(u32::cast_signed),
            );
            axes.push(Axis { tag, range, flags: record.u16()?, name: record.u16()? });
        }
        for _ in 0..count {
            let mut record = reader.part(size)?;
            let [name, flags] = record.words()?;
            let coordinates =
                (0..axis_count).map(|_| Ok(record.u32()?.cast_signed())).collect::<Result<_>>()?;
            instances.push(Instance {
                name,
                flags,
                coordinates,
                postscript_name: record.u16().ok().filter(|&id| id != NO_NAME),
            });
        }
        Ok(Self { axes, instances })
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let has_postscript_names =
            self.instances.iter().any(|instance| instance.postscript_name.is_some());
        let size = short(4 + 4 * self.axes.len() + 2 * usize::from(has_postscript_names), "axes")?;
        let mut out = Vec::new();
        out.words([
            1,
            0,
            16,
            2,
            self.axes.len() as u16,
            20,
            short(self.instances.len(), "instances")?,
            size,
        ]);
        for axis in &self.axes {
            out.extend(axis.tag);
            out.extend(axis.range.iter().flat_map(|value| value.to_be_bytes()));
            out.words([axis.flags, axis.name]);
        }
        for instance in &self.instances {
            out.words([instance.name, instance.flags]);
            out.extend(instance.coordinates.iter().flat_map(|value| value.to_be_bytes()));
            out.words(has_postscript_names.then(|| instance.postscript_name.unwrap_or(NO_NAME)));
        }
        Ok(out)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        for axis in &self.axes {
            find_name(context.font, axis.name).iter().for_each(|name| xml.comment(name));
            xml.tag("Axis").begin();
            xml.tag("AxisTag").text(&escaped(axis.tag));
            xml.tag("Flags").text(&format!("{:#X}", axis.flags));
            RANGE
                .into_iter()
                .zip(axis.range)
                .for_each(|(name, value)| xml.tag(name).text(&fixed(value, 16)));
            xml.tag("AxisNameID").text(&axis.name.to_string());
            xml.end();
        }
        for instance in &self.instances {
            find_name(context.font, instance.name).iter().for_each(|name| xml.comment(name));
            let tag = xml.tag("NamedInstance").with("flags", format!("{:#X}", instance.flags));
            tag.with_some("postscriptNameID", instance.postscript_name)
                .with("subfamilyNameID", instance.name)
                .begin();
            for (axis, &value) in self.axes.iter().zip(&instance.coordinates) {
                xml.tag("coord")
                    .with("axis", escaped(axis.tag))
                    .with("value", fixed(value, 16))
                    .empty();
            }
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        element.allow(&["Axis", "NamedInstance"])?;
        let mut fvar = Self {
            axes: element.all("Axis").map(axis_from_xml).collect::<Result<_>>()?,
            instances: Vec::new(),
        };
        for instance in element.all("NamedInstance") {
            let mut coordinates: Vec<_> = fvar.axes.iter().map(|axis| axis.range[1]).collect();
            for coordinate in instance.each("coord", Ok)? {
                coordinates[fvar.axis_named_by(coordinate)?] =
                    coordinate.parsed("value", FIXED, parse_fixed)?;
            }
            let (name, flags) =
                (instance.integer("subfamilyNameID")?, instance.integer_or("flags", 0)?);
            let postscript_name =
                Some(instance.integer_or("postscriptNameID", NO_NAME)?).filter(|&id| id != NO_NAME);
            fvar.instances.push(Instance { name, flags, coordinates, postscript_name });
        }
        Ok(fvar)
    }
}

fn axis_from_xml(axis: Element<'_>) -> Result<Axis> {
    fn text<T>(
        axis: Element<'_>,
        name: &str,
        what: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T> {
        let child = axis.child(name)?;
        parse(child.text().trim()).ok_or_else(|| {
            child.fault(format!("<{name}> holds '{}', which is not {what}", child.text()))
        })
    }
    axis.allow(&["AxisTag", "Flags", RANGE[0], RANGE[1], RANGE[2], "AxisNameID"])?;
    let word = |name| {
        text(axis, name, "a number from 0 to 65535", |text| parse_integer(text)?.try_into().ok())
    };
    let [minimum, default, maximum] = RANGE.map(|name| text(axis, name, FIXED, parse_fixed));
    Ok(Axis {
        tag: text(axis, "AxisTag", "a tag", unescaped)?,
        range: [minimum?, default?, maximum?],
        flags: axis.child("Flags").map_or(Ok(0), |_| word("Flags"))?,
        name: word("AxisNameID")?,
    })
}
