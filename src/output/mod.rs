//! Pages, figures and files. Results know nothing of them.

pub(crate) mod export;
pub(crate) mod report;
