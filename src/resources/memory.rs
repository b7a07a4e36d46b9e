//! How much memory the process may use.

/// Bytes, for a message.
pub(super) fn size(bytes: f64) -> String {
    match bytes {
        ..1e6 => format!("{:.1} kB", bytes / 1e3),
        ..1e9 => format!("{:.1} MB", bytes / 1e6),
        ..1e15 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{:.1e} GB", bytes / 1e9),
    }
}

/// The least of the machine's free memory, a container's limit and the process's own limits.
pub(super) fn free_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let process = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let process = (process.lines())
        .filter_map(|line| line.strip_prefix("Max address space").or(line.strip_prefix("Max data size")))
        .filter_map(|limits| limits.split_whitespace().next()?.parse().ok());
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    process.chain(container).chain([system.available_memory()]).filter(|&bytes| bytes > 0).min().unwrap_or(4 << 30)
}
