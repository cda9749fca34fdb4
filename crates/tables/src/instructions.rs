//! [TrueType instructions](https://learn.microsoft.com/typography/opentype/spec/tt_instructions),
//! to and from the text form that TTX and UFO use.

use punchcut_model::{Diagnostic, Result, counted};

use crate::bytes::Reader;

const NPUSHB: u8 = 0x40;
const NPUSHW: u8 = 0x41;
const PUSHB: u8 = 0xB0;
const PUSHW: u8 = 0xB8;
const DEEPEST_INDENT: usize = 64;

/// The bytecode for text such as `PUSHB[ ] 1 2 /* comment */ MDRP[01101]`.
pub fn assemble(text: &str) -> Result<Vec<u8>> {
    let fault = |message| Diagnostic::error(format!("TrueType instructions: {message}"));
    let text = without_comments(text);
    let mut bytes = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let parts =
            rest.split_once('[').and_then(|(name, rest)| Some((name, rest.split_once(']')?)));
        let Some((name, (bits, after))) = parts else {
            return Err(fault(format!(
                "'{}' is no instruction",
                rest.lines().next().unwrap_or(rest)
            ))
            .into());
        };
        let (numbers, next) =
            after.split_at(after.find(|c: char| c.is_ascii_uppercase()).unwrap_or(after.len()));
        let numbers: Result<Vec<i16>, _> = numbers.split_whitespace().map(str::parse).collect();
        let name = name.trim();
        let numbers =
            numbers.map_err(|_| fault(format!("{name} is followed by no 16-bit number")))?;
        write_instruction(&mut bytes, name, bits.trim(), &numbers)
            .map_err(|why| fault(format!("{name} {why}")))?;
        rest = next;
    }
    Ok(bytes)
}

/// The lines of text for bytecode, unless it ends within a push.
pub(crate) fn disassemble(code: &[u8]) -> Option<Vec<String>> {
    let (mut reader, mut lines, mut depth) = (Reader::of_table(code), Vec::new(), 0_usize);
    while let Ok(opcode) = reader.u8() {
        let known = OPCODES[..OPCODES.partition_point(|entry| entry.1 <= opcode)].last();
        let known = known.filter(|(_, first, bits)| (opcode - first) >> bits == 0);
        let name = known.map_or("", |entry| entry.0);
        depth = depth.saturating_sub(matches!(name, "ELSE" | "EIF" | "ENDF").into());
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
        depth += usize::from(matches!(name, "IF" | "ELSE" | "FDEF"));
        let (name, count) = match (opcode, known) {
            (NPUSHB, _) => ("NPUSHB", reader.u8().ok()?),
            (NPUSHW, _) => ("NPUSHW", reader.u8().ok()?),
            (PUSHB..PUSHW, _) => ("PUSHB", opcode - PUSHB + 1),
            (PUSHW..0xC0, _) => ("PUSHW", opcode - PUSHW + 1),
            (_, known) => {
                lines.push(match known {
                    Some((_, _, 0)) => format!("{indent}{name}[ ]"),
                    Some(&(_, first, bits)) => {
                        format!("{indent}{name}[{:0bits$b}]", opcode - first)
                    }
                    None => format!("{indent}INSTR{opcode}[ ]"),
                });
                continue;
            }
        };
        let value = |_| if name.ends_with('W') { reader.i16() } else { reader.u8().map(i16::from) };
        let values = (0..count).map(value).map(|value| Some(value.ok()?.to_string()));
        let values: Vec<_> = values.collect::<Option<_>>()?;
        lines.push(format!("{indent}{name}[ ]\t/* {} pushed */", counted(values.len(), "value")));
        lines.extend(values.chunks(25).map(|row| format!("{indent}{}", row.join(" "))));
    }
    Some(lines)
}

fn without_comments(text: &str) -> String {
    let mut pieces = text.split("/*");
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.map(|piece| piece.split_once("*/").map_or("", |(_, code)| code));
    std::iter::once(first).chain(rest).collect::<Vec<_>>().join(" ")
}

