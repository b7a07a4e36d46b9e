//! Deciding which columns are coordinates. Text tables, sheets, Parquet and arrays all follow these rules.
//!
//! Names and the first rows decide most columns before the rest is read. A few show what they are only when whole.

mod looks;
mod profile;
mod select;
mod values;

pub(super) use self::profile::{Content, Profile, SAMPLED_ROWS};
pub(super) use self::select::{Role, Rule, Selection, declare_groups, is_axis, named_axes, named_position};
pub(super) use self::values::set_aside_by_values;
