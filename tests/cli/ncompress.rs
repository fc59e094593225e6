//! lzc under the names of ncompress.

use crate::support::*;

#[test]
fn files_are_replaced_and_found_without_their_suffix() {
    let dir = Sandbox::with_sample();
    #[cfg(unix)]
    dir.chmod("a", 0o604);
    dir.linked("compress -v -b 12 a")
        .says(0, "a: -- replaced with a.Z Compression: ");
    assert_eq!(dir.names(), "a.Z");
    #[cfg(unix)]
    assert_eq!(dir.mode("a.Z"), 0o604);
    assert_eq!(dir.read("a.Z")[..3], [0x1F, 0x9D, 0x8C]);
    for reader in [
        "zcat a",
        "zcat a.Z",
        "zcat < a.Z",
        "uncompress -c a",
        "compress -dc -- a",
        "uncompress < a.Z",
    ] {
        assert_eq!(dir.linked(reader).quietly(), sample(), "{reader}");
    }
    dir.linked("uncompress a").quietly();
    assert_eq!((dir.names(), dir.read("a")), ("a".into(), sample()));
    dir.linked("compress -k a && compress -dfk a.Z").quietly();
    assert_eq!(dir.names(), "a a.Z");
}

#[test]
fn a_file_that_would_grow_is_left_with_status_2() {
    let dir = Sandbox::with_sample();
    dir.write("tiny", "hi\n");
    dir.linked("compress tiny a").code(2).stderr("");
    assert_eq!(dir.names(), "a.Z tiny");
    dir.linked("compress tiny missing")
        .says(1, "compress: missing: ");
    let packed = dir.linked("compress < tiny").code(2).output();
    assert_eq!(dir.linked("compress -c tiny").quietly(), packed);
    assert_eq!(
        dir.linked("compress -c tiny tiny").quietly(),
        packed.repeat(2)
    );
    dir.linked("compress -f tiny").quietly();
    assert_eq!(
        (dir.names(), dir.read("tiny.Z")),
        ("a.Z tiny.Z".into(), packed)
    );
}

#[test]
fn what_cannot_be_replaced_is_left_with_status_1() {
    let dir = Sandbox::with_sample();
    dir.write("a.Z", "old");
    dir.write("b", sample());
    dir.hard_link("hard", "b");
    #[cfg(unix)]
    dir.link("soft", "a");
    let before = dir.names();
    for (command, words) in [
        ("compress a", "already exists"),
        ("compress a.Z", "already has .Z suffix"),
        #[cfg(unix)]
        ("compress -f soft", "not a regular file"),
        ("compress hard", "1 other link"),
        ("compress .", "is a directory"),
        ("uncompress -f a", "not in"),
        #[cfg(unix)]
        ("uncompress soft", "not a regular file"),
        ("zcat missing", &format!("missing.gz: {}", not_found())),
        ("compress -x a", "'-x'"),
        ("compress a -b", "-b"),
    ] {
        dir.linked(command).says(1, words);
        assert_eq!((dir.names(), dir.read("a")), (before.clone(), sample()));
    }
    dir.linked("compress -f a hard").quietly();
    assert_eq!(dir.names().trim_end_matches(" soft"), "a.Z b hard.Z");
}

#[test]
fn directories_and_tar_work() {
    let dir = Sandbox::new();
    dir.write("d/e/a", sample());
    dir.write("d/b.Z", pack("Z", b"b"));
    dir.linked("compress -r d").quietly();
    assert_eq!(dir.names(), "d/b.Z d/e/a.Z");
    dir.linked("uncompress -r d").quietly();
    #[cfg(unix)]
    dir.linked("tar -Zcf d.tar.Z d && rm -r d && tar -Zxf d.tar.Z")
        .quietly();
    assert_eq!(
        (dir.read("d/e/a"), dir.read("d/b")),
        (sample(), b"b".into())
    );
}

#[test]
fn version_help_and_empty_input() {
    let dir = Sandbox::new();
    assert!(
        dir.linked("compress -V")
            .quietly()
            .starts_with(b"compress (lzc) ")
    );
    dir.linked("zcat -h")
        .success()
        .stdout(predicates::str::contains("Usage: zcat"));
    assert_eq!(
        dir.linked("compress -f | uncompress && zcat").quietly(),
        b""
    );
    dir.write("a", "plain");
    assert_eq!(dir.linked("cat a | zcat -f").quietly(), b"plain");
}

#[test]
fn a_directory_with_nothing_to_do_is_a_failure() {
    let dir = Sandbox::new();
    std::fs::create_dir(dir.path("d")).unwrap();
    dir.linked("compress -r d").says(1, "no file");
    dir.write("d/a", sample());
    dir.linked("uncompress -r d").says(1, "no file");
    dir.linked("compress -r d && compress -r d")
        .says(1, "no file");
}

#[test]
fn posix_may_ask_for_gzip() {
    for (options, suffix) in [
        ("-g", "gz"),
        ("-m gzip", "gz"),
        ("-m deflate -b 1", "gz"),
        ("-g -m lzw", "Z"),
    ] {
        let dir = Sandbox::with_sample();
        dir.linked(&format!("compress {options} a")).quietly();
        assert_eq!(dir.run("list --json a").json()[0]["format"], suffix);
        assert_eq!(dir.names(), format!("a.{suffix}"));
        dir.linked("uncompress a").quietly();
        assert_eq!((dir.names(), dir.read("a")), ("a".into(), sample()));
    }
    let dir = Sandbox::with_sample();
    assert_eq!(
        dir.linked("compress -cg -b 9 a").quietly(),
        dir.run("-c9 --format gz a").quietly()
    );
    dir.linked("compress -m zstd a")
        .says(1, "lzw, deflate, gzip");
}
