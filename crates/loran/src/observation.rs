//! A reading matched to a chain, with the receiver's own flags honoured.

use arrayvec::ArrayVec;
use units::{MAX_TDS, Signal, Td};

use crate::FixError;
use crate::chain::{Chain, Secondary};

/// One TD, and the index of its secondary in the chain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Observation {
    pub(crate) secondary: usize,
    pub(crate) td: Td,
}

/// The TDs that a fix is made from.
#[derive(Debug)]
pub(crate) struct Observations<'a> {
    pub(crate) chain: &'a Chain,
    pub(crate) master: Signal,
    pub(crate) tds: ArrayVec<Observation, MAX_TDS>,
    /// Why any TD was left out.
    pub(crate) left_out: Vec<String>,
    /// A flag on a signal that the fix cannot do without.
    pub(crate) warning: Option<String>,
}

impl<'a> Observations<'a> {
    /// Takes each TD with the index of its secondary, if it has one.
    pub(crate) fn new(
        chain: &'a Chain,
        master: Signal,
        matched: impl Iterator<Item = (Option<usize>, Td)>,
    ) -> Result<Self, FixError> {
        let warning = describe_flag(master).map(|problem| format!("the master {problem}"));
        let mut this = Self { chain, master, tds: ArrayVec::new(), left_out: Vec::new(), warning };
        let mut stray_us = None;
        for (secondary, td) in matched.take(MAX_TDS) {
            match secondary {
                Some(_) if this.tds.iter().any(|seen| seen.td.us == td.us) => {}
                Some(secondary) => this.tds.push(Observation { secondary, td }),
                None => {
                    stray_us = Some(td.us);
                    this.left_out.push(format!("TD {} is out of range and was left out", td.us));
                }
            }
        }
        if !crosses(this.tds.iter()) {
            let out_of_range = |td_us| FixError::OutOfRange { gri: chain.gri, td_us };
            return Err(stray_us.map_or(FixError::TooFewTds, out_of_range));
        }
        this.leave_out_flagged(Signal::Blink);
        this.leave_out_flagged(Signal::Cycle);
        Ok(this)
    }

    /// Leaves out the TDs with this flag, as far as the others still make a fix.
    fn leave_out_flagged(&mut self, flag: Signal) {
        let Some(problem) = describe_flag(flag) else { return };
        for index in (0..self.tds.len()).rev() {
            if self.tds[index].td.signal != flag {
                continue;
            }
            let letter = self.secondary(index).letter;
            let others = self.tds[..index].iter().chain(&self.tds[index + 1..]);
            if crosses(others) {
                self.tds.remove(index);
                self.left_out.push(format!("{letter} {problem} and was left out"));
            } else {
                self.warning.get_or_insert_with(|| format!("{letter} {problem}"));
            }
        }
    }

    /// The secondary of the TD at `index`.
    pub(crate) fn secondary(&self, index: usize) -> &'a Secondary {
        &self.chain.secondaries[self.tds[index].secondary]
    }
}

/// What a flag says is wrong with a station, in an operator's words. `None` if its signal is usable.
pub(crate) fn describe_flag(signal: Signal) -> Option<&'static str> {
    match signal {
        Signal::Blink => Some("is blinking"),
        Signal::Cycle => Some("may be on the wrong cycle"),
        Signal::Valid | Signal::Low => None,
    }
}

/// Whether the TDs are of at least two secondaries.
fn crosses<'a>(mut tds: impl Iterator<Item = &'a Observation>) -> bool {
    tds.next().is_some_and(|first| tds.any(|other| other.secondary != first.secondary))
}
