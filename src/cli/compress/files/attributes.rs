//! What an output takes over from its input, and how files are told apart.

#[cfg(unix)]
use super::access;
use super::source::Origin;
use std::fs::{File, FileTimes, Metadata};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::SystemTime;

/// Where the attributes of an output come from.
pub struct Inherited<'a> {
    /// One regular file that was named gives its rights, times and owner. Several can only take
    /// rights away from those that a new file has.
    pub inputs: &'a [&'a Origin],
    /// Takes the place of the input's time.
    pub modified: Option<SystemTime>,
}

impl Inherited<'_> {
    /// `file` is in `directory`, and is to take the place of `replaced`.
    pub fn apply(
        &self,
        file: &File,
        directory: &Path,
        replaced: Option<&Metadata>,
    ) -> io::Result<()> {
        let mut files = self.inputs.to_vec();
        files.retain(|input| input.is_named_file());
        let only = files.first().filter(|_| self.inputs.len() == 1);
        if let Some(Origin { metadata, .. }) = only {
            let times = FileTimes::new().set_accessed(metadata.accessed()?);
            where_supported(file.set_times(times.set_modified(metadata.modified()?)))?;
        }
        if let Some(modified) = self.modified {
            where_supported(file.set_modified(modified))?;
        }
        #[cfg(unix)]
        let permitted = match only {
            Some(input) => access::copy(input, file),
            None => access::restrict(&files, replaced, file, directory),
        };
        #[cfg(not(unix))]
        let permitted = {
            let _ = (directory, replaced);
            only.map_or(Ok(()), |input| {
                file.set_permissions(input.metadata.permissions())
            })
        };
        where_supported(permitted)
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

/// `None` where the system does not tell.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    #[cfg(unix)]
    return Some((metadata.dev(), metadata.ino()));
    #[cfg(not(unix))]
    return None;
}

#[cfg_attr(not(unix), allow(unused_variables))]
pub fn other_links(metadata: &Metadata) -> u64 {
    #[cfg(unix)]
    return metadata.nlink().saturating_sub(1);
    #[cfg(not(unix))]
    return 0;
}

/// The set-user-ID, set-group-ID and sticky bits.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn special_bits(metadata: &Metadata) -> u32 {
    #[cfg(unix)]
    return metadata.mode() & 0o7000;
    #[cfg(not(unix))]
    return 0;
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
