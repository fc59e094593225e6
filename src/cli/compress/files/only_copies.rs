//! The outputs of this run whose inputs are removed. Not even `-f` lets a later input overwrite one,
//! as `gunzip -f a.gz a.Z` would.

use crate::cli::os::{FileId, FileInfo};
use crate::pipeline::lock;
use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use std::sync::Mutex;

/// Files are known by identity, since two spellings of a path may lead to the same one.
static ONLY_COPIES: Mutex<BTreeSet<FileId>> = Mutex::new(BTreeSet::new());

/// Fails if `target` is such an output.
pub fn refuse(target: &Path) -> io::Result<()> {
    refuse_among(&lock(&ONLY_COPIES), target)
}

/// Runs `rename`, which puts a new file at `target`, unless that is such an output. With `is_only_copy`
/// the new file becomes one. No other thread comes between these steps.
pub fn install(
    target: &Path,
    is_only_copy: bool,
    rename: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    let mut known = lock(&ONLY_COPIES);
    refuse_among(&known, target)?;
    rename()?;
    if is_only_copy {
        known.extend(FileInfo::at(target).ok().and_then(|info| info.id));
    }
    Ok(())
}

fn refuse_among(known: &BTreeSet<FileId>, target: &Path) -> io::Result<()> {
    let is_known = |info: FileInfo| info.id.is_some_and(|id| known.contains(&id));
    match !known.is_empty() && FileInfo::at(target).is_ok_and(is_known) && !target.is_symlink() {
        true => Err(io::Error::other(
            "it holds the only copy of an earlier input",
        )),
        false => Ok(()),
    }
}
