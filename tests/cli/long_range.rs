//! `--long` and `--patch-from`.

use crate::support::*;

/// `old`, and `new` with an insertion.
fn with_versions() -> Sandbox {
    let (dir, old) = (Sandbox::new(), noise(300_000, 1));
    dir.write("new", [&old[..9000], b"inserted", &old[9000..]].concat());
    dir.write("old", old);
    dir
}

#[test]
fn long_is_the_same_on_files_and_pipes_and_needs_no_option_to_read() {
    let (dir, content) = (Sandbox::new(), noise(1_500_000, 1).repeat(2));
    dir.write("a", &content);
    dir.run("-0 --long a").quietly();
    assert!(dir.metadata("a.lzc").len() < 1_520_000);
    assert!(dir.pipe("-0 --long -T3", &content).quietly() == dir.read("a.lzc"));
    assert!(dir.script("cat a.lzc a.lzc | $LZC -d").quietly() == content.repeat(2));
    assert!(dir.run("-d --range 2900000: a.lzc").quietly() == content[2_900_000..]);
    let listed = dir.run("list -v --json a.lzc").json();
    assert_eq!(listed[0]["blocks"][2]["stages"][0], "far");
}

#[test]
fn a_patch_applies_to_a_file_or_a_pipe() {
    let dir = with_versions();
    dir.run("--patch-from old new -o patch").quietly();
    assert!(dir.metadata("patch").len() < 150);
    assert!(dir.run("-dc --patch-from old patch").quietly() == dir.read("new"));
    #[cfg(unix)]
    assert!(
        dir.pipe("-dc --patch-from /dev/stdin patch", &dir.read("old"))
            .quietly()
            == dir.read("new")
    );
    assert_eq!(
        dir.run("-d --patch-from old --range 9000:8 patch")
            .quietly(),
        b"inserted"
    );
}

#[test]
fn a_missing_or_wrong_old_version_leaves_no_output() {
    let dir = with_versions();
    dir.run("--patch-from old new -o patch").quietly();
    for (arguments, words) in [
        ("-d patch -o out", "of 300000 bytes"),
        ("test patch", "--patch-from"),
        (
            "-d --patch-from new patch -o out",
            "300000 bytes, not 300008",
        ),
        (
            "-d --patch-from gone patch -o out",
            "gone (the old version)",
        ),
        ("--patch-from . new -o out", "is a directory"),
    ] {
        dir.run(arguments).says(1, words);
    }
    assert_eq!(dir.names(), "new old patch");
}

#[test]
fn the_old_version_is_never_the_output() {
    let dir = with_versions();
    let old = dir.read("old");
    dir.run("--patch-from old new -o patch").quietly();
    for job in [
        "$LZC -df --patch-from old patch -o old",
        "$LZC -f --patch-from old new -o ./old",
        "$LZC -dc --patch-from old patch >> old",
    ] {
        dir.script(job).code(1);
        assert!(dir.read("old") == old, "{job}");
    }
}

#[cfg(unix)]
#[test]
fn history_that_finds_no_room_is_an_error_and_leaves_nothing() {
    let dir = Sandbox::new();
    // More than is kept in memory, with no two spans alike.
    let numbers = "seq 30000000";
    dir.script(&format!("{numbers} | TMPDIR=gone $LZC -0 --long -o out"))
        .says(1, "TMPDIR");
    dir.script(&format!(
        "{numbers} | (ulimit -f 8; TMPDIR=. $LZC -0 --long -o /dev/null)"
    ))
    .says(1, "TMPDIR");
    assert_eq!(dir.names(), "");
}

#[test]
fn other_formats_refuse_what_only_lzc_can_hold() {
    let dir = with_versions();
    for option in ["--long", "--patch-from old", "-D old"] {
        dir.run(&format!("--format gz {option} new")).code(2);
    }
    assert_eq!(dir.names(), "new old");
}
