//! All charstrings as one text of numbered words, and the phrases that it repeats.

use std::ops::Range;

use punchcut_model::Map;
use rayon::prelude::*;

use crate::cff::{Token, op};

/// Longer repeats are found in parts. This bounds the time spent on any text.
const LONGEST_PHRASE: usize = 1000;
/// Stands after each charstring.
const END: u32 = 0;
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Text {
    /// A word is a number, an operator, or a mask operator with its mask.
    words: Vec<u32>,
    /// Where each word starts in `bytes`.
    offsets: Vec<u32>,
    bytes: Vec<u8>,
    pub glyphs: Vec<Range<usize>>,
}

/// A run of words that occurs more than once.
pub(super) struct Phrase {
    pub start: u32,
    pub len: u32,
    pub occurrences: u32,
    /// The longest phrase that begins this one.
    pub shorter: u32,
}

impl Phrase {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

pub(super) struct Repeats {
    pub phrases: Vec<Phrase>,
    /// For each word, the longest phrase that starts there.
    pub longest: Vec<u32>,
}

impl Text {
    pub fn new(charstrings: &[Vec<Token>]) -> Self {
        let size = charstrings.iter().map(|tokens| tokens.len() + 1).sum::<usize>() + 1;
        let (mut words, mut offsets) = (Vec::with_capacity(size), Vec::with_capacity(size));
        let (mut bytes, mut glyphs) = (Vec::with_capacity(size * 2), Vec::new());
        let mut long_words = Map::<Vec<u8>, u32>::default();
        for tokens in charstrings {
            let start = words.len();
            // Some readers look for `vsindex` only in the charstring itself.
            let fixed = if tokens.get(1) == Some(&Token::Operator(op::VSINDEX)) { 2 } else { 0 };
            for (index, word) in
                tokens.chunk_by(|_, next| matches!(next, Token::Mask(_))).enumerate()
            {
                let offset = bytes.len();
                word.iter().for_each(|token| token.write(&mut bytes));
                offsets.push(offset as u32);
                words.push(match bytes[offset..] {
                    _ if index < fixed => END,
                    [only] => 1 + u32::from(only),
                    [first, second] => 0x101 + u32::from(u16::from_be_bytes([first, second])),
                    ref long => match long_words.get(long) {
                        Some(&known) => known,
                        None => {
                            let id = 0x10101 + long_words.len() as u32;
                            long_words.insert(long.to_vec(), id);
                            id
                        }
                    },
                });
            }
            glyphs.push(start..words.len());
            words.push(END);
            offsets.push(bytes.len() as u32);
        }
        Self { words, offsets, bytes, glyphs }
    }

    pub fn bytes(&self, words: Range<usize>) -> &[u8] {
        &self.bytes[self.offsets[words.start] as usize..self.offsets[words.end] as usize]
    }

    pub fn size(&self, words: Range<usize>) -> u32 {
        self.offsets[words.end] - self.offsets[words.start]
    }

    pub fn ends_glyph(&self, words: Range<usize>) -> bool {
        self.words[words.end - 1] == 1 + u32::from(op::ENDCHAR)
    }

    /// The number of words that match from two places.
    fn common(&self, a: u32, b: u32) -> usize {
        let pairs = self.words[a as usize..].iter().zip(&self.words[b as usize..]);
        pairs.take(LONGEST_PHRASE).take_while(|(a, b)| a == b && **a != END).count()
    }

    /// Every place in the text, sorted by what follows it.
    fn suffixes(&self) -> Vec<u32> {
        let word = |at: usize| u64::from(self.words.get(at).copied().unwrap_or(END));
        let key = |at: usize| {
            let second = word(at + 1);
            (word(at) << 32 | second, if second == 0 { 0 } else { word(at + 2) as u32 }, at as u32)
        };
        let mut keyed: Vec<_> =
            (0..self.words.len()).filter(|&at| self.words[at] != END).map(key).collect();
        keyed.par_sort_unstable_by(|a, b| {
            (a.0, a.1).cmp(&(b.0, b.1)).then_with(|| {
                let common = self.common(a.2, b.2);
                let next = |at: u32| {
                    if common < LONGEST_PHRASE { self.words[at as usize + common] } else { END }
                };
                (next(a.2), a.2).cmp(&(next(b.2), b.2))
            })
        });
        keyed.into_iter().map(|(_, _, at)| at).collect()
    }

    /// The phrases that cannot be made longer without losing an occurrence: the inner nodes of the
    /// suffix tree, read off the sorted suffixes.
    pub fn repeats(&self) -> Repeats {
        let suffixes = self.suffixes();
        let shared: Vec<u32> =
            suffixes.par_windows(2).map(|pair| self.common(pair[0], pair[1]) as u32).collect();
        let (mut phrases, mut longest) = (Vec::<Phrase>::new(), vec![NONE; self.words.len()]);
        // The phrases that the current suffix starts with, and the rank of their first suffix.
        let mut open = Vec::<(u32, u32)>::new();
        for (rank, &start) in suffixes.iter().enumerate() {
            let len = shared.get(rank).copied().unwrap_or(0);
            let mut own = open.last().map_or(NONE, |top| top.0);
            let (mut first, mut closed) = (rank as u32, None);
            while let Some((id, since)) = open.pop_if(|top| phrases[top.0 as usize].len > len) {
                phrases[id as usize].occurrences = rank as u32 + 1 - since;
                (first, closed) = (since, Some(id));
            }
            let shorter = open.last().map_or(NONE, |top| top.0);
            if phrases.get(shorter as usize).map_or(0, |phrase| phrase.len) < len {
                let id = phrases.len() as u32;
                phrases.push(Phrase { start, len, occurrences: 0, shorter });
                open.push((id, first));
                match closed {
                    Some(longer) => phrases[longer as usize].shorter = id,
                    None => own = id,
                }
            }
            longest[start as usize] = own;
        }
        Repeats { phrases, longest }
    }
}

impl Repeats {
    /// Keeps some phrases, and renumbers them from the shortest to the longest. Returns the former
    /// number of each.
    pub fn retain(&mut self, keep: impl Fn(usize, &Phrase) -> bool) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.phrases.len()).collect();
        order.sort_by_key(|&id| self.phrases[id].len);
        // A phrase that goes is replaced by the longest one that stays and begins it.
        let mut renumbered = vec![NONE; self.phrases.len()];
        let (mut kept, mut former) = (Vec::new(), Vec::new());
        for id in order {
            let phrase = &self.phrases[id];
            let shorter = renumbered.get(phrase.shorter as usize).copied().unwrap_or(NONE);
            renumbered[id] = shorter;
            if keep(id, phrase) {
                renumbered[id] = kept.len() as u32;
                kept.push(Phrase { shorter, ..*phrase });
                former.push(id);
            }
        }
        for id in &mut self.longest {
            *id = renumbered.get(*id as usize).copied().unwrap_or(NONE);
        }
        self.phrases = kept;
        former
    }
}
