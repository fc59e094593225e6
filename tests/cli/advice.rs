//! Warnings about work that succeeds, but is unlikely to be what was meant.

use crate::support::*;

#[track_caller]
fn assert_warns(dir: &Sandbox, arguments: &str, words: &str) {
    dir.run(&format!("-f {arguments}")).says(0, words);
    dir.run(&format!("-fq {arguments}")).quietly();
}

#[test]
fn an_output_named_as_another_format_is_warned_of() {
    let dir = Sandbox::with_sample();
    for suffix in ["zst", "XZ", "bz2", "lz4", "zip", "br", "zz"] {
        assert_warns(&dir, &format!("a -o b.{suffix}"), "in the format lzc");
    }
    assert_warns(&dir, "--format gz a a -o b.tar.xz", "in the format gz");
    assert_warns(&dir, "-S .gz a", "a.gz is in the format lzc");
    for arguments in [
        "a -o b.tgz",
        "a -o b.bin",
        "--format zlib a",
        "--format gz a -o b.gzip",
        "-d a.gz -o b.zip",
    ] {
        dir.run(&format!("-f {arguments}")).quietly();
    }
}

#[test]
fn compressing_again_is_warned_of_unless_recursion_found_the_file() {
    let dir = Sandbox::new();
    dir.write("a.lzc", pack("lzc", b"a"));
    dir.write("b.gz", "named so");
    dir.write("d/renamed", pack("Z", b"a"));
    dir.write("d/foreign", b"\x28\xB5\x2F\xFD and more");
    for name in ["a.lzc", "b.gz", "d/renamed", "d/foreign"] {
        assert_warns(&dir, name, "compressed already");
    }
    dir.pipe("", &dir.read("a.lzc"))
        .says(0, "stdin: looks compressed");
    dir.run("-fr d").quietly();
}

#[test]
fn a_directory_in_which_nothing_was_done_is_told_of() {
    let dir = Sandbox::new();
    dir.write("d/a.zst", "");
    dir.write("d/e/b.xz", "");
    for mode in ["-t", "-l", "-d", "-z"] {
        assert_warns(&dir, &format!("{mode} -r d"), "skipped 2 file(s)");
    }
    std::fs::create_dir(dir.path("empty")).unwrap();
    assert_warns(&dir, "-tr empty", "nothing was tested");
    dir.write("d/c.lzc", pack("lzc", b"c"));
    dir.run("-tr d").quietly();
    assert!(
        dir.run("-trv d")
            .messages()
            .contains("d: skipped 2 file(s)")
    );
}

#[test]
fn a_patch_between_compressed_files_gets_a_remark() {
    let dir = Sandbox::with_sample();
    dir.write("old.gz", pack("gz", b"old"));
    dir.write("new.gz", pack("gz", b"new"));
    for files in [
        "--patch-from old.gz new.gz",
        "--patch-from old.gz a",
        "--patch-from a new.gz",
        "-D old.gz a",
    ] {
        assert_warns(&dir, files, "contents are compared");
    }
    dir.run("-df --patch-from a new.gz.lzc").quietly();
}
