//! All that is particular to Linux.

mod unix;

use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::{fs, ptr};

pub use unix::*;

use super::Linker;
use super::supply::Paging;

pub const LINKER: Linker = Linker {
    command: || Command::new("cc"),
    inputs: ["program.o", "runtime.a"],
    output: "-o",
    // A static executable starts fastest and runs anywhere, but not every system has the libraries for it.
    attempts: &[&["-static-pie"], &["-pie"]],
    flags: &["-s", "-Wl,--gc-sections", "-static-libgcc", "-lm", "-lpthread", "-ldl"],
    advice: "install one (on Debian, `apt install gcc`)",
};

/// How much memory the process may have.
pub(crate) fn memory() -> usize {
    unix::memory().min(container_memory(|path| fs::read_to_string(path).ok()).unwrap_or(usize::MAX))
}

/// The lowest limit of the process's control groups and of those around them, in either version.
fn container_memory(read: impl Fn(&Path) -> Option<String>) -> Option<usize> {
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_else(|| "0::/".to_owned());
    let lowest = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container may see its own group at the root, under a path that is its host's.
        let limit = |group| read(&Path::new(root).join(group).join(file))?.trim().parse::<usize>().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(lowest).min()
}

pub(crate) const PAGING: Option<Paging> = Some(Paging {
    advise: |pages, are_huge| {
        advise(pages, if are_huge { libc::MADV_HUGEPAGE } else { libc::MADV_NOHUGEPAGE })
    },
    // Linux knows this from 5.14 on.
    populate: |pages| advise(pages, libc::MADV_POPULATE_WRITE),
});

fn advise(pages: Range<usize>, advice: libc::c_int) {
    // SAFETY: none of the advice above changes any contents, and it is harmless if it is refused.
    unsafe { libc::madvise(ptr::with_exposed_provenance_mut(pages.start), pages.len(), advice) };
}

#[test]
fn the_lowest_limit_of_any_enclosing_group_counts() {
    let limit = |groups: &str, files: &[(&str, &str)]| {
        container_memory(|path| match path.strip_prefix("/sys/fs/cgroup") {
            Ok(path) => {
                files.iter().find(|file| Path::new(file.0) == path).map(|file| format!("{}\n", file.1))
            }
            Err(_) => Some(groups.to_owned()),
        })
    };
    assert_eq!(limit("0::/\n", &[("memory.max", "700")]), Some(700));
    assert_eq!(limit("0::/\n", &[("memory.max", "max")]), None);
    let nested = [("a/b/c/memory.max", "max"), ("a/b/memory.max", "900"), ("a/memory.max", "500")];
    assert_eq!(limit("0::/a/b/c\n", &nested), Some(500));
    assert_eq!(limit("0::/other\n", &nested), None);
    let first_version = "5:cpu,cpuacct:/job\n4:blkio,memory:/docker/f3\n0::/\n";
    assert_eq!(limit(first_version, &[("memory/memory.limit_in_bytes", "300")]), Some(300));
    let files = [
        ("memory/memory.limit_in_bytes", "9223372036854771712"),
        ("memory/docker/f3/memory.limit_in_bytes", "200"),
        ("memory/job/memory.limit_in_bytes", "100"),
    ];
    assert_eq!(limit(first_version, &files), Some(200));
}