fn write_instruction(
    bytes: &mut Vec<u8>,
    name: &str,
    bits: &str,
    numbers: &[i16],
) -> Result<(), &'static str> {
    let is_byte = |number: &i16| u8::try_from(*number).is_ok();
    match name {
        "PUSH" => {
            let mut rest = numbers;
            while !rest.is_empty() {
                // Jumps count bytes, so a lone byte before a word joins the words, as in fontTools.
                let starts_bytes = |&at: &usize| rest[at..].iter().take(2).all(is_byte);
                let limit = rest.len().min(255);
                let (words, after) = rest.split_at((0..limit).find(starts_bytes).unwrap_or(limit));
                let small = after.iter().take(255).take_while(|number| is_byte(number)).count();
                for (run, are_words) in [(words, true), (&after[..small], false)] {
                    if !run.is_empty() {
                        write_push(bytes, run, are_words, run.len() > 8);
                    }
                }
                rest = &after[small..];
            }
        }
        "PUSHB" | "PUSHW" | "NPUSHB" | "NPUSHW" => {
            let (words, counted) = (name.ends_with('W'), name.starts_with('N'));
            if !if counted { 0..=255 } else { 1..=8 }.contains(&numbers.len()) {
                return Err("cannot push that many values");
            } else if !words && !numbers.iter().all(is_byte) {
                return Err("takes values from 0 to 255");
            }
            write_push(bytes, numbers, words, counted);
        }
        _ if !numbers.is_empty() => return Err("takes no values"),
        _ => {
            let unnamed = name.strip_prefix("INSTR").and_then(|code| Some((code.parse().ok()?, 0)));
            let named =
                OPCODES.iter().find(|entry| entry.0 == name).map(|entry| (entry.1, entry.2));
            let (opcode, width) = named.or(unnamed).ok_or("is unknown")?;
            let flags = if bits.is_empty() { Ok(0) } else { u8::from_str_radix(bits, 2) };
            match flags {
                Ok(flags) if bits.len() == width => bytes.push(opcode + flags),
                _ => return Err("has the wrong flags in its brackets"),
            }
        }
    }
    Ok(())
}

fn write_push(bytes: &mut Vec<u8>, numbers: &[i16], words: bool, counted: bool) {
    let count = numbers.len() as u8;
    if counted {
        bytes.extend([if words { NPUSHW } else { NPUSHB }, count]);
    } else {
        bytes.push(if words { PUSHW } else { PUSHB } + count - 1);
    }
    numbers.iter().for_each(|n| bytes.extend_from_slice(&n.to_be_bytes()[usize::from(!words)..]));
}

