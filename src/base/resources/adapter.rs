//! The description of an adapter, which results keep.

use std::fmt;

/// A GPU, or a program that stands in for one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adapter {
    pub(crate) name: String,
    pub(crate) api: String,
    pub(crate) driver: String,
    pub(crate) software: bool,
}

impl Adapter {
    /// The name that its driver gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `vulkan`, `metal` or `dx12`.
    pub fn api(&self) -> &str {
        &self.api
    }

    /// The driver's name and version.
    pub fn driver(&self) -> &str {
        &self.driver
    }

    /// Whether it runs on the CPU. Its results are exact, but its times say nothing about a GPU.
    pub fn is_software(&self) -> bool {
        self.software
    }
}

/// The name, and whether it is software.
impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, a {} adapter", self.name, if self.software { "software" } else { "hardware" })
    }
}
