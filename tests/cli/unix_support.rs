//! What only the tests on Unix need: a shell, modes, symbolic links and other users.

use crate::support::*;
use assert_cmd::assert::Assert;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

pub const NOBODY: u32 = 65534;

impl Sandbox {
    pub fn mode(&self, name: &str) -> u32 {
        self.metadata(name).permissions().mode() & 0o7777
    }

    pub fn chmod(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    pub fn link(&self, name: &str, to: &str) {
        symlink(to, self.path(name)).unwrap();
    }

    /// A shell script, in which `$LZC` is the binary.
    pub fn script(&self, script: &str) -> Assert {
        let mut shell = self.program("sh", "-c");
        shell.arg(script).env("LZC", LZC);
        check(shell, b"")
    }

    /// A script that finds lzc on its path under all its other names.
    pub fn linked(&self, script: &str) -> Assert {
        let gzip = link_named("gzip");
        let links = gzip.parent().unwrap().display();
        self.script(&format!("unset GZIP; PATH='{links}':$PATH; {script}"))
    }

    /// As [`Self::script`], but never as root, whom no mode and no limit on processes binds.
    pub fn script_without_rights(&self, script: &str) -> Assert {
        if !rustix::process::geteuid().is_root() {
            return self.script(script);
        }
        let bin = Self::new();
        bin.script("cp $LZC lzc; chmod 755 . lzc").quietly();
        self.chmod("", 0o755);
        let mut shell = self.program("sh", "-c");
        shell
            .arg(script)
            .env("LZC", bin.path("lzc"))
            .uid(NOBODY)
            .gid(NOBODY);
        check(shell, b"")
    }
}

pub fn thread_count(process: u32) -> usize {
    fs::read_dir(format!("/proc/{process}/task")).map_or(0, Iterator::count)
}
