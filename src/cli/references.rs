//! `-D` and `--patch-from`, for every command that reads or writes `.lzc`.

use super::os::{FileInfo, FileKind};
use crate::codec::lz77::Preset;
use crate::format::References;
use crate::format::lzc::{Dictionary, Old};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct AidArgs {
    /// Use this trained dictionary, or any file as one; reading needs it too
    #[arg(short = 'D', long, value_name = "FILE")]
    pub dictionary: Option<PathBuf>,

    /// Make a patch against this old version, or apply one to it
    #[arg(long, value_name = "OLD")]
    pub patch_from: Option<PathBuf>,
}

impl AidArgs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.dictionary
            .iter()
            .chain(&self.patch_from)
            .map(PathBuf::as_path)
    }

    pub fn load(&self) -> Result<References> {
        fn load<T>(
            path: &Option<PathBuf>,
            what: &str,
            read: fn(File, &FileInfo) -> Result<T>,
        ) -> Result<Option<T>> {
            let load = |path: &PathBuf| {
                let open = || {
                    let (file, info) = FileInfo::open(path)?;
                    read(file, &info)
                };
                open().with_context(|| format!("{} ({what})", path.display()))
            };
            path.as_ref().map(load).transpose()
        }
        let dictionary = load(&self.dictionary, "the dictionary", read_dictionary)?;
        Ok(References::new(
            dictionary,
            load(&self.patch_from, "the old version", open_old)?,
        ))
    }
}

/// Of a large file that was not trained, only the end is kept.
fn read_dictionary(mut file: File, info: &FileInfo) -> Result<Dictionary> {
    const MOST: usize = 2 * Preset::MAX_LEN;
    let (size, mut bytes) = (info.len().unwrap_or(0), Vec::new());
    bytes.reserve(size.min(MOST as u64) as usize);
    (&file).take(MOST as u64).read_to_end(&mut bytes)?;
    if bytes.len() == MOST && !Dictionary::is_trained(&bytes) {
        ensure!(size > 0, "has more than 16 MiB, and is no regular file");
        file.seek(io::SeekFrom::End(-(Preset::MAX_LEN as i64)))?;
        file.read_to_end(&mut bytes)?;
    }
    Ok(Dictionary::new(bytes)?)
}

/// A pipe is copied to a temporary file, since a patch copies from anywhere.
fn open_old(mut file: File, info: &FileInfo) -> Result<Arc<Old>> {
    if !info.is_seekable() {
        // The null device is an empty old version. Other devices may never end.
        ensure!(
            info.kind == FileKind::Pipe || file.read(&mut [0])? == 0,
            "is neither a file nor a pipe"
        );
        let mut spool = || {
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut file, &mut copy).map(|_| copy)
        };
        file = spool().context("copying the pipe to a temporary file (see TMPDIR)")?;
    }
    Ok(Arc::new(Old::new(file)?))
}
