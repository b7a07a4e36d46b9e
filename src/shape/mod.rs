//! The pieces, loops and voids of a cloud, found without tuning.
