//! The names that gzip knows, finds and makes.

use crate::cli::compress::files::names::{self, appended, without_suffix};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// Each in either case, with what takes its place on decompressing.
const KNOWN: [(&str, &str); 7] = [
    (".gz", ""),
    (".z", ""),
    ("-gz", ""),
    ("-z", ""),
    ("_z", ""),
    (".tgz", ".tar"),
    (".taz", ".tar"),
];

/// The known suffixes, and the one of `-S` before them.
#[derive(Clone, Copy)]
pub struct Suffixes<'a>(pub Option<&'a OsStr>);

impl<'a> Suffixes<'a> {
    fn own(self) -> &'a OsStr {
        self.0.unwrap_or(".gz".as_ref())
    }

    /// The suffix that `path` has, and the name of its content.
    pub fn strip(self, path: &Path) -> Option<(String, PathBuf)> {
        let known = KNOWN.map(|(suffix, replacement)| (OsStr::new(suffix), replacement));
        let with_own = [(self.own(), "")].into_iter().chain(known);
        let stems = with_own
            .filter_map(|(suffix, replacement)| Some((without_suffix(path, suffix)?, replacement)));
        // `-S z` must not leave the `.g` of `.gz`.
        let (stem, replacement) = stems.min_by_key(|(stem, _)| stem.as_os_str().len())?;
        let suffix = &path.as_os_str().as_encoded_bytes()[stem.as_os_str().len()..];
        Some((
            String::from_utf8_lossy(suffix).into_owned(),
            appended(&stem, replacement),
        ))
    }

    /// The compressed file that a missing `path` stands for.
    pub fn find(self, path: &Path) -> PathBuf {
        if path.symlink_metadata().is_ok() || self.strip(path).is_some() {
            return path.to_owned();
        }
        let others = [".gz", ".z", "-z", ".Z"].map(OsStr::new);
        let mut candidates = [self.own()]
            .into_iter()
            .chain(others)
            .map(|suffix| appended(path, suffix));
        (candidates.find(|path| path.symlink_metadata().is_ok()))
            .unwrap_or_else(|| appended(path, self.own()))
    }

    /// The compressed file's name, and whether it had to be shortened to fit the file system.
    pub fn append(self, path: &Path) -> (PathBuf, bool) {
        let fits = |path: &Path| !names::is_refused(path);
        let whole = appended(path, self.own());
        if fits(&whole) {
            return (whole, false);
        }
        let tgz = without_suffix(path, ".tar".as_ref()).filter(|_| self.own() == ".gz");
        let shorter = std::iter::successors(shortened(path), |path| shortened(path));
        let mut candidates = (tgz.map(|stem| appended(&stem, ".tgz")).into_iter())
            .chain(shorter.map(|stem| appended(&stem, self.own())));
        candidates
            .find(|path| fits(path))
            .map_or((whole, false), |path| (path, true))
    }
}

/// Takes a character off the last part between dots that has more than three bytes, or else off the longest.
fn shortened(path: &Path) -> Option<PathBuf> {
    let mut parts: Vec<&[u8]> = path
        .file_name()?
        .as_encoded_bytes()
        .split(|&byte| byte == b'.')
        .collect();
    let part = parts
        .iter_mut()
        .filter(|part| part.len() > 1)
        .max_by_key(|part| part.len().min(4))?;
    let last_character = part.iter().rposition(|&byte| byte & 0xC0 != 0x80);
    *part = &part[..last_character
        .filter(|&start| start > 0)
        .unwrap_or(part.len() - 1)];
    Some(path.with_file_name(names::from_bytes(&parts.join(&b'.'))))
}
