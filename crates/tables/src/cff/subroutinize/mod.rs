//! Moves what charstrings repeat into subroutines.
//!
//! Every repeated phrase is a candidate with a price: the cost of a call, plus a share of its own
//! size that falls as more callers use it. Each glyph and each candidate picks its cheapest calls,
//! in parallel. Over a few rounds prices settle, and candidates that do not pay are dropped.

mod text;

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use self::text::{Repeats, Text};
use super::token::{CALL_DEPTH, bias};
use super::{Token, Version, op};

/// Rounds in which a candidate's size is shared among its callers.
const BIDDING_ROUNDS: usize = 2;
/// Rounds at the true cost of a call, after which whatever is still called stays.
const SETTLING_ROUNDS: usize = 2;
/// The numbers that take one byte, in one INDEX.
const SHORT_NUMBERS: usize = 215;
/// The numbers that take up to two.
const MEDIUM_NUMBERS: usize = 2263;
/// Below the format's 65,535, which some readers refuse.
const MOST_SUBROUTINES: usize = 32_000;

pub(super) struct Packed {
    pub charstrings: Vec<Vec<u8>>,
    /// Global, then local.
    pub subrs: [Vec<Vec<u8>>; 2],
}

/// The calls that a charstring or subroutine makes: for each, where it starts and its phrase.
#[derive(Clone, Default)]
struct Parse {
    calls: Vec<(u32, u32)>,
}

struct Market<'a> {
    text: &'a Text,
    repeats: Repeats,
    version: Version,
    indexes: usize,
    /// The expected number of calls to each phrase.
    demand: Vec<f32>,
    /// The size of each phrase with its own calls in place.
    sizes: Vec<f32>,
}

struct Outcome {
    glyphs: Vec<Parse>,
    bodies: Vec<Parse>,
    uses: Vec<u32>,
}

pub(super) fn subroutinize(
    charstrings: &[Vec<Token>],
    version: Version,
    use_local: bool,
) -> Packed {
    let text = Text::new(charstrings);
    let repeats = text.repeats();
    let demand = repeats.phrases.iter().map(|phrase| phrase.occurrences as f32).collect();
    let sizes = repeats.phrases.iter().map(|phrase| text.size(phrase.range()) as f32).collect();
    let mut market = Market {
        text: &text,
        repeats,
        version,
        indexes: 1 + usize::from(use_local),
        demand,
        sizes,
    };
    market.retain(|market, id| market.gain(id, market.demand[id], 2.0) > 0.0);
    for round in 0..BIDDING_ROUNDS {
        market.bid(round);
    }
    let mut round = 0;
    loop {
        let costs = market.call_costs();
        let outcome = market.parse_all(&costs);
        market.record(&outcome, &costs, 1.0);
        let heights = market.heights(&outcome);
        let ranks = ranks(&market.demand);
        let is_allowed = |id: usize| {
            heights[id] != CALL_DEPTH && (outcome.uses[id] == 0 || ranks[id] < MOST_SUBROUTINES)
        };
        round += 1;
        if round >= SETTLING_ROUNDS && (0..heights.len()).all(is_allowed) {
            return market.pack(&outcome);
        }
        market.retain(|market, id| {
            is_allowed(id) && market.gain(id, market.demand[id], costs[id]) > 0.0
        });
    }
}

/// The place of each phrase when the most used comes first.
fn ranks(demand: &[f32]) -> Vec<usize> {
    let mut order: Vec<_> = (0..demand.len()).collect();
    // The bits of positive floats sort as the floats do.
    order.sort_by_key(|&id| Reverse(demand[id].to_bits()));
    let mut ranks = vec![0; demand.len()];
    order.into_iter().enumerate().for_each(|(rank, id)| ranks[id] = rank);
    ranks
}

