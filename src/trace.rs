//! Closed curves through the dense points of a loop.
