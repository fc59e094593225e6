//! The times and permissions that an output takes over from its inputs.

use super::access::Access;
use super::source::Origin;
use std::fs::{self, File, FileTimes};
use std::io;
use std::path::Path;
use std::time::SystemTime;

/// Where the attributes of an output come from.
pub struct Inherited<'a> {
    /// A single regular file that was named passes on its permissions, times and owner. In any other
    /// case the output gets the permissions of a new file, less those that an input or the replaced
    /// file lacks.
    pub inputs: &'a [&'a Origin],
    /// Takes the place of the input's modification time.
    pub modified: Option<SystemTime>,
}

impl Inherited<'_> {
    /// `file` is in `directory`, and is about to be renamed to `target`.
    pub fn apply(&self, file: &File, directory: &Path, target: &Path) -> io::Result<()> {
        let only = match self.inputs {
            [input] => input.info.regular().zip(input.access.as_ref()),
            _ => None,
        };
        if let Some((metadata, _)) = only {
            let times = FileTimes::new().set_accessed(metadata.accessed()?);
            where_supported(file.set_times(times.set_modified(metadata.modified()?)))?;
        }
        if let Some(modified) = self.modified {
            where_supported(file.set_modified(modified))?;
        }
        if let Some((_, access)) = only {
            return where_supported(access.copy_to(file));
        }
        let replaced = fs::metadata(target).map(|metadata| Access::at(target, &metadata));
        let inputs = self.inputs.iter().flat_map(|input| &input.access);
        let limits: Vec<_> = inputs.chain(&replaced).collect();
        where_supported(Access::restrict(file, directory, &limits))
    }
}

/// FAT and many network file systems refuse modes or times, which does the data no harm.
fn where_supported(result: io::Result<()>) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match result {
        Err(error) if matches!(error.kind(), PermissionDenied | Unsupported | InvalidInput) => {
            Ok(())
        }
        result => result,
    }
}
