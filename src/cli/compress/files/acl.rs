//! POSIX access control lists, in the form of Linux's extended attribute. Other systems' are not read.

use std::fs::File;
use std::path::Path;

/// A version in four bytes, then entries of eight: a tag and rights in two bytes each, and an ID.
pub struct Acl(Vec<u8>);

impl Acl {
    /// Whether `chmod` could turn one into the other.
    pub fn differs_only_in_mode(&self, other: &Self) -> bool {
        /// The tags of the owner, the mask and all others.
        const SET_BY_CHMOD: [u8; 3] = [0x01, 0x10, 0x20];
        let entries = |acl: &Self| {
            let (_, entries) = acl.0.split_at_checked(4)?;
            let rest = entries
                .chunks(8)
                .filter(|entry| !SET_BY_CHMOD.contains(&entry[0]));
            Some(rest.flatten().copied().collect::<Vec<_>>())
        };
        entries(self).is_some_and(|ours| Some(ours) == entries(other))
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use rustix::fs::{
        XattrFlags, fgetxattr, fgetxattr_query, fremovexattr, fsetxattr, getxattr, getxattr_query,
    };
    use rustix::io::{Errno, Result};

    const NAME: &str = "system.posix_acl_access";

    impl Acl {
        pub fn of(file: &File) -> Option<Self> {
            Self::read(fgetxattr_query(file, NAME), |room| {
                fgetxattr(file, NAME, room)
            })
        }

        pub fn at(path: &Path) -> Option<Self> {
            Self::read(getxattr_query(path, NAME), |room| {
                getxattr(path, NAME, room)
            })
        }

        /// An ACL that cannot be read becomes an invalid one, which equals no other and cannot be set.
        fn read(size: Result<usize>, get: impl Fn(&mut [u8]) -> Result<usize>) -> Option<Self> {
            let read = || {
                let mut bytes = vec![0; size?];
                let len = get(&mut bytes)?;
                bytes.truncate(len);
                Ok(bytes)
            };
            match read() {
                Ok(bytes) => Some(Self(bytes)),
                Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS) => None,
                Err(_) => Some(Self(vec![0])),
            }
        }

        /// Returns whether `file` has this ACL now.
        pub fn set_on(&self, file: &File) -> bool {
            fsetxattr(file, NAME, &self.0, XattrFlags::empty()).is_ok()
        }

        /// Returns whether `file` has no ACL now.
        pub fn remove_from(file: &File) -> bool {
            Self::of(file).is_none() || fremovexattr(file, NAME).is_ok()
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Acl {
    pub fn of(_: &File) -> Option<Self> {
        None
    }

    pub fn at(_: &Path) -> Option<Self> {
        None
    }

    pub fn set_on(&self, _: &File) -> bool {
        false
    }

    pub fn remove_from(_: &File) -> bool {
        true
    }
}
