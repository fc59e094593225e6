//! A file's name and time, into a gzip header and out of it.

use super::files::{Origin, Reader, names};
use crate::format::GzipMetadata;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub const NO_TIME: &str = "the file's time is out of gzip's range, and is not stored";

pub fn name_of(input: &Origin) -> Option<Vec<u8>> {
    let name = input.path.as_ref()?.file_name()?;
    Some(name.as_encoded_bytes().to_owned())
}

/// 0 for what is not a regular file, and `None` if the header cannot hold the time.
pub fn time_of(input: &Origin) -> Option<u32> {
    if !input.info.is_file() {
        return Some(0);
    }
    let since = input
        .info
        .modified()?
        .duration_since(SystemTime::UNIX_EPOCH)
        .ok()?;
    u32::try_from(since.as_secs())
        .ok()
        .filter(|&seconds| seconds > 0)
}

/// Empty for other formats, and for a bad header, which the decoder will report.
pub fn read(reader: &mut Reader) -> GzipMetadata {
    reader
        .look_ahead(|ahead| GzipMetadata::read(ahead))
        .ok()
        .flatten()
        .unwrap_or_default()
}

/// The stored name, without any directory, in the directory of `input`.
pub fn stored_name(stamp: &GzipMetadata, input: &Path) -> Option<PathBuf> {
    let stored = names::from_bytes(stamp.name.as_ref()?);
    Some(input.with_file_name(Path::new(&stored).file_name()?))
}

pub fn stored_time(stamp: &GzipMetadata) -> Option<SystemTime> {
    (stamp.modified > 0)
        .then(|| SystemTime::UNIX_EPOCH + Duration::from_secs(stamp.modified.into()))
}
