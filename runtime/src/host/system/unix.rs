//! What Linux and macOS do alike.

use std::ffi::{CStr, OsStr, OsString, c_char};
use std::fs::{self, File, Metadata, Permissions};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;
use std::{io, ptr};

use region::Protection;

/// Addresses that nothing else will be given.
pub(crate) struct Reservation(region::Allocation);

impl Reservation {
    pub fn new(bytes: usize) -> Option<Reservation> {
        region::alloc(bytes, Protection::NONE).ok().map(Reservation)
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.0.as_ptr::<u8>().expose_provenance()
    }

    /// # Safety
    /// `range` must be whole pages of the reservation.
    pub unsafe fn commit(&self, range: Range<usize>) -> bool {
        let start = ptr::with_exposed_provenance::<u8>(range.start);
        // SAFETY: the pages are ours, and they only gain rights.
        unsafe { region::protect(start, range.len(), Protection::READ_WRITE) }.is_ok()
    }
}

/// The machine's memory, or what `ulimit -d` allows of it.
pub(super) fn memory() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    let machine = usize::try_from(pages).unwrap_or(usize::MAX).saturating_mul(region::page::size());
    machine.min(resource_limit(libc::RLIMIT_DATA as _))
}

/// What `ulimit -v` allows.
pub(crate) fn address_space() -> usize {
    resource_limit(libc::RLIMIT_AS as _)
}

fn resource_limit(resource: u8) -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `limit` is valid for writing.
    unsafe { libc::getrlimit(resource.into(), &mut limit) };
    limit.rlim_cur as usize
}

/// Does for an executable what comes before Rust's own `main`, and gives the arguments after its name.
///
/// # Safety
/// `arguments` must be those of `main`.
pub(crate) unsafe fn start_process(arguments: &[*const c_char]) -> Vec<OsString> {
    // SAFETY: ignoring a signal installs no code. A closed pipe is then an error that `print` sees.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    // SAFETY: each argument of `main` is a C string.
    let read = |&argument| OsStr::from_bytes(unsafe { CStr::from_ptr(argument) }.to_bytes()).to_owned();
    arguments.iter().skip(1).map(read).collect()
}

/// Ends the process with a message, and neither allocates nor waits for a lock.
pub(crate) fn exit_at_once(message: &str, code: u8) -> ! {
    // SAFETY: the pointer and the length are the message's.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(code.into())
    }
}

/// Whether the terminal of standard error obeys escape sequences.
pub fn enable_escapes() -> bool {
    true
}

/// The same for every name of one file. `None` as the path is standard input.
pub fn file_identity(path: Option<&Path>) -> Option<(u64, u64)> {
    let file = fs::metadata(path.unwrap_or(Path::new("/dev/stdin"))).ok()?;
    Some((file.dev(), file.ino()))
}

/// What to create a file with, before the user's mask.
pub fn new_permissions(is_executable: bool) -> Option<Permissions> {
    Some(Permissions::from_mode(if is_executable { 0o777 } else { 0o666 }))
}

/// Gives `file` the owner and permissions of the one that it replaces.
pub fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    // Only some users may give a file away; the others become its owner, as with any editor.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()));
    file.set_permissions(old.permissions())
}

pub(crate) fn catch_interrupts() {
    extern "C" fn handle(_: libc::c_int) {
        crate::host::interrupts::note();
    }
    // SAFETY: the handler only uses atomics. On these systems it stays installed, and system calls are restarted.
    unsafe { libc::signal(libc::SIGINT, handle as *const () as libc::sighandler_t) };
}
