//! What kind of file a path or a handle stands for, and which one it is.
//!
//! [`Metadata`] alone cannot tell on Windows: for a pipe or a device it either fails or describes a
//! regular file.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;
use std::time::SystemTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Regular,
    Directory,
    #[cfg_attr(windows, allow(dead_code))]
    BlockDevice,
    Pipe,
    /// A terminal, a tape, a socket, the null device and the like.
    Other,
}

/// The device and the file's number on it.
pub type FileId = (u64, u64);

/// The state of a file at one moment. `of` and `at`, which read it, are written for each system.
#[derive(Clone, Debug)]
pub struct FileInfo {
    pub kind: FileKind,
    /// Windows has none for pipes and devices.
    pub metadata: Option<Metadata>,
    pub id: Option<FileId>,
    /// The number of hard links.
    pub links: u64,
    /// The time of the last change of any kind (`ctime`), in the system's unit.
    pub(super) changed: i128,
}

impl FileInfo {
    /// Opens anything but a directory for reading.
    pub fn open(path: &Path) -> io::Result<(File, Self)> {
        let opened = File::open(path).and_then(|file| Self::of(&file).map(|info| (file, info)));
        match (opened.as_ref()).map_or_else(|_| path.is_dir(), |(_, info)| info.is_dir()) {
            true => Err(io::ErrorKind::IsADirectory.into()),
            false => opened,
        }
    }

    pub fn is_file(&self) -> bool {
        self.kind == FileKind::Regular
    }

    pub fn is_dir(&self) -> bool {
        self.kind == FileKind::Directory
    }

    /// On anything else a seek may succeed without moving: on a tape, and on Windows on a pipe.
    pub fn is_seekable(&self) -> bool {
        matches!(self.kind, FileKind::Regular | FileKind::BlockDevice)
    }

    /// The metadata, if it is a regular file.
    pub fn regular(&self) -> Option<&Metadata> {
        self.metadata.as_ref().filter(|_| self.is_file())
    }

    /// The size, if it is a regular file.
    pub fn len(&self) -> Option<u64> {
        self.regular().map(Metadata::len)
    }

    /// The modification time, if it is a regular file.
    pub fn modified(&self) -> Option<SystemTime> {
        self.regular()?.modified().ok()
    }

    pub fn other_links(&self) -> u64 {
        self.links.saturating_sub(1)
    }

    /// Whether writing to one changes what is read from the other. That is not so for a terminal or
    /// a socket, whose two directions are separate.
    pub fn is_same_file(&self, other: &Self) -> bool {
        self.kind != FileKind::Other && self.id.is_some() && self.id == other.id
    }

    /// Whether this is the file that `before` describes, with no write to it since.
    pub fn is_unchanged_since(&self, before: &Self) -> bool {
        let state = |info: &Self| (info.id, info.len(), info.modified());
        // The change time reveals a write whose modification time was put back. But it also moves
        // when another hard link is removed, as `--rm` does with several names of one file.
        state(self) == state(before)
            && (self.changed == before.changed || self.links < before.links)
    }
}
