//! Suffixes, and the names of outputs.

use crate::format::Format;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub const STANDARD_STREAM: &str = "-";

const FOREIGN_EXTENSIONS: [&str; 12] = [
    "zst", "tzst", "xz", "txz", "lzma", "bz2", "tbz", "tbz2", "lz4", "lz", "zip", "7z",
];
/// These are misleading names for an output too, but `-r` does not skip them.
const RARE_EXTENSIONS: [&str; 9] = [
    "zstd", "br", "lzo", "tlz", "bzip2", "rar", "sz", "snappy", "gzip",
];

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}

/// Not yet safe for a terminal: that is done where it is printed.
pub fn display(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The extension that takes the place of the path's own on decompressing, if that is one of `format`.
fn replacement(path: &Path, format: Format) -> Option<&'static str> {
    let mut suffixes = format.description().suffixes.iter();
    suffixes.find_map(|&(suffix, replacement)| has_extension(path, suffix).then_some(replacement))
}

/// The suffix of a raw stream does not tell its format.
pub fn format_of(path: &Path) -> Option<Format> {
    Format::all().find(|&format| !format.is_raw() && replacement(path, format).is_some())
}

/// Whether the name is that of a compressed file, ours or not.
pub fn looks_compressed(path: &Path) -> bool {
    Format::all().any(|format| replacement(path, format).is_some())
        || FOREIGN_EXTENSIONS
            .iter()
            .any(|extension| has_extension(path, extension))
}

/// Whether the name is that of a compressed file in another format.
pub fn promises_other_than(path: &Path, format: Format) -> bool {
    // The title can serve as a suffix too, as in `.gzip`.
    let is_own =
        replacement(path, format).is_some() || has_extension(path, format.description().title);
    !is_own
        && (looks_compressed(path) || RARE_EXTENSIONS.iter().any(|rare| has_extension(path, rare)))
}

/// Bytes from a file, or a part of a name, as a name.
pub fn from_bytes(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

pub fn appended(path: &Path, suffix: impl AsRef<OsStr>) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// `None` unless the file's name ends in `suffix`, in either case, and has more before it.
pub fn without_suffix(path: &Path, suffix: &OsStr) -> Option<PathBuf> {
    let whole = path.as_os_str().as_encoded_bytes();
    let (stem, end) = whole.split_at(whole.len().checked_sub(suffix.len())?);
    (path.file_name()?.len() > suffix.len() && end.eq_ignore_ascii_case(suffix.as_encoded_bytes()))
        .then(|| from_bytes(stem).into())
}

pub fn compressed(path: &Path, format: Format) -> PathBuf {
    appended(path, format!(".{}", format.description().suffixes[0].0))
}

/// `None` if the name has no suffix to take off. `format` is the one that the user named.
pub fn decompressed(path: &Path, format: Option<Format>) -> Option<PathBuf> {
    let format = format
        .filter(|format| format.is_raw())
        .or_else(|| format_of(path))?;
    replacement(path, format).map(|extension| path.with_extension(extension))
}

/// The compressed file that a name without its suffix stands for. `suffix` is the user's own.
pub fn find_compressed(path: &Path, suffix: Option<&OsStr>) -> Option<PathBuf> {
    let usual =
        (Format::all().filter(|format| !format.is_raw())).map(|format| compressed(path, format));
    let own = suffix.map(|suffix| appended(path, suffix));
    own.into_iter()
        .chain(usual)
        .find(|candidate| candidate.is_file())
}

/// Whether the file system refuses the name, as it does one that is too long.
pub fn is_refused(path: &Path) -> bool {
    // Not every file system of Windows tells a name that is too long from a missing one.
    let is_too_long = |name: &OsStr| name.to_string_lossy().encode_utf16().count() > 255;
    (cfg!(windows) && path.file_name().is_some_and(is_too_long))
        || (path.symlink_metadata()).is_err_and(|error| error.kind() == ErrorKind::InvalidFilename)
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
