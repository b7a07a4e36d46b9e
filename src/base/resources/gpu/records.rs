//! The data that the host and the shaders share. Each record is declared once, for both languages.
//!
//! WGSL aligns a `Vec3` to 16 bytes, so a scalar follows each one, and a record that holds one has whole vectors.

use bytemuck::{Pod, Zeroable};

/// A type that both languages have.
pub(crate) trait Wgsl {
    fn name() -> String;
}

#[repr(transparent)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(crate) struct Atomic(pub i32);

#[repr(transparent)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(crate) struct Vec3(pub [i32; 3]);

impl Vec3 {
    /// The lower and the upper faces of a box, with zeros on the axes that it lacks.
    pub fn sides(faces: &[i32]) -> (Self, Self) {
        let side = |faces: &[i32]| Self(std::array::from_fn(|axis| faces.get(axis).copied().unwrap_or(0)));
        let (lower, upper) = faces.split_at(faces.len() / 2);
        (side(lower), side(upper))
    }
}

macro_rules! spelled {
    ($($rust:ty => $wgsl:expr,)+) => {
        $(impl Wgsl for $rust {
            fn name() -> String {
                $wgsl.to_owned()
            }
        })+
    };
}

spelled! {
    i32 => "i32",
    Atomic => "atomic<i32>",
    Vec3 => "vec3<i32>",
}

impl<T: Wgsl, const N: usize> Wgsl for [T; N] {
    fn name() -> String {
        format!("array<{}, {N}>", T::name())
    }
}

/// Declares records, with `declarations` and `layouts` for them. `Wgsl` must be in scope.
macro_rules! records {
    ($($(#[$about:meta])* $record:ident { $($(#[$doc:meta])* $field:ident: $kind:ty,)+ })+) => {
        $(
            $(#[$about])*
            #[repr(C)]
            #[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
            pub(crate) struct $record {
                $($(#[$doc])* pub $field: $kind,)+
            }

            impl Wgsl for $record {
                fn name() -> String {
                    stringify!($record).to_owned()
                }
            }
        )+

        /// Every record, in WGSL.
        pub(crate) fn declarations() -> String {
            let record = |name: &str, fields: &[(&str, String)]| {
                let fields: String = fields.iter().map(|(field, kind)| format!("{field}: {kind}, ")).collect();
                format!("struct {name} {{ {fields}}}\n")
            };
            [$(record(stringify!($record), &[$((stringify!($field), <$kind>::name())),+])),+].concat()
        }

        /// Each record's name and the offsets of its fields, and then its size.
        #[cfg(test)]
        pub(crate) fn layouts() -> Vec<(&'static str, Vec<usize>)> {
            vec![$((stringify!($record), vec![$(std::mem::offset_of!($record, $field),)+ size_of::<$record>()])),+]
        }
    };
}
pub(crate) use records;

records! {
    /// What every dispatch is told, before its kernel's parameters.
    Launch {
        /// Its position in its submission.
        number: i32,
        /// The workgroups with work to do, and the rows that they are launched in.
        groups: i32,
        rows: i32,
        /// Always 2, but no compiler can know that.
        two: i32,
    }
    /// The counts of one submission.
    Tally {
        /// The reads, in units of 64, that are left. No long work starts once they are spent.
        allowance: Atomic,
        solves: Atomic,
        /// Tells this submission's reply from an earlier one's, and from none.
        serial: i32,
    }
    /// The workgroups of an indirect dispatch, and the entries queued for it.
    Size {
        x: Atomic,
        y: i32,
        z: i32,
        entries: Atomic,
    }
}

/// The 32-bit words of a record.
pub(crate) const fn words<T>() -> usize {
    size_of::<T>() / 4
}
