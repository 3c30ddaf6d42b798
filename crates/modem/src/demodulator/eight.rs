//! Eight numbers that are worked on together. The compiler turns each operation into SIMD instructions.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, MulAssign, Sub, SubAssign};

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(super) struct Eight(pub(super) [f32; 8]);

/// For each of eight, all ones or all zeros.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Mask([u32; 8]);

impl Eight {
    #[inline]
    pub(super) const fn splat(value: f32) -> Self {
        Self([value; 8])
    }

    #[inline]
    pub(super) fn sqrt(self) -> Self {
        Self(from_fn(|lane| self.0[lane].sqrt()))
    }

    /// Each, held to within `limit` of zero.
    #[inline]
    pub(super) fn within(self, limit: f32) -> Self {
        Self(from_fn(|lane| self.0[lane].clamp(-limit, limit)))
    }

    #[inline]
    pub(super) fn sum(self) -> f32 {
        let halves: [f32; 4] = from_fn(|lane| self.0[lane] + self.0[lane + 4]);
        (halves[0] + halves[2]) + (halves[1] + halves[3])
    }

    #[inline]
    pub(super) fn exceeds(self, other: Self) -> Mask {
        Mask(from_fn(|lane| if self.0[lane] > other.0[lane] { u32::MAX } else { 0 }))
    }

    #[inline]
    pub(super) fn equals(self, value: f32) -> Mask {
        Mask(from_fn(|lane| if self.0[lane] == value { u32::MAX } else { 0 }))
    }
}

impl Mask {
    /// It works on the bits, so that there is no branch to mispredict.
    #[inline]
    pub(super) fn select(self, if_set: Eight, if_clear: Eight) -> Eight {
        Eight(from_fn(|lane| {
            let mask = self.0[lane];
            f32::from_bits(if_set.0[lane].to_bits() & mask | if_clear.0[lane].to_bits() & !mask)
        }))
    }

    /// One bit for each, with the first the lowest.
    #[inline]
    pub(super) fn bits(self) -> u8 {
        (0..8).fold(0, |bits, lane| bits | self.0[lane] & 1 << lane) as u8
    }
}

macro_rules! operator {
    ($Trait:ident, $method:ident, $Assign:ident, $assign:ident) => {
        impl $Trait for Eight {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }

        impl $Assign for Eight {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    };
}

operator!(Add, add, AddAssign, add_assign);
operator!(Sub, sub, SubAssign, sub_assign);
operator!(Mul, mul, MulAssign, mul_assign);
