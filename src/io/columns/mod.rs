//! Deciding which columns are coordinates. Text tables, sheets, Parquet and arrays all follow these rules.

mod looks;
mod profile;
mod select;

pub(super) use self::profile::{Content, Profile, SAMPLED_ROWS};
pub(super) use self::select::{Role, Rule, Selection, declare_groups, named_axes, named_position, suspects};
