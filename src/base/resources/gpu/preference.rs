//! The order in which adapters are tried.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::OnceLock;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::{Message, message};
use crate::base::options::machine::{ADAPTER, ADAPTER_VARIABLE, DRIVER_ADVICE};
use crate::base::resources::Adapter;

/// The positions of the adapters to try. `equals` of them, from the first, are as good as each other.
pub(super) fn order(adapters: &[Adapter], equals: usize, choice: Option<&str>) -> Result<Vec<usize>> {
    let variable = std::env::var(ADAPTER_VARIABLE).ok().filter(|name| !name.is_empty());
    ordered(adapters, equals, choice, variable.as_deref(), rank)
}

fn ordered(
    adapters: &[Adapter],
    equals: usize,
    choice: Option<&str>,
    variable: Option<&str>,
    rank: impl FnOnce() -> usize,
) -> Result<Vec<usize>> {
    if adapters.is_empty() {
        return Err(Error::new(ErrorKind::Gpu, format!("no GPU adapter was found ({DRIVER_ADVICE})")));
    }
    let mut order: Vec<usize> = (0..adapters.len()).collect();
    let (origin, wanted): (Message, _) = match (choice, variable) {
        (None, None) => return Ok(order),
        (Some("spread"), _) => {
            order[..equals].rotate_left(if equals > 1 { rank() % equals } else { 0 });
            return Ok(order);
        }
        (Some(choice), _) => (ADAPTER.at(choice).into(), choice),
        (None, Some(name)) => (format!("{ADAPTER_VARIABLE}={name}").into(), name),
    };
    // A larger number is a part of a name, such as 4090.
    match wanted.parse::<usize>() {
        Ok(position) if choice.is_some() && position < 100 => order.retain(|&other| other == position),
        _ => order.retain(|&position| adapters[position].name.to_lowercase().contains(&wanted.to_lowercase())),
    }
    if order.is_empty() {
        let names: Vec<_> =
            adapters.iter().enumerate().map(|(number, one)| format!("{number}: {}", one.name)).collect();
        let names = names.join(", ");
        return Err(Error::new(ErrorKind::Gpu, message!["no adapter matches ", origin, " (there is {names})"]));
    }
    Ok(order)
}

/// This process's number among those of the machine that asked for one and are still alive.
fn rank() -> usize {
    static HELD: OnceLock<Option<(usize, File)>> = OnceLock::new();
    HELD.get_or_init(|| lock_least_rank(&std::env::temp_dir()))
        .as_ref()
        .map_or(std::process::id() as usize, |held| held.0)
}

/// The lock lasts as long as its file is open, however the process ends. The files stay empty.
fn lock_least_rank(folder: &Path) -> Option<(usize, File)> {
    for rank in 0..1024 {
        let path = folder.join(format!("boxfilt-gpu-worker-{rank}.lock"));
        let file = File::create_new(&path).or_else(|_| File::open(&path)).ok()?;
        match file.try_lock() {
            Ok(()) => return Some((rank, file)),
            Err(TryLockError::WouldBlock) => {}
            Err(TryLockError::Error(_)) => return None,
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tried(choice: Option<&str>, variable: Option<&str>, rank: usize) -> Result<Vec<usize>> {
        let adapter = |name: &str| Adapter { name: name.into(), api: "".into(), driver: "".into(), software: false };
        let adapters = ["NVIDIA RTX 4090", "NVIDIA RTX 4090", "NVIDIA A100", "llvmpipe"].map(adapter);
        ordered(&adapters, 3, choice, variable, || rank)
    }

    #[test]
    fn the_option_comes_before_the_variable() {
        assert_eq!(tried(None, None, 1).unwrap(), [0, 1, 2, 3]);
        assert_eq!(tried(None, Some("LLVM"), 0).unwrap(), [3]);
        assert_eq!(tried(Some("1"), Some("llvm"), 0).unwrap(), [1]);
        assert_eq!(tried(Some("4090"), None, 0).unwrap(), [0, 1]);
        for (choice, variable, origin) in [(Some("4"), None, "`adapter = 4`"), (None, Some("amd"), "NAME=amd")] {
            let error = tried(choice, variable, 0).unwrap_err().to_string();
            assert!(error.contains(origin) && error.contains("2: NVIDIA A100"), "{error}");
        }
    }

    #[test]
    fn workers_take_the_best_adapters_in_turn() {
        let folder = tempfile::tempdir().unwrap();
        let mut workers: Vec<_> = (0..4).map(|_| lock_least_rank(folder.path()).unwrap()).collect();
        let orders: Vec<_> = workers.iter().map(|worker| tried(Some("spread"), None, worker.0).unwrap()).collect();
        assert_eq!(orders, [[0, 1, 2, 3], [1, 2, 0, 3], [2, 0, 1, 3], [0, 1, 2, 3]]);
        workers.remove(1).1.unlock().unwrap();
        assert_eq!(lock_least_rank(folder.path()).unwrap().0, 1);
    }
}
