//! `-D` and `--patch-from`, for every command that reads or writes `.lzc`.

use super::os::{FileInfo, FileKind};
use crate::cli::{headings, streams};
use crate::codec::lz77::Preset;
use crate::format::lzc::{Dictionary, Old};
use crate::format::{Detected, References};
use anyhow::{Context, Result, ensure};
use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use twox_hash::XxHash3_128;

const DICTIONARY: &str = "the dictionary";
const OLD_VERSION: &str = "the old version";

#[derive(Clone, Debug, Default, clap::Args)]
pub struct ReferenceArgs {
    /// Use this trained dictionary, or any file as one; reading needs it too
    #[arg(short = 'D', long, value_name = "FILE", help_heading = headings::REFERENCES, hide_short_help = true)]
    pub dictionary: Option<PathBuf>,

    /// Make a patch against this old version, or apply one to it
    #[arg(long, value_name = "OLD", help_heading = headings::REFERENCES, hide_short_help = true)]
    pub patch_from: Option<PathBuf>,
}

impl ReferenceArgs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.dictionary
            .iter()
            .chain(&self.patch_from)
            .map(PathBuf::as_path)
    }

    /// Also returns the files that the references came from.
    pub fn open(&self) -> Result<(References, Vec<ReferenceFile>)> {
        let mut files = Vec::new();
        let dictionary = self.dictionary.as_ref().map(|path| {
            ReferenceFile::load(path, DICTIONARY, &mut files, |file, info| {
                let bytes = read_dictionary(file, info)?;
                let hash = XxHash3_128::oneshot(&bytes);
                let start = bytes.iter().take(Detected::BYTES).copied().collect();
                Ok((Dictionary::new(bytes)?, start, Content::Dictionary { hash }))
            })
        });
        let dictionary = dictionary.transpose()?;
        let old = self.patch_from.as_ref().map(|path| {
            ReferenceFile::load(path, OLD_VERSION, &mut files, |file, info| {
                let old = open_old(file, info)?;
                let mut start = vec![0; old.size().min(Detected::BYTES as u64) as usize];
                old.read(0, &mut start)?;
                Ok((old.clone(), start, Content::Old(old)))
            })
        });
        Ok((References::new(dictionary, old.transpose()?), files))
    }
}

/// A file without which the output cannot be decoded. It is displayed as its name and role.
pub struct ReferenceFile {
    pub path: PathBuf,
    /// "the dictionary" or "the old version".
    pub role: &'static str,
    /// As it was when it was opened.
    pub info: FileInfo,
    /// Enough of its first bytes to tell a compressed file.
    pub start: Vec<u8>,
    content: Content,
}

/// What the coders took from a reference, to compare the file with later.
enum Content {
    Dictionary { hash: u128 },
    Old(Arc<Old>),
}

impl ReferenceFile {
    /// Returns what `read` makes of the file, and adds the file to `files`.
    fn load<T>(
        path: &Path,
        role: &'static str,
        files: &mut Vec<Self>,
        read: impl FnOnce(File, &FileInfo) -> Result<(T, Vec<u8>, Content)>,
    ) -> Result<T> {
        let load = || {
            let (file, info) = FileInfo::open(path)?;
            let (loaded, start, content) = read(file, &info)?;
            files.push(Self {
                path: path.to_owned(),
                role,
                info,
                start,
                content,
            });
            anyhow::Ok(loaded)
        };
        load().with_context(|| format!("{} ({role})", path.display()))
    }

    /// Whether it outlasts this process, as a pipe or a file without a name does not.
    pub fn is_persistent(&self) -> bool {
        self.info.is_seekable() && self.info.links > 0
    }

    /// As [`Self::check_content`], but trusts a file whose identity, size and times are unchanged.
    pub fn check_if_touched(&self) -> Result<()> {
        match FileInfo::at(&self.path) {
            _ if !self.is_persistent() => Ok(()),
            Ok(now) if now.is_file() && now.is_unchanged_since(&self.info) => Ok(()),
            _ => self.check_content(),
        }
    }

    /// Fails unless its path still leads to the content that the encoder used.
    pub fn check_content(&self) -> Result<()> {
        let is_same = || {
            // Opening a FIFO that has taken its place would wait for a writer.
            if !FileInfo::at(&self.path)?.is_seekable() {
                return Ok(false);
            }
            let (mut file, info) = FileInfo::open(&self.path)?;
            file.rewind()?;
            anyhow::Ok(match &self.content {
                Content::Dictionary { hash } => {
                    XxHash3_128::oneshot(&read_dictionary(file, &info)?) == *hash
                }
                Content::Old(used) => {
                    let now = Old::new(file)?;
                    now.size() == used.size() && now.identity()? == used.identity()?
                }
            })
        };
        ensure!(
            is_same().with_context(|| format!("{self} can no longer be read"))?,
            "{self} changed while it was in use, and cannot restore the input"
        );
        Ok(())
    }
}

impl fmt::Display for ReferenceFile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} ({})", self.path.display(), self.role)
    }
}

/// Only the end of a large file counts, unless it is a trained dictionary, so its middle is skipped.
fn read_dictionary(mut file: File, info: &FileInfo) -> Result<Vec<u8>> {
    const MOST: usize = 2 * Preset::MAX_LEN;
    let size = info.len().unwrap_or(0);
    let mut bytes = Vec::with_capacity(size.min(MOST as u64) as usize);
    (&file).take(MOST as u64).read_to_end(&mut bytes)?;
    if bytes.len() == MOST && !Dictionary::is_trained(&bytes) {
        ensure!(size > 0, "has more than 16 MiB, and is no regular file");
        file.seek(io::SeekFrom::End(-(Preset::MAX_LEN as i64)))?;
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// A pipe is copied to a temporary file, since a patch copies from anywhere.
fn open_old(mut file: File, info: &FileInfo) -> Result<Arc<Old>> {
    if !info.is_seekable() {
        // The null device is an empty old version. Other devices may never end.
        ensure!(
            info.kind == FileKind::Pipe || file.read(&mut [0])? == 0,
            "is neither a file nor a pipe"
        );
        file = streams::spool(file)?;
    }
    Ok(Arc::new(Old::new(file)?))
}
