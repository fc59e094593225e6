//! The permissions of an output on Windows: the input's read-only attribute, and the ACL that the
//! directory gives to any new file.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::path::Path;

pub struct Access(Permissions);

impl Access {
    pub fn of(_: &File, metadata: &Metadata) -> Self {
        Self(metadata.permissions())
    }

    pub fn at(_: &Path, metadata: &Metadata) -> Self {
        Self(metadata.permissions())
    }

    pub fn copy_to(&self, file: &File) -> io::Result<()> {
        file.set_permissions(self.0.clone())
    }

    pub fn restrict(_: &File, _: &Path, _: &[&Self]) -> io::Result<()> {
        Ok(())
    }
}
