//! How much memory the process may use, and the refusal of work that needs more.

use std::fs;
use std::path::Path;
use std::sync::OnceLock;

use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::options::machine::MAX_MEMORY;

/// Asking the system takes longer than a job of this many bytes.
const NEGLIGIBLE: f64 = 4e6;

/// The bytes that one job may use: as many as the user said, or four fifths of those that are free.
#[derive(Debug, Default)]
pub(crate) struct Allowance {
    given: Option<u64>,
    free: OnceLock<u64>,
}

impl Allowance {
    pub fn new(given: Option<u64>) -> Self {
        Self { given, free: OnceLock::new() }
    }

    pub fn bytes(&self) -> f64 {
        self.given.unwrap_or_else(|| *self.free.get_or_init(free_memory) / 5 * 4) as f64
    }

    pub fn fits(&self, bytes: f64) -> bool {
        (bytes < NEGLIGIBLE && self.given.is_none()) || bytes <= self.bytes()
    }

    /// Refuses `what` before it is allocated.
    pub fn afford(&self, what: &str, bytes: f64, fix: impl Into<Message>) -> Result<()> {
        if self.fits(bytes) {
            return Ok(());
        }
        let (needed, allowed) = distinct_sizes(bytes, self.bytes());
        Err(Error::limit(message![
            "{what} needs about {needed} of memory, and ",
            self.origin(),
            " allows {allowed}; ",
            fix
        ]))
    }

    /// The refusal of `what`, whose whole need is not known.
    pub fn exceeded(&self, what: &str, fix: impl Into<Message>) -> Error {
        let allowed = size(self.bytes());
        Error::limit(message!["{what} needs more memory than the {allowed} that ", self.origin(), " allows; ", fix])
    }

    fn origin(&self) -> Message {
        if self.given.is_some() {
            message![MAX_MEMORY]
        } else {
            message![MAX_MEMORY, ", by default most of what is free,"]
        }
    }
}

/// Bytes, for a message.
fn size(bytes: f64) -> String {
    rounded_size(bytes, 1)
}

fn rounded_size(bytes: f64, places: usize) -> String {
    match bytes {
        ..1e6 => format!("{:.places$} kB", bytes / 1e3),
        ..1e9 => format!("{:.places$} MB", bytes / 1e6),
        ..1e15 => format!("{:.places$} GB", bytes / 1e9),
        _ => format!("{:.places$e} GB", bytes / 1e9),
    }
}

/// Both sizes, with as many digits as tell them apart.
fn distinct_sizes(needed: f64, allowed: f64) -> (String, String) {
    let both = |places: usize| (rounded_size(needed.ceil(), places), rounded_size(allowed, places));
    // "1000.0 kB" and "1.0 MB" are equal too, so the gap must be a unit of the last place.
    let unit = [1e9, 1e6].into_iter().find(|&unit| needed >= unit).unwrap_or(1e3);
    let apart = |&places: &usize| needed.ceil() - allowed >= unit / 10_f64.powi(places as i32);
    both((1..9).find(apart).unwrap_or(9))
}

/// The least of the machine's free memory, the room in the process's control groups, and that under its own limits.
fn free_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let root = Path::new("/");
    machine.into_iter().chain(room_in_process(root)).chain(room_in_groups(root)).min().unwrap_or(4 << 30)
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number that follows `key` at the start of a line.
fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// What `ulimit -v` and `ulimit -d` leave.
fn room_in_process(root: &Path) -> Option<u64> {
    let limits = read(root.join("proc/self/limits"));
    let room = |(limit, used): (&str, &str)| {
        let limit = number_after(&limits, limit)?;
        Some(limit.saturating_sub(1024 * number_after(&read(root.join("proc/self/status")), used).unwrap_or(0)))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(room).min()
}

/// What the process's control group and each one above it leave. Cached files give way, so they count as free.
fn room_in_groups(root: &Path) -> Option<u64> {
    let room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limits, used): (_, &[&str], _) = match controllers {
            "" => ("sys/fs/cgroup", &["memory.max", "memory.high"], "anon "),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"], "total_rss ")
            }
            _ => return None,
        };
        // In a container the group's own folder is the mount itself, which is the last ancestor.
        let folders = Path::new(group.trim_start_matches('/')).ancestors().map(|group| root.join(mount).join(group));
        let room = |folder: std::path::PathBuf| {
            let limit = limits.iter().filter_map(|file| number_after(&read(folder.join(file)), "")).min()?;
            Some(limit.saturating_sub(number_after(&read(folder.join("memory.stat")), used).unwrap_or(0)))
        };
        folders.filter_map(room).min()
    };
    read(root.join("proc/self/cgroup")).lines().filter_map(room).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn probe(files: &[(&str, &str)], room: fn(&Path) -> Option<u64>) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        room(root.path())
    }

    #[test]
    fn a_job_s_limit_binds_its_steps() {
        let files = [
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "1000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.stat", "anon_thp 5\nanon 100\nfile 800\n"),
            ("sys/fs/cgroup/slurm/memory.max", "5000\n"),
            ("sys/fs/cgroup/slurm/job_8/memory.max", "10\n"),
        ];
        assert_eq!(probe(&files, room_in_groups), Some(900));
        assert_eq!(probe(&files[..2], room_in_groups), None);
    }

    #[test]
    fn first_version_groups_count_in_containers_and_out() {
        for limit in ["sys/fs/cgroup/memory/a/b/memory.limit_in_bytes", "sys/fs/cgroup/memory/memory.limit_in_bytes"] {
            let files = [("proc/self/cgroup", "5:cpu:/c\n4:memory:/a/b\n0::/\n"), (limit, "700\n")];
            assert_eq!(probe(&files, room_in_groups), Some(700));
        }
    }

    #[test]
    fn address_space_in_use_is_not_free() {
        let limits = "Max data size   unlimited  unlimited  bytes\nMax address space   10240  unlimited  bytes\n";
        let files = [("proc/self/limits", limits), ("proc/self/status", "VmSize:\t  4 kB\n")];
        assert_eq!(probe(&files, room_in_process), Some(6144));
    }

    #[test]
    fn a_refusal_tells_its_sizes_apart() {
        for (needed, allowed, words) in [
            (21_004_000.0, 21_000_000, ["21.004 MB", "21.000 MB"]),
            (1e6, 999_990, ["1.00000 MB", "999.99000 kB"]),
            (9e9, 4_294_967_296, ["9.0 GB", "4.3 GB"]),
        ] {
            let refusal = Allowance::new(Some(allowed)).afford("this", needed, "").unwrap_err().to_string();
            assert!(words.iter().all(|size| refusal.contains(size)), "{refusal}");
        }
    }
}
