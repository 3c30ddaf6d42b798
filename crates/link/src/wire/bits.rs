//! Fields that do not end on byte boundaries, most significant bit first.

/// Packs fields into bytes. The last byte is padded with zeros.
#[derive(Default)]
pub(super) struct Writer {
    bytes: Vec<u8>,
    bits: usize,
}

impl Writer {
    /// Appends the low `width` bits of `value`.
    pub(super) fn put(&mut self, width: u32, value: impl Into<u64>) {
        let value = value.into();
        for place in (0..width).rev() {
            if self.bits.is_multiple_of(8) {
                self.bytes.push(0);
            }
            self.bytes[self.bits / 8] |= u8::from(value >> place & 1 == 1) << (7 - self.bits % 8);
            self.bits += 1;
        }
    }

    /// Appends the index of `value` in the table of its codes.
    pub(super) fn put_code<T: PartialEq>(&mut self, width: u32, codes: &[T], value: T) {
        self.put(width, codes.iter().take_while(|code| **code != value).count() as u64);
    }

    pub(super) fn finish(self) -> Vec<u8> {
        self.bytes
    }
}

/// Unpacks what a [`Writer`] packed. Every method gives `None` for bytes that it could not have.
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    bits: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, bits: 0 }
    }

    pub(super) fn take<T: TryFrom<u64>>(&mut self, width: u32) -> Option<T> {
        let mut value = 0;
        for _ in 0..width {
            value =
                value << 1 | u64::from(self.bytes.get(self.bits / 8)? >> (7 - self.bits % 8) & 1);
            self.bits += 1;
        }
        value.try_into().ok()
    }

    pub(super) fn take_flag(&mut self) -> Option<bool> {
        self.take::<u8>(1).map(|bit| bit == 1)
    }

    pub(super) fn take_code<T: Copy>(&mut self, width: u32, codes: &[T]) -> Option<T> {
        codes.get(self.take::<usize>(width)?).copied()
    }

    /// The bytes after the padding.
    pub(super) fn finish(mut self) -> Option<&'a [u8]> {
        let padding = self.bits.next_multiple_of(8) - self.bits;
        (self.take::<u8>(padding as u32)? == 0).then(|| &self.bytes[self.bits / 8..])
    }
}
