//! Binary numbers, as arrays, meshes and scans store them.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
}

#[derive(Clone, Copy)]
pub(super) struct Scalar {
    kind: Kind,
    size: usize,
    big_endian: bool,
}

impl Scalar {
    pub(super) fn new(kind: Kind, size: usize, big_endian: bool) -> Option<Self> {
        (matches!(size, 2 | 4 | 8) || (size == 1 && kind != Kind::Float)).then_some(Self { kind, size, big_endian })
    }

    /// A number of 32 bits.
    pub(super) fn word(kind: Kind, big_endian: bool) -> Self {
        Self { kind, size: 4, big_endian }
    }

    pub(super) fn size(self) -> usize {
        self.size
    }

    /// The numbers that `bytes` holds one after another.
    pub(super) fn each(self, bytes: &[u8]) -> impl Iterator<Item = f64> {
        (0..bytes.len() / self.size).map(move |at| self.read(&bytes[at * self.size..]))
    }

    /// Adds them to `values`. The types that cameras and NumPy write have loops of their own, which are several times faster.
    pub(super) fn append(self, bytes: &[u8], values: &mut Vec<f64>) {
        match (self.kind, self.size, self.big_endian) {
            (Kind::Unsigned, 1, _) => values.extend(bytes.iter().map(|&byte| f64::from(byte))),
            (Kind::Unsigned, 2, false) => {
                values.extend(bytes.as_chunks().0.iter().map(|&x| f64::from(u16::from_le_bytes(x))))
            }
            (Kind::Float, 4, false) => {
                values.extend(bytes.as_chunks().0.iter().map(|&x| f64::from(f32::from_le_bytes(x))))
            }
            (Kind::Float, 8, false) => values.extend(bytes.as_chunks().0.iter().map(|&x| f64::from_le_bytes(x))),
            _ => values.extend(self.each(bytes)),
        }
    }

    /// The number at the start of `bytes`, which must hold one.
    #[inline]
    pub(super) fn read(self, bytes: &[u8]) -> f64 {
        let spare = 64 - 8 * self.size as u32;
        // One wide load is several times faster than a copy of variable length.
        let word = bytes.first_chunk().copied().unwrap_or_else(|| {
            let mut word = [0; 8];
            word[..bytes.len()].copy_from_slice(bytes);
            word
        });
        let high = if self.big_endian { u64::from_be_bytes(word) } else { u64::from_le_bytes(word) << spare };
        let bits = high >> spare;
        match (self.kind, self.size) {
            (Kind::Unsigned, _) => bits as f64,
            (Kind::Signed, _) => (high as i64 >> spare) as f64,
            (Kind::Float, 8) => f64::from_bits(bits),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => half(bits as u16),
        }
    }
}

fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let size = match exponent {
        0 => fraction / f64::from(1 << 24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1 << exponent) / f64::from(1 << 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}
