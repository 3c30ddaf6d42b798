//! HDLC: flags, bit stuffing, the frame check sequence and NRZI.

use crc::{CRC_16_IBM_SDLC, Crc};

use crate::{MAX_FRAME_BYTES, MIN_FRAME_BYTES};

const FLAG: u8 = 0x7E;
pub(crate) const FLAG_BITS: usize = 8;
pub(crate) const CHECK_BYTES: usize = 2;
/// A zero follows this many ones, so that data never looks like a flag.
pub(crate) const ONES_BEFORE_STUFFING: usize = 5;

static CHECK: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_SDLC);

fn bits_of(byte: u8) -> impl Iterator<Item = bool> + Clone {
    (0..8).map(move |place| byte >> place & 1 == 1)
}

/// The bits of `frame` from its opening flag to its closing flag.
pub(crate) fn frame_bits(frame: &[u8]) -> Vec<bool> {
    let check = CHECK.checksum(frame).to_le_bytes();
    let mut bits: Vec<bool> = bits_of(FLAG).collect();
    let mut ones = 0;
    for bit in frame.iter().chain(&check).copied().flat_map(bits_of) {
        bits.push(bit);
        ones = if bit { ones + 1 } else { 0 };
        if ones == ONES_BEFORE_STUFFING {
            bits.push(false);
            ones = 0;
        }
    }
    bits.extend(bits_of(FLAG));
    bits
}

/// The tone of each symbol of a transmission, true for space. Flags fill the lead and the tail.
pub(crate) fn tones(frame: &[u8], lead_bits: usize, tail_bits: usize) -> Vec<bool> {
    let flags = bits_of(FLAG).cycle();
    // The lead starts part-way through a flag, so as to end on a whole one.
    let lead = flags.clone().skip(lead_bits.wrapping_neg() % FLAG_BITS).take(lead_bits);
    let bits = lead.chain(frame_bits(frame)).chain(flags.take(tail_bits));
    let mut tone = false;
    bits.map(|bit| {
        tone ^= !bit;
        tone
    })
    .collect()
}

/// Finds frames in a run of tones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deframer {
    last_tone: bool,
    ones: usize,
    /// Whether a flag has been seen, and no abort since.
    is_open: bool,
    byte: u8,
    bits_in_byte: usize,
    bytes: Vec<u8>,
}

/// What a tone completed.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Boundary {
    /// A flag that closed no good frame.
    Flag,
    /// A flag that closed this frame, whose check sequence is right.
    Frame(Vec<u8>),
}

impl Deframer {
    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn push(&mut self, tone: bool) -> Option<Boundary> {
        const FLAG_ONES: usize = ONES_BEFORE_STUFFING + 1;

        let bit = std::mem::replace(&mut self.last_tone, tone) == tone;
        let ones_before = self.ones;
        self.ones = if bit { ones_before.saturating_add(1) } else { 0 };
        match (ones_before, bit) {
            (ONES_BEFORE_STUFFING, false) => {}
            (FLAG_ONES, false) => return Some(self.close()),
            (FLAG_ONES, true) => self.abort(),
            _ if self.is_open => self.store(bit),
            _ => {}
        }
        None
    }

    fn store(&mut self, bit: bool) {
        self.byte = self.byte >> 1 | u8::from(bit) << 7;
        self.bits_in_byte += 1;
        if self.bits_in_byte == 8 {
            self.bits_in_byte = 0;
            self.bytes.push(self.byte);
            if self.bytes.len() > MAX_FRAME_BYTES + CHECK_BYTES {
                self.abort();
            }
        }
    }

    fn abort(&mut self) {
        self.is_open = false;
        self.bytes.clear();
    }

    fn close(&mut self) -> Boundary {
        // All but the last bit of the flag have been stored as if they were data.
        let is_whole_bytes = self.bits_in_byte == FLAG_BITS - 1;
        let boundary = match self.bytes.split_last_chunk::<CHECK_BYTES>() {
            Some((frame, check))
                if is_whole_bytes
                    && frame.len() >= MIN_FRAME_BYTES
                    && CHECK.checksum(frame).to_le_bytes() == *check =>
            {
                Boundary::Frame(frame.to_vec())
            }
            _ => Boundary::Flag,
        };
        self.is_open = true;
        self.bits_in_byte = 0;
        self.bytes.clear();
        boundary
    }
}
