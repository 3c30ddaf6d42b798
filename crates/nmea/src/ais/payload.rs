//! A message's bits, six to a byte as they travel.

use arrayvec::ArrayVec;

use super::layout::Field;

/// Type 5, the longest message that is read or written, has 424 bits.
const MAX_SIXBITS: usize = 71;

pub(crate) struct Payload(ArrayVec<u8, MAX_SIXBITS>);

impl Payload {
    /// `None` if a character is not in the armour's alphabet. Keeps as much as is ever read.
    pub(crate) fn from_armour(armoured: &[u8]) -> Option<Self> {
        let sixbit = |character: &u8| match character {
            b'0'..=b'W' => Some(character - b'0'),
            b'`'..=b'w' => Some(character - b'0' - 8),
            _ => None,
        };
        armoured.iter().take(MAX_SIXBITS).map(sixbit).collect::<Option<_>>().map(Self)
    }

    pub(crate) fn zeroed(bits: usize) -> Self {
        Self(std::iter::repeat_n(0, bits.div_ceil(6).min(MAX_SIXBITS)).collect())
    }

    pub(crate) fn to_armour(&self) -> String {
        let character = |&sixbit: &u8| char::from(b'0' + sixbit + if sixbit < 40 { 0 } else { 8 });
        self.0.iter().map(character).collect()
    }

    /// `None` if the message ends before the field does.
    pub(crate) fn get(&self, Field(start, width): Field) -> Option<u32> {
        let end = start + width;
        let sixbits = self.0.get(start / 6..end.div_ceil(6))?;
        let window = sixbits.iter().fold(0_u64, |window, &sixbit| window << 6 | u64::from(sixbit));
        Some((window >> (end.next_multiple_of(6) - end) & ((1 << width) - 1)) as u32)
    }

    pub(crate) fn signed(&self, field @ Field(_, width): Field) -> Option<i32> {
        let spare = 32 - width;
        Some((self.get(field)? << spare).cast_signed() >> spare)
    }

    /// As much of the text at `start` as the message holds, with its padding.
    pub(crate) fn text(&self, start: usize, chars: usize) -> String {
        let codes = (0..chars).map_while(|index| self.get(Field(start + 6 * index, 6)));
        codes.map(|code| char::from(code as u8 + if code < 32 { 64 } else { 0 })).collect()
    }

    /// Writes the low bits of `value` into a field that is still zero.
    pub(crate) fn set(&mut self, Field(start, width): Field, value: i64) {
        for (place, bit) in (start..start + width).rev().enumerate() {
            if let Some(sixbit) = self.0.get_mut(bit / 6) {
                *sixbit |= u8::from(value >> place & 1 == 1) << (5 - bit % 6);
            }
        }
    }

    /// Writes text in capitals, with `?` for what AIS cannot spell.
    pub(crate) fn set_text(&mut self, start: usize, chars: usize, text: &str) {
        for (index, character) in text.chars().take(chars).enumerate() {
            let code = match character.to_ascii_uppercase() {
                known @ (' '..='?' | 'A'..='_') => u32::from(known),
                _ => u32::from('?'),
            };
            self.set(Field(start + 6 * index, 6), code.into());
        }
    }
}
