//! Files and streams on Windows. No signal is caught there, so no list of unfinished files is kept.

use super::{FileInfo, FileKind, Readiness};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::windows::fs::OpenOptionsExt;
pub use std::os::windows::io::AsHandle as Descriptor;
use std::os::windows::io::AsRawHandle;
use std::path::{Component, Path, Prefix};
use std::ptr::null_mut;
use std::thread;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::{
    ERROR_CALL_NOT_IMPLEMENTED, ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER,
    ERROR_NOT_SUPPORTED,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_BASIC_INFO, FILE_FLAG_BACKUP_SEMANTICS, FILE_TYPE_DISK,
    FILE_TYPE_PIPE, FileBasicInfo, GetFileInformationByHandle, GetFileInformationByHandleEx,
    GetFileType,
};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

/// What ends the input at a console.
pub const END_OF_INPUT_KEYS: &str = "Ctrl-Z and Enter";

impl FileInfo {
    pub fn of(file: &File) -> io::Result<Self> {
        let handle = file.as_raw_handle();
        // SAFETY: the handle is open.
        let metadata = match unsafe { GetFileType(handle) } {
            FILE_TYPE_DISK => file.metadata().ok(),
            FILE_TYPE_PIPE => return Ok(Self::without_metadata(FileKind::Pipe)),
            _ => None,
        };
        // A raw volume counts as a disk file too, but has no metadata.
        let Some(metadata) = metadata else {
            return Ok(Self::without_metadata(FileKind::Other));
        };
        let mut numbers = BY_HANDLE_FILE_INFORMATION::default();
        let mut times = FILE_BASIC_INFO::default();
        // SAFETY: the handle is open, and each call gets a structure of the type and size that it fills.
        unsafe {
            if GetFileInformationByHandle(handle, &mut numbers) == 0 {
                return Err(io::Error::last_os_error());
            }
            // On a file system without a change time, it stays zero.
            let size = size_of_val(&times) as u32;
            GetFileInformationByHandleEx(handle, FileBasicInfo, (&raw mut times).cast(), size);
        }
        let index = u64::from(numbers.nFileIndexHigh) << 32 | u64::from(numbers.nFileIndexLow);
        Ok(Self {
            kind: match metadata.is_dir() {
                true => FileKind::Directory,
                false => FileKind::Regular,
            },
            metadata: Some(metadata),
            id: Some((numbers.dwVolumeSerialNumber.into(), index)),
            links: numbers.nNumberOfLinks.into(),
            changed: times.ChangeTime.into(),
        })
    }

    /// Follows symbolic links. A device is not opened, since that would use up a named pipe's connection.
    pub fn at(path: &Path) -> io::Result<Self> {
        if let Some(kind) = device_kind(path) {
            return Ok(Self::without_metadata(kind));
        }
        let mut options = File::options();
        options
            .access_mode(0)
            .custom_flags(FILE_FLAG_BACKUP_SEMANTICS);
        Self::of(&options.open(path)?)
    }

    fn without_metadata(kind: FileKind) -> Self {
        Self {
            kind,
            metadata: None,
            id: None,
            links: 1,
            changed: 0,
        }
    }
}

/// The kind of a path such as `NUL`, `CON` or `\\.\pipe\name`; `None` for a path in a file system.
pub fn device_kind(path: &Path) -> Option<FileKind> {
    let path = std::path::absolute(path).ok()?;
    let mut parts = path.components();
    let Component::Prefix(prefix) = parts.next()? else {
        return None;
    };
    let has_name = parts.any(|part| matches!(part, Component::Normal(_)));
    match prefix.kind() {
        Prefix::DeviceNS(name) | Prefix::Verbatim(name) | Prefix::UNC(_, name)
            if name.eq_ignore_ascii_case("pipe") =>
        {
            Some(FileKind::Pipe)
        }
        Prefix::DeviceNS(_) if !has_name => Some(FileKind::Other),
        _ => None,
    }
}

/// Runs `unlink`, which removes or replaces `path`, and which the read-only attribute may forbid.
pub fn even_if_read_only(path: &Path, unlink: impl Fn() -> io::Result<()>) -> io::Result<()> {
    unlink().or_else(|error| {
        let read_only = match fs::symlink_metadata(path) {
            Ok(found) if found.is_file() && found.permissions().readonly() => found.permissions(),
            _ => return Err(error),
        };
        let mut writable = read_only.clone();
        #[allow(clippy::permissions_set_readonly_false)]
        writable.set_readonly(false);
        fs::set_permissions(path, writable)?;
        unlink().inspect_err(|_| drop(fs::set_permissions(path, read_only)))
    })
}

pub fn begin_file<T>(_: &Path, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    create()
}

pub fn end_file<T>(_: &Path, dispose: impl FnOnce() -> T) -> T {
    dispose()
}

pub(super) fn fail_at_once(message: &str) -> ! {
    let _ = io::stderr().write_all(message.as_bytes());
    std::process::exit(1)
}

/// Whether the stream got ready in time. Windows cannot wait on an anonymous pipe, so this polls.
/// All but an empty pipe counts as ready, and the next transfer blocks or reports an error.
pub fn wait_until(
    stream: &impl Descriptor,
    readiness: Readiness,
    timeout: Option<Duration>,
) -> bool {
    /// A busy writer refills the pipe sooner than the shortest sleep ends.
    const SPIN: Duration = Duration::from_millis(2);
    let is_empty = || {
        let (pipe, mut available) = (stream.as_handle().as_raw_handle(), 0);
        // SAFETY: the handle is open, and the call writes only to `available`.
        let peeked =
            unsafe { PeekNamedPipe(pipe, null_mut(), 0, null_mut(), &mut available, null_mut()) };
        peeked != 0 && available == 0
    };
    let start = Instant::now();
    while matches!(readiness, Readiness::Readable) && is_empty() {
        match start.elapsed() {
            waited if timeout.is_some_and(|timeout| waited >= timeout) => return false,
            waited if waited < SPIN => thread::yield_now(),
            _ => thread::sleep(Duration::from_millis(1)),
        }
    }
    true
}

/// Waits until `file` is on disk. A file system that cannot sync is no error.
pub fn sync(file: &File) -> io::Result<()> {
    let unsupported = [
        ERROR_INVALID_FUNCTION,
        ERROR_INVALID_PARAMETER,
        ERROR_NOT_SUPPORTED,
        ERROR_CALL_NOT_IMPLEMENTED,
    ];
    file.sync_all().or_else(|error| match error.raw_os_error() {
        Some(code) if unsupported.contains(&(code as u32)) => Ok(()),
        _ => Err(error),
    })
}

/// Windows documents no way to sync a directory.
pub fn sync_directory(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn ignore_sigpipe() {}

pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub fn is_in_background() -> bool {
    false
}
