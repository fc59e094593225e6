//! A file that is removed, even by a fatal signal, unless it gets its final name.

use crate::cli::os;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// The path stays relative if the target's is, because the user may not be allowed to traverse the parents.
pub struct Temporary(Option<PathBuf>);

impl Temporary {
    /// The name is not derived from the target's, which may already have the greatest length allowed.
    pub fn create_in(directory: &Path, mode: u32) -> io::Result<(File, Self)> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        #[cfg(not(unix))]
        let _ = mode;
        let create = |random: &Path| {
            let path = directory.join(random.file_name().unwrap_or_default());
            let file = os::begin_file(&path, || options.open(&path))?;
            Ok((file, Self(Some(path))))
        };
        let mut names = tempfile::Builder::new();
        names.prefix(".lzc-").suffix(".tmp").disable_cleanup(true);
        Ok(names.make_in(directory, create)?.into_file())
    }

    /// Without `replace`, it fails even if `target` has only just appeared.
    pub fn rename(mut self, target: &Path, replace: bool) -> io::Result<()> {
        let rename = |path: &Path| {
            if replace {
                os::even_if_read_only(target, || fs::rename(path, target))
            } else {
                rename_new(path, target)
            }
        };
        self.dispose(rename)
    }

    /// The file is removed if `action` fails.
    fn dispose(&mut self, action: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let Some(path) = self.0.take() else {
            return Ok(());
        };
        os::end_file(&path, || action(&path).inspect_err(|_| drop(remove(&path))))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = self.dispose(remove);
    }
}

fn remove(path: &Path) -> io::Result<()> {
    os::even_if_read_only(path, || fs::remove_file(path))
}

/// Tries an exclusive rename, then a hard link; some file systems have neither.
fn rename_new(path: &Path, target: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, path, CWD, target, RenameFlags::NOREPLACE).is_ok() {
            return Ok(());
        }
    }
    // Removing a read-only name on Windows may clear that attribute, which hard links share.
    let may_link = cfg!(unix) || !fs::metadata(path)?.permissions().readonly();
    if may_link && fs::hard_link(path, target).is_ok() {
        remove(path)
    } else if target.symlink_metadata().is_ok() {
        Err(io::ErrorKind::AlreadyExists.into())
    } else {
        fs::rename(path, target)
    }
}
