//! An output: a stream that is written as it stands, or a file that appears only when complete.

use super::attributes::Inherited;
use super::source::Origin;
use super::temporary::Temporary;
use super::{names, only_copies};
use crate::cli::compress::console::Console;
use crate::cli::os::{self, FileInfo};
use crate::cli::streams;
use anyhow::{Context, Result, bail, ensure};
use std::cell::Cell;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// What to do about a target that exists.
#[derive(Clone, Copy)]
pub enum Overwrite<'a> {
    Always,
    Ask(&'a Console),
}

/// What becomes of the input once the output is complete.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InputFate {
    Kept,
    /// As gzip does it, without waiting for the disk.
    Removed,
    RemovedAfterSync,
}

/// The target exists, and may not be overwritten.
#[derive(Debug, thiserror::Error)]
pub enum TargetExists {
    #[error("{0}: already exists; use -f to overwrite it")]
    NotForced(String),
    #[error("{0}: not overwritten")]
    Declined(String),
}

pub struct Sink {
    pub file: File,
    pub name: String,
    pub is_terminal: bool,
    /// What the output's name stood for when it was opened.
    existing: Option<FileInfo>,
    kind: Kind,
}

enum Kind {
    Stream,
    Staged {
        temporary: Temporary,
        target: PathBuf,
        replace: bool,
    },
    /// A file that can be written but not replaced. It is emptied only when writing begins.
    InPlace {
        target: PathBuf,
        emptied: Cell<bool>,
    },
}

impl<'a> Overwrite<'a> {
    pub fn new(force: bool, console: &'a Console) -> Self {
        if force {
            Self::Always
        } else {
            Self::Ask(console)
        }
    }
}

impl Sink {
    pub fn stdout() -> Result<Self> {
        Self::stream(streams::stdout_file(), "stdout".to_owned())
    }

    fn stream(file: io::Result<File>, name: String) -> Result<Self> {
        let file = file.with_context(|| name.clone())?;
        Ok(Self {
            existing: FileInfo::of(&file).ok(),
            is_terminal: file.is_terminal(),
            file,
            name,
            kind: Kind::Stream,
        })
    }

    /// For a path that the user gave, which may be a device or a pipe.
    pub fn named(target: &Path, input: Option<&Origin>, overwrite: Overwrite) -> Result<Self> {
        match FileInfo::at(target) {
            Ok(found) if !found.is_dir() && (!found.is_file() || names_descriptor(target)) => {
                let name = names::display(target);
                refuse_input(input, &found)?;
                Self::stream(
                    File::options()
                        .write(true)
                        .append(found.is_file())
                        .open(target),
                    name,
                )
            }
            _ => Self::file(target, input, overwrite),
        }
    }

    /// For a regular file.
    pub fn file(target: &Path, input: Option<&Origin>, overwrite: Overwrite) -> Result<Self> {
        let name = names::display(target);
        #[cfg(windows)]
        ensure!(
            os::device_kind(target).is_none(),
            "{name}: is not a regular file; to write to it, use -o"
        );
        let entry = match fs::symlink_metadata(target) {
            Err(_) if names::is_refused(target) => {
                bail!("{name}: the name is too long or not allowed; choose another with -o")
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found.with_context(|| name.clone())?),
        };
        let existing = entry.as_ref().and_then(|_| FileInfo::at(target).ok());
        if let Some(existing) = &existing {
            ensure!(
                !existing.is_dir(),
                "{name}: is a directory; the output needs a file's name"
            );
            refuse_input(input, existing)?;
        }
        if let Some(entry) = &entry {
            ensure!(
                entry.is_file() || entry.is_symlink(),
                "{name}: is not a regular file; to write to it, use -o"
            );
            if let Overwrite::Ask(console) = overwrite {
                match console.confirm(&format!("{name} already exists; overwrite it (y or n)?")) {
                    Some(true) => {}
                    Some(false) => bail!(TargetExists::Declined(name)),
                    None => bail!(TargetExists::NotForced(name)),
                }
            }
            only_copies::refuse(target).with_context(|| format!("{name}: not overwritten"))?;
        }
        let is_file = entry.as_ref().is_some_and(Metadata::is_file);
        let staged = match is_file && is_mount_point(target) {
            true => Err(io::ErrorKind::ResourceBusy.into()),
            false => Temporary::create_in(names::directory_of(target), 0o600),
        };
        let (file, kind) = match staged {
            Ok((file, temporary)) => {
                let replace = entry.is_some() || matches!(overwrite, Overwrite::Always);
                (
                    file,
                    Kind::Staged {
                        temporary,
                        target: target.to_owned(),
                        replace,
                    },
                )
            }
            Err(error) if is_file && forbids_replacing(&error) => {
                let file = File::options().write(true).open(target);
                let emptied = Cell::new(false);
                (
                    file.with_context(|| format!("{name}: cannot write"))?,
                    Kind::InPlace {
                        target: target.to_owned(),
                        emptied,
                    },
                )
            }
            Err(error) => return Err(error).context(format!("{name}: cannot create")),
        };
        Ok(Self {
            file,
            name,
            is_terminal: false,
            existing,
            kind,
        })
    }

