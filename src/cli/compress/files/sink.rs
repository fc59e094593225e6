//! An output: a stream that is written as it stands, or a file that appears only when complete.

use super::attributes::{self, Inherited};
use super::names;
use super::source::Origin;
use super::temporary::Temporary;
use crate::cli::compress::console::Console;
use crate::cli::{os, streams};
use anyhow::{Context, Result, bail, ensure};
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// What to do about a target that exists.
#[derive(Clone, Copy)]
pub enum Overwrite<'a> {
    Always,
    Ask(&'a Console),
}

pub struct Sink {
    pub file: File,
    pub name: String,
    /// What the output's name stood for when it was opened.
    existing: Option<Metadata>,
    staged: Option<Staged>,
}

struct Staged {
    temporary: Temporary,
    target: PathBuf,
    replace: bool,
}

impl Sink {
    pub fn stdout() -> Result<Self> {
        Self::stream(streams::stdout_file(), "stdout".to_owned())
    }

    fn stream(file: io::Result<File>, name: String) -> Result<Self> {
        let file = file.with_context(|| name.clone())?;
        Ok(Self {
            existing: file.metadata().ok(),
            file,
            name,
            staged: None,
        })
    }

    /// For a path that the user gave, which may be a device or a pipe.
    pub fn named(target: &Path, input: Option<&Origin>, overwrite: Overwrite) -> Result<Self> {
        match fs::metadata(target) {
            Ok(found) if !found.is_dir() && (!found.is_file() || names_descriptor(target)) => {
                let name = names::display(target);
                refuse_input(input, Some(target), &found)?;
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
        let entry = match fs::symlink_metadata(target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename => {
                bail!("{name}: the name is too long; choose another with -o")
            }
            found => Some(found.with_context(|| name.clone())?),
        };
        let existing = entry.as_ref().and_then(|_| fs::metadata(target).ok());
        if let Some(existing) = &existing {
            ensure!(
                !existing.is_dir(),
                "{name}: is a directory; the output needs a file's name"
            );
            refuse_input(input, Some(target), existing)?;
        }
        if let Some(entry) = &entry {
            ensure!(
                entry.is_file() || entry.is_symlink(),
                "{name}: is not a regular file; to write to it, use -o"
            );
            if let Overwrite::Ask(console) = overwrite {
                match console.confirm(&format!("{name} already exists; overwrite it (y or n)?")) {
                    Some(true) => {}
                    Some(false) => bail!("{name}: not overwritten"),
                    None => bail!("{name}: already exists; use -f to overwrite it"),
                }
            }
        }
        let (file, temporary) = Temporary::create_in(names::directory_of(target))
            .with_context(|| format!("{name}: cannot create"))?;
        let replace = entry.is_some() || matches!(overwrite, Overwrite::Always);
        let staged = Some(Staged {
            temporary,
            target: target.to_owned(),
            replace,
        });
        Ok(Self {
            file,
            name,
            existing,
            staged,
        })
    }

    /// Whether the output will be a regular file of its own, which can be synced.
    pub fn is_file(&self) -> bool {
        self.staged.is_some()
    }

    pub fn refuse_input(&self, input: &Origin) -> Result<()> {
        let path = self.staged.as_ref().map(|staged| staged.target.as_path());
        self.existing
            .as_ref()
            .map_or(Ok(()), |existing| refuse_input(Some(input), path, existing))
    }

    /// Gives a file its attributes and its name. If `durable`, both are on disk afterwards.
    pub fn commit(self, inherited: Inherited, durable: bool) -> Result<()> {
        let Self {
            file, name, staged, ..
        } = self;
        let Some(Staged {
            temporary,
            target,
            replace,
        }) = staged
        else {
            return os::close(file).with_context(|| format!("{name}: cannot write"));
        };
        let finish = || {
            inherited.apply(&file)?;
            if durable {
                file.sync_all()?;
            }
            os::close(file)?;
            temporary.rename(&target, replace)?;
            if durable && cfg!(unix) {
                let directory = File::open(names::directory_of(&target));
                attributes::where_supported(directory.and_then(|directory| directory.sync_all()))?;
            }
            io::Result::Ok(())
        };
        match finish() {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                bail!("{name}: already exists; use -f to overwrite it")
            }
            result => result.with_context(|| format!("{name}: cannot write")),
        }
    }
}

fn refuse_input(input: Option<&Origin>, path: Option<&Path>, output: &Metadata) -> Result<()> {
    match input {
        Some(input) if input.is_same_as(path, output) => {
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
