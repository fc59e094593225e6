//! An input, and the rules for removing it.

use super::access::Access;
use super::walk::Operand;
use crate::cli::os::{self, FileInfo};
use crate::cli::streams;
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::fs::{self, File};
use std::io::{ErrorKind, IsTerminal};
use std::path::PathBuf;

pub struct Source {
    pub file: File,
    pub origin: Origin,
}

/// An input as it was when it was opened.
pub struct Origin {
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub info: FileInfo,
    /// Only of a file or disk that was named. The permissions of a pipe say nothing about its content.
    pub(super) access: Option<Access>,
}

impl Source {
    pub fn open(operand: &Operand) -> Result<Self> {
        let mut source = Self::open_for_stream(operand)?;
        let Origin { path, info, .. } = &source.origin;
        if path.is_some() && info.is_seekable() {
            let metadata = info.metadata.as_ref();
            source.origin.access = metadata.map(|metadata| Access::of(&source.file, metadata));
        }
        Ok(source)
    }

    /// Does not read the input's permissions, which only an output file needs.
    pub fn open_for_stream(operand: &Operand) -> Result<Self> {
        let open = || {
            operand.len.as_ref().map_err(|error| anyhow!("{error}"))?;
            let path = Some(&operand.path).filter(|_| !operand.is_stdin());
            let opened = match path {
                Some(path) => FileInfo::open(path),
                None => streams::stdin_file()
                    .and_then(|file| FileInfo::of(&file).map(|info| (file, info))),
            };
            let (file, info) = match opened {
                Err(error) if error.kind() == ErrorKind::IsADirectory => {
                    bail!("is a directory; -r takes the files in it")
                }
                opened => opened?,
            };
            let origin = Origin {
                name: operand.name(),
                path: path.cloned(),
                info,
                access: None,
            };
            Ok(Self { file, origin })
        };
        open().with_context(|| operand.name())
    }

    pub fn is_terminal(&self) -> bool {
        !self.origin.info.is_file() && self.file.is_terminal()
    }

    /// Whether the file was written to since it was opened.
    pub fn was_modified(&self) -> bool {
        let state = |info: &FileInfo| (info.len(), info.modified());
        let before = &self.origin.info;
        before.is_file() && FileInfo::of(&self.file).is_ok_and(|now| state(&now) != state(before))
    }
}

impl Origin {
    /// Whether this is a regular file that was given by name.
    pub fn is_named_file(&self) -> bool {
        self.path.is_some() && self.info.is_file()
    }

    /// Removing a link frees no space, and leaves the uncompressed content under its other names.
    pub fn refuse_link(&self) -> Result<()> {
        let (name, others) = (&self.name, self.info.other_links());
        ensure!(
            !self.path.as_ref().is_some_and(|path| path.is_symlink()),
            "{name}: is a symbolic link, which is not removed without -f"
        );
        ensure!(
            others == 0,
            "{name}: has {others} other hard link(s), and is not removed without -f"
        );
        Ok(())
    }

    pub fn refuse_change(&self) -> Result<()> {
        if let Some(path) = &self.path {
            ensure!(
                FileInfo::at(path)?.is_unchanged_since(&self.info),
                "it changed while it was read, and the output may not match it"
            );
        }
        Ok(())
    }

    /// Call this only once the output is complete.
    pub fn remove(&self) -> Result<()> {
        let Some(path) = &self.path else {
            return Ok(());
        };
        let remove = || {
            ensure!(self.info.is_file(), "it is not a regular file");
            self.refuse_change()?;
            Ok(os::even_if_read_only(path, || fs::remove_file(path))?)
        };
        remove().with_context(|| format!("{}: not removed", self.name))
    }
}