    /// For the new version of `target`, which is the input too.
    pub fn replacing(target: &Path) -> Result<Self> {
        let mut sink = Self::file(target, None, Overwrite::Always)?;
        ensure!(!sink.is_in_place(), "{}: cannot be replaced", sink.name);
        sink.existing = None;
        Ok(sink)
    }

    /// Whether the output will be a regular file of its own, which can be synced.
    pub fn is_file(&self) -> bool {
        !matches!(self.kind, Kind::Stream)
    }

    /// Whether the old content is lost as soon as writing begins.
    pub fn is_in_place(&self) -> bool {
        matches!(self.kind, Kind::InPlace { .. })
    }

    /// Whether the output is, or will replace, this file.
    pub fn overwrites(&self, file: &FileInfo) -> bool {
        (self.existing.as_ref()).is_some_and(|existing| existing.is_same_file(file))
    }

    pub fn refuse_input(&self, input: &Origin) -> Result<()> {
        (self.existing.as_ref()).map_or(Ok(()), |existing| refuse_input(Some(input), existing))
    }

    /// Call this just before the content of `input` is written. It empties a file that is written in place.
    pub fn begin(&self, input: &Origin) -> Result<()> {
        self.refuse_input(input)?;
        if let Kind::InPlace { emptied, .. } = &self.kind
            && !emptied.replace(true)
        {
            self.file
                .set_len(0)
                .with_context(|| format!("{}: cannot write", self.name))?;
        }
        Ok(())
    }

    /// Gives a file its attributes and its name.
    pub fn commit(self, inherited: Inherited, fate: InputFate) -> Result<()> {
        let (is_only_copy, durable) =
            (fate != InputFate::Kept, fate == InputFate::RemovedAfterSync);
        let Self {
            file, name, kind, ..
        } = self;
        let finish = || {
            if let Kind::Staged { target, .. } = &kind {
                inherited.apply(&file, names::directory_of(target), target)?;
            }
            if durable && !matches!(kind, Kind::Stream) {
                os::sync(&file)?;
            }
            os::close(file)?;
            match kind {
                Kind::Stream => {}
                Kind::InPlace { target, .. } => {
                    only_copies::install(&target, is_only_copy, || Ok(()))?
                }
                Kind::Staged {
                    temporary,
                    target,
                    replace,
                } => {
                    only_copies::install(&target, is_only_copy, || {
                        temporary.rename(&target, replace)
                    })?;
                    if durable {
                        os::sync_directory(names::directory_of(&target))?;
                    }
                }
            }
            io::Result::Ok(())
        };
        match finish() {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                bail!(TargetExists::NotForced(name))
            }
            result => result.with_context(|| format!("{name}: cannot write")),
        }
    }
}

fn forbids_replacing(error: &io::Error) -> bool {
    use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(
        error.kind(),
        PermissionDenied | ReadOnlyFilesystem | ResourceBusy
    )
}

/// A single file that is bind-mounted into a container is a mount point, and cannot be renamed over.
#[cfg(target_os = "linux")]
fn is_mount_point(path: &Path) -> bool {
    use rustix::fs::{AtFlags, CWD, StatxAttributes, StatxFlags, statx};
    statx(CWD, path, AtFlags::empty(), StatxFlags::empty())
        .is_ok_and(|found| found.stx_attributes.contains(StatxAttributes::MOUNT_ROOT))
}

#[cfg(not(target_os = "linux"))]
fn is_mount_point(_: &Path) -> bool {
    false
}

fn refuse_input(input: Option<&Origin>, output: &FileInfo) -> Result<()> {
    match input {
        Some(input) if input.info.is_same_file(output) => {
            bail!("{}: the input and the output are the same file", input.name)
        }
        _ => Ok(()),
    }
}

/// `/dev/stdout` and its like are links that must never be replaced, whatever they lead to.
fn names_descriptor(path: &Path) -> bool {
    let directory = fs::canonicalize(names::directory_of(path)).unwrap_or_default();
    directory == Path::new("/dev/fd")
        || (path.is_symlink() && (directory == Path::new("/dev") || directory.starts_with("/proc")))
}
