//! The permissions of an output: nobody may use it who could not use what it was made from.
//!
//! An output is created with mode 0600, and no step here grants more than the final state does.

use super::acl::Acl;
use super::temporary::Temporary;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

const GROUP_AND_OTHERS: u32 = 0o077;
const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Who may do what with a file.
pub struct Access {
    owner: u32,
    group: u32,
    /// With an ACL, the group's bits are the mask for the ACL's entries, and not the group's rights.
    mode: u32,
    acl: Option<Acl>,
}

impl Access {
    pub fn of(file: &File, metadata: &Metadata) -> Self {
        Self::new(metadata, Acl::of(file))
    }

    pub fn at(path: &Path, metadata: &Metadata) -> Self {
        Self::new(metadata, Acl::at(path))
    }

    fn new(metadata: &Metadata, acl: Option<Acl>) -> Self {
        Self {
            owner: metadata.uid(),
            group: metadata.gid(),
            mode: metadata.mode() & 0o7777,
            acl,
        }
    }

    /// Gives `file` this group, ACL, mode and owner, or less where it cannot. The owner comes last,
    /// because a process may be allowed to give a file away, but not to change it afterwards.
    pub fn copy_to(&self, file: &File) -> io::Result<()> {
        let mut mode = self.mode;
        let has_same_group = fchown(file, None, Some(self.group)).is_ok();
        if !has_same_group {
            mode = for_any_group(mode) & !SET_GROUP_ID;
        }
        // An ACL may deny what the mode allows, and one inherited from the directory may allow more.
        let has_same_acl = match &self.acl {
            Some(acl) => has_same_group && acl.set_on(file),
            None => Acl::remove_from(file),
        };
        if !has_same_acl {
            mode &= !GROUP_AND_OTHERS;
        }
        // A change of owner clears the set-ID bits, and before it they would name the wrong user.
        let plain_mode = mode & !(SET_USER_ID | SET_GROUP_ID);
        let permitted = set_mode(file, plain_mode);
        if fchown(file, Some(self.owner), None).is_err() {
            mode &= !SET_USER_ID;
        }
        permitted?;
        match mode == plain_mode {
            true => Ok(()),
            false => set_mode(file, mode),
        }
    }

    /// Gives `file` the rights of any new file in `directory`, less every right that one of `limits`
    /// withholds.
    pub fn restrict(file: &File, directory: &Path, limits: &[&Self]) -> io::Result<()> {
        // Only a trial file shows those rights, since a default ACL takes the place of the umask.
        let usual = {
            let (trial, _temporary) = Temporary::create_in(directory, 0o666)?;
            Self::of(&trial, &trial.metadata()?)
        };
        let mode = limits.iter().fold(usual.mode & 0o777, |mode, limit| {
            mode & (limit.widest_mode_for(&usual) | !GROUP_AND_OTHERS)
        });
        set_mode(file, mode)
    }

    /// The widest mode that lets nobody do more than here, on a file with the group and ACL of `new`.
    fn widest_mode_for(&self, new: &Self) -> u32 {
        match (&self.acl, &new.acl, self.group == new.group) {
            (None, None, true) => self.mode,
            (None, None, false) => for_any_group(self.mode),
            (Some(one), Some(other), true) if one.differs_only_in_mode(other) => self.mode,
            _ => 0,
        }
    }
}

fn set_mode(file: &File, mode: u32) -> io::Result<()> {
    file.set_permissions(PermissionsExt::from_mode(mode))
}

/// Under another group, users move between "group" and "others", so both get only what both had.
fn for_any_group(mode: u32) -> u32 {
    let common = mode & (mode >> 3) & 0o7;
    mode & !GROUP_AND_OTHERS | common << 3 | common
}
