//! All that is particular to Windows.

use std::ffi::{OsString, c_char};
use std::fs::{File, Metadata, OpenOptions, Permissions};
use std::ops::Range;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, RawHandle};
use std::path::Path;
use std::process::Command;
use std::{env, io, ptr};

use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_FLAG_BACKUP_SEMANTICS, GetFileInformationByHandle, WriteFile,
};
use windows_sys::Win32::System::Console::{
    CTRL_C_EVENT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, SetConsoleCtrlHandler, SetConsoleMode,
};
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_NOACCESS, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

use super::Linker;
use super::supply::Paging;

#[cfg(not(target_env = "msvc"))]
pub const LINKER: Linker = Linker {
    command: || Command::new("gcc"),
    inputs: ["program.o", "runtime.a"],
    output: "-o",
    attempts: &[&["-static"]],
    flags: &["-s", "-Wl,--gc-sections", "-lkernel32", "-lntdll", "-luserenv", "-lws2_32", "-ldbghelp"],
    advice: "install MinGW-w64 (`winget install BrechtSanders.WinLibs.POSIX.MSVCRT`)",
};

#[cfg(target_env = "msvc")]
pub const LINKER: Linker = Linker {
    command: || find_msvc_tools::find(env::consts::ARCH, "cl.exe").unwrap_or_else(|| Command::new("cl")),
    inputs: ["program.obj", "runtime.lib"],
    output: "/Fe",
    attempts: &[&["/nologo", "/link"]],
    flags: &[
        "/SUBSYSTEM:CONSOLE",
        "/OPT:REF",
        "msvcrt.lib",
        "kernel32.lib",
        "ntdll.lib",
        "userenv.lib",
        "ws2_32.lib",
        "dbghelp.lib",
    ],
    advice: "install Visual Studio's Build Tools for C++ (`winget install Microsoft.VisualStudio.2022.BuildTools`)",
};

/// Addresses that nothing else will be given. The `region` crate would commit them all at once here.
pub(crate) struct Reservation(usize);

impl Reservation {
    pub fn new(bytes: usize) -> Option<Reservation> {
        // SAFETY: a new reservation overlaps nothing.
        let start = unsafe { VirtualAlloc(ptr::null(), bytes, MEM_RESERVE, PAGE_NOACCESS) };
        (!start.is_null()).then(|| Reservation(start.expose_provenance()))
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.0
    }

    /// # Safety
    /// `range` must be whole pages of the reservation.
    pub unsafe fn commit(&self, range: Range<usize>) -> bool {
        let start = ptr::with_exposed_provenance(range.start);
        // SAFETY: the pages are ours, and they only gain rights.
        !unsafe { VirtualAlloc(start, range.len(), MEM_COMMIT, PAGE_READWRITE) }.is_null()
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: the reservation is ours, and no reference into it outlives `self`.
        unsafe { VirtualFree(ptr::with_exposed_provenance_mut(self.0), 0, MEM_RELEASE) };
    }
}

pub(crate) const PAGING: Option<Paging> = None;

/// How much memory the process may have.
pub(crate) fn memory() -> usize {
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: `status` is valid for writing, and states its size.
    if unsafe { GlobalMemoryStatusEx(&mut status) } == 0 {
        return usize::MAX;
    }
    // The second is what may be committed, which a job object lowers.
    status.ullTotalPhys.min(status.ullTotalPageFile) as usize
}

pub(crate) fn address_space() -> usize {
    usize::MAX
}

/// Gives the arguments after the executable's name. Those of `main` have lost what the code page lacks.
///
/// # Safety
/// Only other systems need `main`'s own arguments.
pub(crate) unsafe fn start_process(_: &[*const c_char]) -> Vec<OsString> {
    env::args_os().skip(1).collect()
}

/// Ends the process with a message, and neither allocates nor waits for a lock.
pub(crate) fn exit_at_once(message: &str, code: u8) -> ! {
    let (error, mut written) = (io::stderr().as_raw_handle(), 0);
    // SAFETY: the pointer and the length are the message's.
    unsafe {
        WriteFile(error, message.as_ptr(), message.len() as u32, &mut written, ptr::null_mut());
        TerminateProcess(GetCurrentProcess(), code.into());
    }
    std::process::abort()
}

/// Makes the terminal of standard error obey escape sequences, and tells whether it does.
pub fn enable_escapes() -> bool {
    let (error, mut mode) = (io::stderr().as_raw_handle(), 0);
    // SAFETY: `mode` is valid for writing. What is no console is another program's terminal, which obeys them.
    unsafe {
        GetConsoleMode(error, &mut mode) == 0
            || SetConsoleMode(error, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0
    }
}

/// The same for every name of one file. `None` as the path is standard input.
pub fn file_identity(path: Option<&Path>) -> Option<(u64, u64)> {
    let identity = |handle: RawHandle| {
        let mut file = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: the handle is open, and `file` is valid for writing.
        let is_known = unsafe { GetFileInformationByHandle(handle, &mut file) } != 0;
        let index = u64::from(file.nFileIndexHigh) << 32 | u64::from(file.nFileIndexLow);
        is_known.then_some((file.dwVolumeSerialNumber.into(), index))
    };
    let Some(path) = path else { return identity(io::stdin().as_raw_handle()) };
    let file = OpenOptions::new().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path).ok()?;
    identity(file.as_raw_handle())
}

/// A new file takes its permissions from its folder.
pub fn new_permissions(_is_executable: bool) -> Option<Permissions> {
    None
}

/// Gives `file` the attributes of the one that it replaces.
pub fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    file.set_permissions(old.permissions())
}

pub(crate) fn catch_interrupts() {
    extern "system" fn handle(event: u32) -> i32 {
        if event == CTRL_C_EVENT {
            crate::host::interrupts::note();
        }
        (event == CTRL_C_EVENT).into()
    }
    // SAFETY: the handler is a function of the expected type, which may run on any thread.
    unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
}
