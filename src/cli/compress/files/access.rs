//! Who may use an output: nobody who could not use its input.

use super::source::Origin;
use super::temporary::Temporary;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

/// The rights of all but the owner.
const SHARED: u32 = 0o077;

/// Gives `file` the owner, group, mode and access list of `input`, or less where it cannot.
pub fn copy(input: &Origin, file: &File) -> io::Result<()> {
    let (metadata, mut mode) = (&input.metadata, input.metadata.mode() & 0o7777);
    let same_group = fchown(file, None, Some(metadata.gid())).is_ok();
    if !same_group {
        mode = for_any_group(mode) & !0o2000;
    }
    // With a list, the group's bits are a mask for its entries, which may also deny. And one that the
    // directory has handed down would let in those whom it names.
    let has_same_list = match &input.access_list {
        Some(entries) => same_group && list::set(file, entries),
        None => list::remove(file),
    };
    if !has_same_list {
        mode &= !SHARED;
    }
    if fchown(file, Some(metadata.uid()), None).is_err() {
        mode &= !0o4000;
    }
    file.set_permissions(PermissionsExt::from_mode(mode))
}

/// Gives `file` the mode of any new file in `directory`, less every right that one of `inputs`, or the
/// file that it replaces, withholds.
pub fn restrict(
    inputs: &[&Origin],
    replaced: Option<&Metadata>,
    file: &File,
    directory: &Path,
) -> io::Result<()> {
    // The umask does not tell: a default access list takes its place.
    let usual = Temporary::create_in(directory, 0o666)?.0.metadata()?;
    let allowed_by = |other: &Metadata| match other.gid() == usual.gid() {
        true => other.mode() | !SHARED,
        false => for_any_group(other.mode()) | !SHARED,
    };
    let mut mode = (inputs.iter().map(|input| &input.metadata).chain(replaced))
        .fold(usual.mode() & 0o777, |mode, other| mode & allowed_by(other));
    let is_listed = |input: &&Origin| input.access_list.is_some();
    if !inputs.is_empty() && (inputs.iter().any(is_listed) || list::get(file).is_some()) {
        mode &= !SHARED;
    }
    file.set_permissions(PermissionsExt::from_mode(mode))
}

/// Under another group, users change places between "group" and "others". Each gets what both had.
fn for_any_group(mode: u32) -> u32 {
    let common = mode & (mode >> 3) & 0o7;
    mode & !SHARED | common << 3 | common
}

/// POSIX access control lists, as the kernel stores them.
#[cfg(target_os = "linux")]
pub mod list {
    use rustix::fs::{XattrFlags, fgetxattr, fgetxattr_query, fremovexattr, fsetxattr};
    use std::fs::File;

    const NAME: &str = "system.posix_acl_access";

    pub fn get(file: &File) -> Option<Vec<u8>> {
        let mut entries = vec![0; fgetxattr_query(file, NAME).ok()?];
        // A list that changes just now stays all zeros, which cannot be set.
        let _ = fgetxattr(file, NAME, &mut entries);
        Some(entries)
    }

    /// Returns whether the file has this list now.
    pub fn set(file: &File, entries: &[u8]) -> bool {
        fsetxattr(file, NAME, entries, XattrFlags::empty()).is_ok()
    }

    /// Returns whether the file has no list now.
    pub fn remove(file: &File) -> bool {
        get(file).is_none() || fremovexattr(file, NAME).is_ok()
    }
}

#[cfg(not(target_os = "linux"))]
pub mod list {
    use std::fs::File;

    pub fn get(_: &File) -> Option<Vec<u8>> {
        None
    }

    pub fn set(_: &File, _: &[u8]) -> bool {
        false
    }

    pub fn remove(_: &File) -> bool {
        true
    }
}
