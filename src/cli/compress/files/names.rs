//! Suffixes, and the names of outputs.

use crate::format::Format;
use std::path::{Path, PathBuf};

pub const STANDARD_STREAM: &str = "-";

/// An extension, its format, and the extension that takes its place on decompressing.
const EXTENSIONS: [(&str, Format, &str); 5] = [
    ("lzc", Format::Lzc, ""),
    ("Z", Format::Z, ""),
    ("gz", Format::Gzip, ""),
    ("tgz", Format::Gzip, "tar"),
    ("taz", Format::Z, "tar"),
];
const RAW_EXTENSION: &str = "lzw";
const FOREIGN_EXTENSIONS: [&str; 12] = [
    "zst", "tzst", "xz", "txz", "lzma", "bz2", "tbz", "tbz2", "lz4", "lz", "zip", "7z",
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

fn look_up(path: &Path) -> Option<(&'static str, Format, &'static str)> {
    EXTENSIONS
        .into_iter()
        .find(|(extension, ..)| has_extension(path, extension))
}

pub fn format_of(path: &Path) -> Option<Format> {
    look_up(path).map(|(_, format, _)| format)
}

/// Whether the name is that of a compressed file, ours or not.
pub fn looks_compressed(path: &Path) -> bool {
    look_up(path).is_some()
        || has_extension(path, RAW_EXTENSION)
        || FOREIGN_EXTENSIONS
            .iter()
            .any(|extension| has_extension(path, extension))
}

pub fn compressed(path: &Path, format: Format) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".");
    name.push(if format.is_raw() {
        RAW_EXTENSION
    } else {
        format.name()
    });
    name.into()
}

/// `None` if the name has no suffix to take off. `format` is the one that the user named.
pub fn decompressed(path: &Path, format: Option<Format>) -> Option<PathBuf> {
    let replacement = match format {
        Some(format) if format.is_raw() => has_extension(path, RAW_EXTENSION).then_some(""),
        _ => look_up(path).map(|(.., replacement)| replacement),
    };
    replacement.map(|extension| path.with_extension(extension))
}

/// The compressed file that a name without its suffix stands for.
pub fn find_compressed(path: &Path) -> Option<PathBuf> {
    let candidates = [Format::Lzc, Format::Gzip, Format::Z].map(|format| compressed(path, format));
    candidates.into_iter().find(|candidate| candidate.is_file())
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