/// Each instruction but the pushes: its name, its first opcode, and how many flag bits it has.
#[rustfmt::skip]
const OPCODES: &[(&str, u8, usize)] = &[
    ("SVTCA", 0x00, 1), ("SPVTCA", 0x02, 1), ("SFVTCA", 0x04, 1), ("SPVTL", 0x06, 1),
    ("SFVTL", 0x08, 1), ("SPVFS", 0x0A, 0), ("SFVFS", 0x0B, 0), ("GPV", 0x0C, 0),
    ("GFV", 0x0D, 0), ("SFVTPV", 0x0E, 0), ("ISECT", 0x0F, 0), ("SRP0", 0x10, 0),
    ("SRP1", 0x11, 0), ("SRP2", 0x12, 0), ("SZP0", 0x13, 0), ("SZP1", 0x14, 0),
    ("SZP2", 0x15, 0), ("SZPS", 0x16, 0), ("SLOOP", 0x17, 0), ("RTG", 0x18, 0),
    ("RTHG", 0x19, 0), ("SMD", 0x1A, 0), ("ELSE", 0x1B, 0), ("JMPR", 0x1C, 0),
    ("SCVTCI", 0x1D, 0), ("SSWCI", 0x1E, 0), ("SSW", 0x1F, 0), ("DUP", 0x20, 0),
    ("POP", 0x21, 0), ("CLEAR", 0x22, 0), ("SWAP", 0x23, 0), ("DEPTH", 0x24, 0),
    ("CINDEX", 0x25, 0), ("MINDEX", 0x26, 0), ("ALIGNPTS", 0x27, 0), ("UTP", 0x29, 0),
    ("LOOPCALL", 0x2A, 0), ("CALL", 0x2B, 0), ("FDEF", 0x2C, 0), ("ENDF", 0x2D, 0),
    ("MDAP", 0x2E, 1), ("IUP", 0x30, 1), ("SHP", 0x32, 1), ("SHC", 0x34, 1),
    ("SHZ", 0x36, 1), ("SHPIX", 0x38, 0), ("IP", 0x39, 0), ("MSIRP", 0x3A, 1),
    ("ALIGNRP", 0x3C, 0), ("RTDG", 0x3D, 0), ("MIAP", 0x3E, 1), ("WS", 0x42, 0),
    ("RS", 0x43, 0), ("WCVTP", 0x44, 0), ("RCVT", 0x45, 0), ("GC", 0x46, 1),
    ("SCFS", 0x48, 0), ("MD", 0x49, 1), ("MPPEM", 0x4B, 0), ("MPS", 0x4C, 0),
    ("FLIPON", 0x4D, 0), ("FLIPOFF", 0x4E, 0), ("DEBUG", 0x4F, 0), ("LT", 0x50, 0),
    ("LTEQ", 0x51, 0), ("GT", 0x52, 0), ("GTEQ", 0x53, 0), ("EQ", 0x54, 0),
    ("NEQ", 0x55, 0), ("ODD", 0x56, 0), ("EVEN", 0x57, 0), ("IF", 0x58, 0),
    ("EIF", 0x59, 0), ("AND", 0x5A, 0), ("OR", 0x5B, 0), ("NOT", 0x5C, 0),
    ("DELTAP1", 0x5D, 0), ("SDB", 0x5E, 0), ("SDS", 0x5F, 0), ("ADD", 0x60, 0),
    ("SUB", 0x61, 0), ("DIV", 0x62, 0), ("MUL", 0x63, 0), ("ABS", 0x64, 0),
    ("NEG", 0x65, 0), ("FLOOR", 0x66, 0), ("CEILING", 0x67, 0), ("ROUND", 0x68, 2),
    ("NROUND", 0x6C, 2), ("WCVTF", 0x70, 0), ("DELTAP2", 0x71, 0), ("DELTAP3", 0x72, 0),
    ("DELTAC1", 0x73, 0), ("DELTAC2", 0x74, 0), ("DELTAC3", 0x75, 0), ("SROUND", 0x76, 0),
    ("S45ROUND", 0x77, 0), ("JROT", 0x78, 0), ("JROF", 0x79, 0), ("ROFF", 0x7A, 0),
    ("RUTG", 0x7C, 0), ("RDTG", 0x7D, 0), ("SANGW", 0x7E, 0), ("AA", 0x7F, 0),
    ("FLIPPT", 0x80, 0), ("FLIPRGON", 0x81, 0), ("FLIPRGOFF", 0x82, 0), ("SCANCTRL", 0x85, 0),
    ("SDPVTL", 0x86, 1), ("GETINFO", 0x88, 0), ("IDEF", 0x89, 0), ("ROLL", 0x8A, 0),
    ("MAX", 0x8B, 0), ("MIN", 0x8C, 0), ("SCANTYPE", 0x8D, 0), ("INSTCTRL", 0x8E, 0),
    ("GETVARIATION", 0x91, 0), ("MDRP", 0xC0, 5), ("MIRP", 0xE0, 5),
];

#[cfg(test)]
mod tests {
    use super::{assemble, disassemble};

    #[test]
    fn pushes_flags_and_comments_assemble() {
        let bytes = assemble("PUSH[ ] /* 3 values */ 1 2 -3\nMDRP[01101]\nNPUSHB[ ] 7 IUP[1]");
        assert_eq!(bytes.unwrap(), [0xB1, 1, 2, 0xB8, 0xFF, 0xFD, 0xCD, 0x40, 1, 7, 0x31]);
    }

    #[test]
    fn a_lone_byte_among_words_is_pushed_as_a_word() {
        assert_eq!(
            assemble("PUSH[ ] 1 256 2 257 3").unwrap(),
            [0xBB, 0, 1, 1, 0, 0, 2, 1, 1, 0xB0, 3]
        );
    }

    #[test]
    fn every_opcode_comes_back_from_its_text() {
        for opcode in 0..=u8::MAX {
            let code = [&[opcode, 2][..], &[0x99; 16]].concat();
            assert_eq!(assemble(&disassemble(&code).unwrap().join("\n")).unwrap(), code);
        }
        assert_eq!(disassemble(&[0xB1, 7]), None);
    }

    #[test]
    fn a_fault_names_its_instruction() {
        for (text, cause) in
            [("FOO[ ]", "FOO is unknown"), ("PUSHB[ ] 300", "0 to 255"), ("IUP[11]", "flags")]
        {
            assert!(assemble(text).unwrap_err().to_string().contains(cause));
        }
    }
}
