//! How much memory this process may still take, so that a job too large is refused at once.

use std::fs::read_to_string;
use std::path::Path;

use crate::{Error, Result};

/// Smaller jobs are let through unchecked, which spares tiny runs the system calls.
const NEGLIGIBLE: u64 = 32 << 20;

/// The least of what the machine, the control group and the process limits leave, in bytes.
/// It is `None` where the system does not say.
pub(crate) fn available() -> Option<u64> {
    let machine = field("/proc/meminfo", "MemAvailable:").map(|kib| kib << 10);
    let address_space = left_under("Max address space", "VmSize:");
    let data = left_under("Max data size", "VmData:");
    [machine, control_groups(), address_space, data]
        .into_iter()
        .flatten()
        .min()
}

/// Refuses `what`, such as `"tabu search"`, if it needs more bytes than this process may still take.
///
/// # Errors
/// Of kind [`TooLarge`](crate::ErrorKind::TooLarge), with both amounts.
pub fn ensure(bytes: u64, what: impl std::fmt::Display) -> Result<()> {
    if bytes < NEGLIGIBLE {
        return Ok(());
    }
    // Where the system does not say, only what no machine has is refused.
    let available = available().unwrap_or(1 << 40);
    if bytes <= available {
        return Ok(());
    }
    Err(Error::too_large(format_args!(
        "{what} needs about {} of memory, and {} is available",
        describe(bytes),
        describe(available)
    )))
}

/// A number of bytes, such as `1.5 GiB`.
pub(crate) fn describe(bytes: u64) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let power = bytes.max(1).ilog2() / 10;
    let amount = bytes as f64 / (1u64 << (10 * power)) as f64;
    format!("{amount:.1} {}", UNITS[power as usize])
}

/// The number after `label` on the line of a file that starts with it.
fn field(path: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

fn left_under(limit: &str, usage: &str) -> Option<u64> {
    let limit = field("/proc/self/limits", limit)?;
    Some(limit.saturating_sub(field("/proc/self/status", usage)? << 10))
}

fn control_groups() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    left_in_groups(&groups, &read_to_string("/proc/self/mountinfo").ok()?)
}

/// What the tightest enclosing control group leaves. File caches are reclaimable, so only
/// anonymous memory counts as used.
fn left_in_groups(groups: &str, mounts: &str) -> Option<u64> {
    let has_memory = |controllers: &str| controllers.split(',').any(|name| name == "memory");
    let mut least = None;
    for mount in mounts.lines() {
        let fields: Vec<&str> = mount.split(' ').collect();
        let (is_unified, limits, usage) = match fields[..] {
            // Past `memory.high` a process is throttled until it all but stands still.
            [.., "cgroup2", _, _] => (true, &["memory.max", "memory.high"][..], "anon "),
            [.., "cgroup", _, options] if has_memory(options) => {
                (false, &["memory.limit_in_bytes"][..], "total_rss ")
            }
            _ => continue,
        };
        let group = groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            (if is_unified {
                controllers.is_empty()
            } else {
                has_memory(controllers)
            })
            .then_some(group)
        });
        let (Some(group), [_, _, _, root, point, ..]) = (group, &fields[..]) else {
            continue;
        };
        // A container mounts its own group as the root.
        let group = Path::new(group).strip_prefix(root).unwrap_or(Path::new(""));
        for folder in group.ancestors().map(|group| Path::new(point).join(group)) {
            let used = field(folder.join("memory.stat"), usage).unwrap_or(0);
            for limit in limits
                .iter()
                .filter_map(|file| field(folder.join(file), ""))
            {
                least = Some(limit.saturating_sub(used).min(least.unwrap_or(u64::MAX)));
            }
        }
    }
    least
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impossible_size_is_refused_with_the_estimate() {
        let message = ensure(3 << 50, "this").unwrap_err().to_string();
        assert!(message.contains("3.0 PiB"), "{message}");
        assert!(ensure(1000, "this").is_ok());
    }

    #[test]
    fn the_tightest_limit_of_any_control_group_counts() {
        let folder = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("v2/jobs/memory.max", "9000"),
            ("v2/jobs/one/memory.max", "max"),
            ("v2/jobs/one/memory.high", "5000"),
            ("v2/jobs/one/memory.stat", "anon 1000\nfile 3000"),
            ("cpu,memory/memory.limit_in_bytes", "700"),
            ("cpu,memory/one/memory.limit_in_bytes", "600"),
        ] {
            crate::files::write_text(&folder.path().join(file), text).unwrap();
        }
        let at = folder.path().display();
        let mounts = format!(
            "30 25 0:26 / {at}/v2 rw shared:4 - cgroup2 cgroup2 rw\n\
             31 25 0:27 /box {at}/cpu,memory rw - cgroup cgroup rw,cpu,memory\n"
        );
        for (groups, left) in [
            ("0::/jobs/one", Some(4000)),
            ("0::/jobs/two", Some(9000)),
            ("4:cpu,memory:/box/one\n0::/jobs/one", Some(600)),
            ("4:memory,cpu:/box", Some(700)),
            ("3:pids:/box\n0::/", None),
        ] {
            assert_eq!(left_in_groups(groups, &mounts), left, "{groups}");
        }
    }
}
