//! Symbols to frames, weighing the detector's doubts.
//!
//! Beside the plain reading of the symbols run a few rivals, which each take the other side of a
//! close call, and the check sequence picks among them. Every reading tried is a chance for a wrong
//! frame to pass those 16 bits, so only readings that are fairly likely to be right are believed,
//! and a rival's must also start with AX.25 addresses. The link's authentication rejects any wrong
//! frame that still passes.

use super::symbol::{Doubt, Symbol};
use crate::ax25::split_addresses;
use crate::hdlc::{Boundary, Deframer};

const MAX_RIVALS: usize = 8;
/// A rival is dropped once the negative log of its probability passes this.
const MAX_RIVAL_COST: f32 = 4.5;
/// The plain reading is believed up to this cost for each symbol of its frame.
const MAX_COST_PER_SYMBOL: f32 = 0.04;
/// How long a new rival has to find an opening flag that the plain reading missed.
const GRACE_SYMBOLS: u8 = 12;

#[derive(Clone, Debug, Default)]
struct Reading {
    deframer: Deframer,
    /// The negative log of the probability that this reading of the frame is right so far.
    cost: f32,
    /// The coming symbols that this reading takes for the other tone, the next in the low bit.
    flips: u16,
    /// How many more symbols it is kept for while it is outside any frame.
    grace_symbols: u8,
}

impl Reading {
    fn push(&mut self, tone: bool) -> Option<Boundary> {
        let flip = self.flips & 1 == 1;
        self.flips >>= 1;
        self.grace_symbols = self.grace_symbols.saturating_sub(1);
        self.deframer.push(tone ^ flip)
    }

    fn is_worth_keeping(&self) -> bool {
        self.cost <= MAX_RIVAL_COST && (self.deframer.is_open() || self.grace_symbols > 0)
    }
}

#[derive(Debug, Default)]
pub(super) struct Framer {
    plain: Reading,
    /// Likeliest first.
    rivals: Vec<Reading>,
}

impl Framer {
    pub(super) fn push(&mut self, symbol: Symbol) -> Option<Vec<u8>> {
        if let Some(doubt) = symbol.doubt {
            self.fork(doubt);
        }
        let boundary = self.plain.push(symbol.tone);
        let plain_saw_flag = boundary.is_some();
        let mut found = match boundary {
            Some(Boundary::Frame(frame)) if is_credible(&frame, self.plain.cost) => Some(frame),
            _ => None,
        };
        if plain_saw_flag || !self.plain.deframer.is_open() {
            self.plain.cost = 0.0;
        }
        self.rivals.retain_mut(|rival| match rival.push(symbol.tone) {
            Some(Boundary::Frame(frame)) if split_addresses(&frame).is_ok() => {
                found.get_or_insert(frame);
                false
            }
            // From a flag that both saw, the rival would only repeat the plain reading.
            Some(_) if plain_saw_flag => false,
            _ => rival.is_worth_keeping(),
        });
        if found.is_some() {
            self.rivals.clear();
        }
        found
    }

    fn fork(&mut self, doubt: Doubt) {
        let cost_of_agreeing = (-doubt.log_odds).exp().ln_1p();
        self.plain.cost += cost_of_agreeing;
        self.rivals.iter_mut().for_each(|rival| rival.cost += cost_of_agreeing);
        if doubt.flips == 0 {
            return;
        }
        let forks: Vec<_> = std::iter::once(&self.plain)
            .chain(&self.rivals)
            .filter(|parent| parent.flips == 0 && parent.cost + doubt.log_odds <= MAX_RIVAL_COST)
            .map(|parent| Reading {
                deframer: parent.deframer.clone(),
                cost: parent.cost + doubt.log_odds,
                flips: doubt.flips,
                grace_symbols: GRACE_SYMBOLS,
            })
            .collect();
        self.rivals.extend(forks);
        self.rivals.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        self.rivals.truncate(MAX_RIVALS);
    }
}

fn is_credible(frame: &[u8], cost: f32) -> bool {
    cost <= MAX_COST_PER_SYMBOL * 8.0 * frame.len() as f32
}