impl Market<'_> {
    fn needs_return(&self, id: usize) -> bool {
        self.version == Version::Cff && !self.text.ends_glyph(self.repeats.phrases[id].range())
    }

    /// The bytes that a phrase takes as a subroutine, with its offset in the INDEX.
    fn upkeep(&self, id: usize) -> f32 {
        self.sizes[id] + if self.needs_return(id) { 3.0 } else { 2.0 }
    }

    /// The bytes saved by making a phrase a subroutine.
    fn gain(&self, id: usize, uses: f32, call_cost: f32) -> f32 {
        uses * (self.sizes[id] - call_cost) - self.upkeep(id)
    }

    fn retain(&mut self, keep: impl Fn(&Self, usize) -> bool) {
        let kept: Vec<_> = (0..self.sizes.len()).map(|id| keep(self, id)).collect();
        let former = self.repeats.retain(|id, _| kept[id]);
        self.demand = former.iter().map(|&id| self.demand[id]).collect();
        self.sizes = former.iter().map(|&id| self.sizes[id]).collect();
    }

    fn call_costs(&self) -> Vec<f32> {
        let cost = |rank: usize| match rank / self.indexes {
            ..SHORT_NUMBERS => 2.0,
            SHORT_NUMBERS..MEDIUM_NUMBERS => 3.0,
            _ => 4.0,
        };
        ranks(&self.demand).into_iter().map(cost).collect()
    }

    fn bid(&mut self, round: usize) {
        // At first the demand counts overlapping occurrences, so its ranks mean little.
        let costs = if round == 0 { vec![2.5; self.sizes.len()] } else { self.call_costs() };
        let price = |id: usize| costs[id] + self.upkeep(id) / self.demand[id].max(0.01);
        let outcome = self.parse_all(&(0..costs.len()).map(price).collect::<Vec<_>>());
        let is_last = round + 1 == BIDDING_ROUNDS;
        self.record(&outcome, &costs, if is_last { 1.0 } else { 0.8 });
        self.retain(|market, id| market.demand[id] > if is_last { 1.0 } else { 0.5 });
    }

    /// Moves the demand for each phrase toward its use by `weight`, and notes its size.
    fn record(&mut self, outcome: &Outcome, costs: &[f32], weight: f32) {
        for (id, body) in outcome.bodies.iter().enumerate() {
            self.demand[id] += weight * (outcome.uses[id] as f32 - self.demand[id]);
            if outcome.uses[id] > 0 {
                let size = |id: usize| self.text.size(self.repeats.phrases[id].range()) as f32;
                let saved = body
                    .calls
                    .iter()
                    .map(|&(_, callee)| size(callee as usize) - costs[callee as usize]);
                self.sizes[id] = size(id) - saved.sum::<f32>();
            }
        }
    }

    /// Parses the glyphs, then the phrases that they call, and so on down.
    fn parse_all(&self, prices: &[f32]) -> Outcome {
        let parse = |scratch: &mut Vec<_>, words: Range<usize>, most| {
            self.parse(words, most, prices, scratch)
        };
        let glyphs = self.text.glyphs.par_iter().with_min_len(16);
        let glyphs: Vec<_> = glyphs
            .map_init(Vec::new, |scratch, words| parse(scratch, words.clone(), u32::MAX))
            .collect();
        let (mut bodies, mut uses) = (vec![Parse::default(); prices.len()], vec![0; prices.len()]);
        let mut newly_called = |parses: &[Parse]| -> Vec<usize> {
            let callees = parses.iter().flat_map(|parse| &parse.calls).map(|call| call.1 as usize);
            let count = |&id: &usize| {
                uses[id] += 1;
                uses[id] == 1
            };
            callees.filter(count).collect()
        };
        let mut wave = newly_called(&glyphs);
        while !wave.is_empty() {
            let phrases = wave.par_iter().with_min_len(64).map(|&id| &self.repeats.phrases[id]);
            let parses: Vec<_> = phrases
                .map_init(Vec::new, |scratch, p| parse(scratch, p.range(), p.len - 1))
                .collect();
            let next = newly_called(&parses);
            wave.iter().zip(parses).for_each(|(&id, parse)| bodies[id] = parse);
            wave = next;
        }
        Outcome { glyphs, bodies, uses }
    }

    /// The cheapest way to write some words with calls to phrases of at most `most` words.
    fn parse(
        &self,
        words: Range<usize>,
        most: u32,
        prices: &[f32],
        best: &mut Vec<(f32, u32)>,
    ) -> Parse {
        best.clear();
        best.resize(words.len() + 1, (0.0, text::NONE));
        for (index, at) in words.clone().enumerate().rev() {
            let mut choice = (self.text.size(at..at + 1) as f32 + best[index + 1].0, text::NONE);
            let (mut id, room) = (self.repeats.longest[at], most.min((words.end - at) as u32));
            while let Some(phrase) = self.repeats.phrases.get(id as usize) {
                if phrase.len <= room {
                    let cost = prices[id as usize] + best[index + phrase.len as usize].0;
                    if cost < choice.0 {
                        choice = (cost, id);
                    }
                }
                id = phrase.shorter;
            }
            best[index] = choice;
        }
        let (mut calls, mut index) = (Vec::new(), 0);
        while index < words.len() {
            let id = best[index].1;
            let phrase = self.repeats.phrases.get(id as usize);
            calls.extend(phrase.map(|_| ((words.start + index) as u32, id)));
            index += phrase.map_or(1, |phrase| phrase.len as usize);
        }
        Parse { calls }
    }

    /// The levels of calls that each phrase starts, itself included.
    fn heights(&self, outcome: &Outcome) -> Vec<usize> {
        let mut heights = Vec::<usize>::with_capacity(outcome.bodies.len());
        for body in &outcome.bodies {
            let below = body.calls.iter().map(|call| heights[call.1 as usize]).max();
            heights.push(1 + below.unwrap_or(0) % CALL_DEPTH);
        }
        heights
    }

    fn pack(&self, outcome: &Outcome) -> Packed {
        let mut used: Vec<_> = (0..outcome.uses.len()).filter(|&id| outcome.uses[id] > 0).collect();
        used.sort_by_key(|&id| Reverse(outcome.uses[id]));
        let mut members = [Vec::new(), Vec::new()];
        let mut calls = vec![[Token::Mask(0); 2]; outcome.uses.len()];
        for (index, operator) in
            [op::CALLGSUBR, op::CALLSUBR].into_iter().enumerate().take(self.indexes)
        {
            let own: Vec<_> = used.iter().skip(index).step_by(self.indexes).collect();
            let number = |slot: usize| slot as i32 - bias(own.len());
            let mut slots: Vec<_> = (0..own.len()).collect();
            slots.sort_by_key(|&slot| number(slot).abs());
            members[index] = vec![0; own.len()];
            for (&&id, slot) in own.iter().zip(slots) {
                members[index][slot] = id;
                calls[id] = [Token::Number(number(slot).into()), Token::Operator(operator)];
            }
        }
        let write = |words: Range<usize>, parse: &Parse| {
            let (mut out, mut from) = (Vec::new(), words.start);
            for &(at, id) in &parse.calls {
                out.extend(self.text.bytes(from..at as usize));
                calls[id as usize].iter().for_each(|token| token.write(&mut out));
                from = (at + self.repeats.phrases[id as usize].len) as usize;
            }
            out.extend(self.text.bytes(from..words.end));
            out
        };
        let subr = |id: usize| {
            let mut code = write(self.repeats.phrases[id].range(), &outcome.bodies[id]);
            code.extend(self.needs_return(id).then_some(op::RETURN as u8));
            code
        };
        Packed {
            charstrings: self
                .text
                .glyphs
                .iter()
                .cloned()
                .zip(&outcome.glyphs)
                .map(|(w, parse)| write(w, parse))
                .collect(),
            subrs: members.map(|ids| ids.into_iter().map(subr).collect()),
        }
    }
}
