//! Writers for a shape.
