//! Who may read an output, and outputs where the user has few rights.

use crate::support::*;
use rustix::fs::{XattrFlags, getxattr, setxattr};
use std::os::unix::fs::{MetadataExt, chown};

const ACCESS: &str = "system.posix_acl_access";
const DEFAULT: &str = "system.posix_acl_default";

/// The rights of the owner, of user 1234, of the group, the mask, and those of all others.
fn access_list(rights: [u16; 5]) -> Vec<u8> {
    let mut bytes = 2u32.to_le_bytes().to_vec();
    for (tag, rights) in [1u16, 2, 4, 0x10, 0x20].into_iter().zip(rights) {
        let id = if tag == 2 { 1234 } else { u32::MAX };
        bytes.extend([tag.to_le_bytes(), rights.to_le_bytes()].concat());
        bytes.extend(id.to_le_bytes());
    }
    bytes
}

fn set_list(dir: &Sandbox, name: &str, kind: &str, rights: [u16; 5]) {
    setxattr(
        dir.path(name),
        kind,
        &access_list(rights),
        XattrFlags::empty(),
    )
    .expect("TMPDIR is on a file system with access lists");
}

fn list_of(dir: &Sandbox, name: &str) -> Option<Vec<u8>> {
    let mut room = [0; 256];
    let len = getxattr(dir.path(name), ACCESS, &mut room).ok()?;
    Some(room[..len].to_vec())
}

#[test]
fn output_from_a_pipe_gets_the_rights_that_the_shell_would_give() {
    for rights in [[7, 0, 5, 5, 0], [6, 6, 0, 6, 0], [7, 4, 6, 7, 4]] {
        let dir = Sandbox::new();
        set_list(&dir, "", DEFAULT, rights);
        dir.script("umask 022; echo secret > a; cat a | $LZC -o b")
            .quietly();
        assert_eq!(
            (dir.mode("b"), list_of(&dir, "b")),
            (dir.mode("a"), list_of(&dir, "a"))
        );
        assert_eq!(dir.names(), "a b");
    }
    let dir = Sandbox::new();
    dir.script("umask 022; : > b; chmod 600 b; echo secret | $LZC -f -o b")
        .quietly();
    assert_eq!(dir.mode("b"), 0o600);
}

#[test]
fn an_access_list_goes_with_its_file() {
    let (dir, rights) = (Sandbox::with_sample(), [6, 6, 0, 6, 0]);
    set_list(&dir, "a", ACCESS, rights);
    dir.script("$LZC a && $LZC -d a.lzc -o b && $LZC a a -o joined")
        .quietly();
    for name in ["a.lzc", "b"] {
        assert_eq!(
            (dir.mode(name), list_of(&dir, name)),
            (0o660, Some(access_list(rights)))
        );
    }
    assert_eq!(dir.mode("joined"), 0o600);
}

#[test]
fn a_directorys_list_opens_no_file_that_was_closed() {
    let dir = Sandbox::with_sample();
    dir.chmod("a", 0o640);
    set_list(&dir, "", DEFAULT, [7, 7, 7, 7, 0]);
    dir.script("$LZC a && $LZC a a -o joined").quietly();
    assert_eq!((dir.mode("a.lzc"), list_of(&dir, "a.lzc")), (0o640, None));
    assert_eq!(dir.mode("joined"), 0o600);
}

#[test]
fn replacing_a_file_lets_nobody_in_whom_it_kept_out() {
    let (mask_above_group, denied_user) = ([6, 6, 0, 6, 0], [6, 0, 4, 4, 4]);
    for rights in [mask_above_group, denied_user] {
        for inputs in ["", "a a"] {
            let dir = Sandbox::with_sample();
            dir.write("out", "");
            set_list(&dir, "out", ACCESS, rights);
            dir.script(&format!("umask 022; $LZC -f {inputs} -o out"))
                .quietly();
            assert_eq!(dir.mode("out"), 0o600, "{rights:?}");
        }
    }
    let dir = Sandbox::new();
    dir.write("older", "");
    dir.chmod("older", 0o640);
    set_list(&dir, "", DEFAULT, [7, 7, 7, 7, 0]);
    dir.script("$LZC -f -o older; $LZC -o newer; chmod g-w newer; $LZC -f -o newer")
        .quietly();
    assert_eq!(dir.mode("older"), 0o600);
    assert_eq!(list_of(&dir, "newer"), Some(access_list([6, 7, 7, 4, 0])));
}

#[test]
fn the_mode_is_set_before_the_file_is_given_away() {
    let dir = Sandbox::with_sample();
    let is_root = chown(dir.path("a"), Some(1234), Some(4321)).is_ok();
    dir.chmod("a", 0o664);
    let limited = if is_root {
        "setpriv --bounding-set -fowner"
    } else {
        ""
    };
    dir.linked(&format!("{limited} gzip -k a")).quietly();
    let state = |name| {
        (
            dir.mode(name),
            dir.metadata(name).uid(),
            dir.metadata(name).gid(),
        )
    };
    assert_eq!(state("a.gz"), state("a"));
    dir.chmod("a", 0o6755);
    dir.run("a").quietly();
    assert_eq!(state("a.lzc"), state("a"));
}

#[test]
fn a_file_that_cannot_be_replaced_is_written_in_place() {
    let dir = Sandbox::with_sample();
    for name in ["d/out", "d/locked"] {
        dir.write(name, noise(50_000, 0));
        // Fails where the tests do not run as root, and then is not needed.
        let _ = chown(dir.path(name), Some(NOBODY), None);
    }
    dir.chmod("a", 0o644);
    dir.chmod("d/locked", 0o444);
    dir.chmod("d", 0o555);
    for (arguments, words) in [
        ("a -o d/out", "already exists"),
        ("-f a -o d/new", "cannot create"),
        ("-f a -o d/locked", "cannot write"),
        ("-f d/out -o d/out", "the same file"),
        ("-f a d/out -o d/out", "the same file"),
        ("-f a missing -o d/out", "missing"),
    ] {
        dir.script_without_rights(&format!("$LZC {arguments}"))
            .says(1, words);
        assert!(dir.read("d/out") == noise(50_000, 0), "{arguments}");
    }
    dir.script_without_rights("$LZC -f a -o d/out")
        .says(0, "written in place");
    assert_eq!(dir.run("-dc d/out").quietly(), sample());
    dir.chmod("d", 0o755);
}
