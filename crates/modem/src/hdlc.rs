//! HDLC: flags, bit stuffing, the frame check sequence and NRZI.

use crc::{CRC_16_IBM_SDLC, Crc};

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
