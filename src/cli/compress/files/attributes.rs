//! What an output takes over from its input, and how files are told apart.

use std::fs::{File, FileTimes, Metadata};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

/// Where the attributes of an output come from.
#[derive(Clone, Copy)]
pub enum Inherited<'a> {
    /// The mode, times and owner of one regular file.
    All(&'a Metadata),
    /// The umask, and no permission that one of these regular files lacks.
    Privacy(&'a [&'a Metadata]),
}

impl Inherited<'_> {
    pub fn apply(self, file: &File) -> io::Result<()> {
        if let Self::All(input) = self {
            let times = FileTimes::new().set_accessed(input.accessed()?);
            where_supported(file.set_times(times.set_modified(input.modified()?)))?;
        }
        where_supported(self.apply_permissions(file))
    }

    #[cfg(unix)]
    fn apply_permissions(self, file: &File) -> io::Result<()> {
        let mode = match self {
            Self::All(input) => {
                let mut mode = input.mode() & 0o7777;
                if fchown(file, None, Some(input.gid())).is_err() {
                    // Another group may do no more than everybody could.
                    mode &= !0o2070 | (mode & 0o7) << 3;
                }
                if fchown(file, Some(input.uid()), None).is_err() {
                    mode &= !0o4000;
                }
                mode
            }
            Self::Privacy(inputs) => (inputs.iter()).fold(0o666 & !umask(), |mode, input| {
                mode & (input.mode() | 0o700)
            }),
        };
        file.set_permissions(PermissionsExt::from_mode(mode))
    }

    #[cfg(not(unix))]
    fn apply_permissions(self, file: &File) -> io::Result<()> {
        match self {
            Self::All(input) => file.set_permissions(input.permissions()),
            Self::Privacy(_) => Ok(()),
        }
    }
}

/// FAT and many network mounts refuse modes or times, and the data is no worse for it.
pub fn where_supported(result: io::Result<()>) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match result {
        Err(error) if matches!(error.kind(), PermissionDenied | Unsupported | InvalidInput) => {
            Ok(())
        }
        result => result,
    }
}

#[cfg(unix)]
fn umask() -> u32 {
    use rustix::{fs::Mode, process::umask};
    static MASK: std::sync::OnceLock<u32> = std::sync::OnceLock::new();
    // It can only be read by setting it. What other threads create meanwhile is private anyway.
    *MASK.get_or_init(|| {
        let mask = umask(Mode::RWXG | Mode::RWXO);
        umask(mask);
        mask.bits() as _
    })
}

/// `None` where the system does not tell.
pub fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    #[cfg(unix)]
    return Some((metadata.dev(), metadata.ino()));
    #[cfg(not(unix))]
    return None;
}

pub fn link_count(metadata: &Metadata) -> u64 {
    #[cfg(unix)]
    return metadata.nlink();
    #[cfg(not(unix))]
    return 1;
}

/// Whether writing replaces what reading would find, as it does not on a terminal or a socket.
pub fn is_storage(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::FileTypeExt;
        metadata.is_file()
            || metadata.file_type().is_block_device()
            || metadata.file_type().is_fifo()
    }
    #[cfg(not(unix))]
    metadata.is_file()
}

pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    // The change time shows even a write whose time was put back; but removing another link moves it too.
    #[cfg(unix)]
    if before.nlink() == 1
        && (before.ctime(), before.ctime_nsec()) != (now.ctime(), now.ctime_nsec())
    {
        return false;
    }
    let state =
        |metadata: &Metadata| (identity(metadata), metadata.len(), metadata.modified().ok());
    state(before) == state(now)
}
