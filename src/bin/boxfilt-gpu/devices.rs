//! `boxfilt-gpu devices`.

use clap::Args;
use serde::Serialize;
use serde_json::json;

use crate::failure::Outcome;
use crate::output::{Notes, print};

/// List the GPU adapters, and the one that `auto` would use
#[derive(Args)]
pub struct Devices {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    _notes: Notes,
}

#[derive(Serialize)]
pub struct Adapter {
    pub name: String,
    api: String,
    driver: String,
    pub software: bool,
}

impl std::fmt::Display for Adapter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let kind = if self.software { "software: exact, but its times are not GPU times" } else { "hardware" };
        write!(f, "{} ({}, {}; {kind})", self.name, self.api, self.driver)
    }
}

/// Best first.
pub fn adapters() -> Vec<Adapter> {
    #[cfg(feature = "gpu")]
    return (boxfilt_gpu::adapters().iter())
        .map(|a| Adapter {
            name: a.name().into(),
            api: a.api().into(),
            driver: a.driver().into(),
            software: a.is_software(),
        })
        .collect();
    #[cfg(not(feature = "gpu"))]
    Vec::new()
}

impl Devices {
    pub fn execute(self) -> Outcome {
        let adapters = adapters();
        let auto = adapters.first().filter(|adapter| !adapter.software).map(|adapter| &adapter.name);
        print(|out| {
            if self.json {
                return Ok(writeln!(
                    out,
                    "{}",
                    json!({"format": "boxfilt.devices/1", "adapters": adapters, "auto": auto})
                )?);
            }
            adapters.iter().enumerate().try_for_each(|(index, adapter)| writeln!(out, "{index}: {adapter}"))?;
            match adapters.first() {
                Some(first) => writeln!(out, "--backend gpu uses {}", first.name)?,
                None => writeln!(out, "no GPU adapter was found; one needs a Vulkan, Metal or DirectX 12 driver")?,
            }
            Ok(match auto {
                Some(name) => writeln!(out, "--backend auto uses {name} for large jobs, and the CPU for the rest"),
                None => writeln!(out, "--backend auto uses the CPU"),
            }?)
        })
    }
}
