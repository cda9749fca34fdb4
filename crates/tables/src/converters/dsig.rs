//! `DSIG`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use punchcut_model::Result;

use crate::bytes::{Put, Reader, short};
use crate::converter::{Context, Converter};
use crate::fault::Budget;
use crate::ttx::{Element, XmlWriter};

pub(super) struct Dsig {
    version: u32,
    flags: u16,
    /// The format and the PKCS #7 packet of each.
    signatures: Vec<(u32, Vec<u8>)>,
}

impl Converter for Dsig {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let (mut reader, mut budget) = (Reader::of_table(data), Budget::for_table(data));
        let (version, [count, flags]) = (reader.u32()?, reader.words()?);
        let signature = |_| {
            let (format, _) = (reader.u32()?, reader.u32()?);
            let mut block = Reader::of_table(data).at(reader.uint(4)?)?.at(4)?;
            let packet = block.uint(4).and_then(|size| block.take(size))?;
            budget.spend(packet.len()).map(|()| (format, packet.into()))
        };
        Ok(Self { version, flags, signatures: (0..count).map(signature).collect::<Result<_>>()? })
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let (mut out, mut blocks) = (Vec::new(), Vec::new());
        out.u32(self.version);
        out.words([short(self.signatures.len(), "signatures")?, self.flags]);
        for (format, packet) in &self.signatures {
            let offset = 8 + 12 * self.signatures.len() + blocks.len();
            [*format, 8 + packet.len() as u32, offset as u32]
                .into_iter()
                .for_each(|field| out.u32(field));
            blocks.int(packet.len() as i64, 8);
            blocks.extend(packet);
        }
        Ok([out, blocks].concat())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        let tag = xml.tag("tableHeader").with("flag", format!("{:#X}", self.flags));
        tag.with("numSigs", self.signatures.len()).with("version", self.version).empty();
        for (format, packet) in &self.signatures {
            xml.tag("SignatureRecord").with("format", *format).begin();
            xml.unindented_line("-----BEGIN PKCS7-----");
            packet.chunks(57).for_each(|line| xml.unindented_line(&STANDARD.encode(line)));
            xml.unindented_line("-----END PKCS7-----");
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        element.allow(&["tableHeader", "SignatureRecord"])?;
        let signature = |record: Element<'_>| {
            let digits: String = record
                .text()
                .lines()
                .map(str::trim)
                .filter(|line| !line.starts_with('-'))
                .collect();
            Ok((
                record.integer("format")?,
                STANDARD.decode(digits).map_err(|_| record.fault("the signature is not Base64"))?,
            ))
        };
        let (header, signatures) = (
            element.child("tableHeader")?,
            element.all("SignatureRecord").map(signature).collect::<Result<_>>()?,
        );
        Ok(Self { version: header.integer("version")?, flags: header.integer("flag")?, signatures })
    }
}
