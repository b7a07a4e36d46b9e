//! `boxfilt-gpu devices`.

use boxfilt_gpu::front_end::machine::{ADAPTER_VARIABLE, DRIVER_ADVICE};
use clap::Args;
use serde::Serialize;
use serde_json::json;

use crate::command::failure::Outcome;
use crate::command::output::{Notes, print};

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

impl From<&boxfilt_gpu::Adapter> for Adapter {
    fn from(a: &boxfilt_gpu::Adapter) -> Self {
        Self { name: a.name().into(), api: a.api().into(), driver: a.driver().into(), software: a.is_software() }
    }
}

/// Best first.
pub fn adapters() -> Vec<Adapter> {
    #[cfg(feature = "gpu")]
    return boxfilt_gpu::adapters().iter().map(Adapter::from).collect();
    #[cfg(not(feature = "gpu"))]
    Vec::new()
}

impl Devices {
    pub fn execute(self) -> Outcome {
        let adapters = adapters();
        let wanted = std::env::var(ADAPTER_VARIABLE).unwrap_or_default();
        let first = adapters.iter().find(|adapter| adapter.name.to_lowercase().contains(&wanted.to_lowercase()));
        let auto = first.filter(|adapter| !adapter.software).map(|adapter| &adapter.name);
        print(|out| {
            if self.json {
                return Ok(writeln!(
                    out,
                    "{}",
                    json!({"format": "boxfilt.devices/1", "version": env!("CARGO_PKG_VERSION"), "adapters": adapters, "auto": auto})
                )?);
            }
            adapters.iter().enumerate().try_for_each(|(index, adapter)| writeln!(out, "{index}: {adapter}"))?;
            match first {
                Some(first) => writeln!(out, "--backend gpu uses {}, unless --adapter says otherwise", first.name)?,
                None if adapters.is_empty() => writeln!(out, "no GPU adapter was found")?,
                None => writeln!(out, "no adapter matches {ADAPTER_VARIABLE}={wanted}")?,
            }
            match auto {
                Some(name) => {
                    writeln!(out, "--backend auto uses {name} for long jobs that it does faster than the CPU")?
                }
                None => writeln!(out, "--backend auto uses the CPU")?,
            }
            if adapters.iter().all(|adapter| adapter.software) {
                writeln!(out, "{DRIVER_ADVICE}")?;
            }
            Ok(())
        })
    }
}
