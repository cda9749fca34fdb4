//! The web font containers [WOFF](https://www.w3.org/TR/WOFF/) and
//! [WOFF2](https://www.w3.org/TR/WOFF2/).

mod glyf;
mod numbers;
mod read;
#[cfg(test)]
mod tests;
mod triplets;
mod write;

use std::collections::BTreeMap;

use punchcut_model::{Diagnostic, Error};
use write_fonts::FontBuilder;
use write_fonts::types::Tag;

pub use self::read::decode;
pub(crate) use self::read::{collection_size, decode_member};
pub use self::write::{encode_woff, encode_woff2};

type Tables = BTreeMap<[u8; 4], Vec<u8>>;

/// Where `head` says whether `loca` has long offsets.
const HEAD_LOCA_FORMAT: usize = 51;

/// The tags that a WOFF2 directory gives by their position here.
const KNOWN_TAGS: &[u8; 63 * 4] =
    b"cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDT\
    EBLCgasphdmxkernLTSHPCLTVDMXvheavmtxBASEGDEFGPOSGSUBEBSCJSTFMATH\
    CBDTCBLCCOLRCPALSVG sbixacntavarbdatblocbslncvarfdscfeatfmtxfvar\
    gvarhstyjustlcarmortmorxopbdproptrakZapfSilfGlatGlocFeatSill";

fn sfnt(tables: &Tables) -> Vec<u8> {
    let mut builder = FontBuilder::new();
    for (tag, data) in tables {
        builder.add_raw(Tag::from_be_bytes(*tag), &data[..]);
    }
    builder.build()
}

fn fault(message: impl std::fmt::Display) -> Error {
    Diagnostic::error(format!("the font is invalid: {message}")).into()
}
