//! A private file that is removed, even by a fatal signal, unless it gets its final name.

use crate::cli::os;
use std::fs::File;
use std::io;
use std::path::Path;
use tempfile::TempPath;

pub struct Temporary(Option<TempPath>);

impl Temporary {
    /// The name is not made from the target's, which may be as long as a name can be.
    pub fn create_in(directory: &Path) -> io::Result<(File, Self)> {
        // Opening it here keeps the random name out of error messages.
        let create = |path: &Path| {
            let mut options = File::options();
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
            options.write(true).create_new(true).open(path)
        };
        os::with_unfinished(|unfinished| {
            let made = tempfile::Builder::new()
                .prefix(".lzc-")
                .suffix(".tmp")
                .make_in(directory, create);
            let (file, path) = made?.into_parts();
            unfinished.add(&path);
            Ok((file, Self(Some(path))))
        })
    }

    /// Without `replace`, it fails even if `target` has only just appeared.
    pub fn rename(mut self, target: &Path, replace: bool) -> io::Result<()> {
        let path = self.0.take().expect("only this and `drop` take the path");
        os::with_unfinished(|unfinished| {
            unfinished.forget(&path);
            let renamed = if replace {
                path.persist(target)
            } else {
                path.persist_noclobber(target)
            };
            match renamed {
                // Some file systems have neither an exclusive rename nor hard links.
                Err(failure) if !replace && target.symlink_metadata().is_err() => {
                    failure.path.persist(target)
                }
                renamed => renamed,
            }
            .map_err(|failure| failure.error)
        })
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if let Some(path) = self.0.take() {
            os::with_unfinished(|unfinished| {
                unfinished.forget(&path);
                drop(path);
            });
        }
    }
}
