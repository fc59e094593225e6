//! An input, and the rules for removing it.

use super::attributes;
use super::names;
use super::walk::Operand;
use crate::cli::streams;
use anyhow::{Context, Result, anyhow, ensure};
use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};

pub struct Source {
    pub file: File,
    pub origin: Origin,
}

/// An input as it was when it was opened.
pub struct Origin {
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub metadata: Metadata,
    #[cfg(unix)]
    pub access_list: Option<Vec<u8>>,
}

impl Source {
    pub fn open(operand: &Operand) -> Result<Self> {
        #[cfg_attr(not(unix), allow(unused_mut))]
        let mut source = Self::open_for_stream(operand)?;
        #[cfg(unix)]
        {
            source.origin.access_list = super::access::list::get(&source.file);
        }
        Ok(source)
    }

    /// Without its access list, so no file may take its rights from it.
    pub fn open_for_stream(operand: &Operand) -> Result<Self> {
        let open = || {
            operand.len.as_ref().map_err(|error| anyhow!("{error}"))?;
            let path = Some(&operand.path).filter(|_| !operand.is_stdin());
            let file = path.map_or_else(streams::stdin_file, File::open)?;
            let metadata = file.metadata()?;
            ensure!(
                !metadata.is_dir(),
                "is a directory; -r takes the files in it"
            );
            let origin = Origin {
                name: operand.name(),
                path: path.cloned(),
                metadata,
                #[cfg(unix)]
                access_list: None,
            };
            Ok(Self { file, origin })
        };
        open().with_context(|| operand.name())
    }

    /// Whether the file was written to since it was opened.
    pub fn was_modified(&self) -> bool {
        let state = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        let before = &self.origin.metadata;
        before.is_file()
            && self
                .file
                .metadata()
                .is_ok_and(|now| state(&now) != state(before))
    }
}

impl Origin {
    /// The size, if it is a regular file.
    pub fn len(&self) -> Option<u64> {
        self.metadata.is_file().then_some(self.metadata.len())
    }

    /// Whether this is a regular file that was given by name.
    pub fn is_named_file(&self) -> bool {
        self.path.is_some() && self.metadata.is_file()
    }

    /// Whether this is the file that has this `metadata`, and maybe a `path`.
    pub fn is_same_as(&self, path: Option<&Path>, metadata: &Metadata) -> bool {
        attributes::is_storage(metadata)
            && match attributes::identity(metadata) {
                None => (path.zip(self.path.as_ref())).is_some_and(|(one, other)| {
                    same_file::is_same_file(one, other).unwrap_or(false)
                }),
                identity => identity == attributes::identity(&self.metadata),
            }
    }

    /// Removing a link frees nothing, and leaves the other names with the old content.
    pub fn refuse_link(&self) -> Result<()> {
        let (name, others) = (&self.name, attributes::other_links(&self.metadata));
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

    /// Only once the output is on disk.
    pub fn remove(&self) -> Result<()> {
        let Some(path) = &self.path else {
            return Ok(());
        };
        let remove = || {
            ensure!(
                attributes::is_unchanged(&self.metadata, &fs::metadata(path)?),
                "it changed while it was read, and the output may not match it"
            );
            Ok(fs::remove_file(path)?)
        };
        remove().with_context(|| format!("{}: not removed", names::display(path)))
    }
}
