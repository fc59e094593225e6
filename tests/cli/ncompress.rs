//! lzc under the names `compress`, `uncompress` and `zcat`.

use crate::support::*;
use assert_cmd::assert::Assert;

/// Runs a script that finds the three names on its path.
fn script(dir: &Sandbox, script: &str) -> Assert {
    let links = Sandbox::new();
    ["compress", "uncompress", "zcat"]
        .iter()
        .for_each(|name| links.link(name, LZC));
    dir.script(&format!(
        "PATH='{}':$PATH; {script}",
        links.path("").display()
    ))
}

#[test]
fn files_are_replaced_and_found_without_their_suffix() {
    let dir = Sandbox::with_sample();
    dir.chmod("a", 0o604);
    script(&dir, "compress -v -b 12 a").says(0, "a: -- replaced with a.Z Compression: ");
    assert_eq!((dir.names(), dir.mode("a.Z")), ("a.Z".into(), 0o604));
    assert_eq!(dir.read("a.Z")[..3], [0x1F, 0x9D, 0x8C]);
    for reader in [
        "zcat a",
        "zcat a.Z",
        "zcat < a.Z",
        "uncompress -c a",
        "compress -dc -- a",
        "uncompress < a.Z",
    ] {
        assert_eq!(script(&dir, reader).quietly(), sample(), "{reader}");
    }
    script(&dir, "uncompress a").quietly();
    assert_eq!((dir.names(), dir.read("a")), ("a".into(), sample()));
    script(&dir, "compress -k a && rm a && compress -dk a.Z").quietly();
    assert_eq!(dir.names(), "a a.Z");
}

#[test]
fn a_file_that_would_grow_is_left_with_status_2() {
    let dir = Sandbox::with_sample();
    dir.write("tiny", "hi\n");
    script(&dir, "compress tiny a").code(2).stderr("");
    assert_eq!(dir.names(), "a.Z tiny");
    script(&dir, "compress tiny missing").says(1, "compress: missing: ");
    let packed = script(&dir, "compress < tiny").code(2).output();
    assert_eq!(script(&dir, "compress -c tiny").quietly(), packed);
    assert_eq!(
        script(&dir, "compress -c tiny tiny").quietly(),
        packed.repeat(2)
    );
    script(&dir, "compress -f tiny").quietly();
    assert_eq!(
        (dir.names(), dir.read("tiny.Z")),
        ("a.Z tiny.Z".into(), packed)
    );
}

#[test]
fn what_cannot_be_replaced_is_left_with_status_1() {
    let dir = Sandbox::with_sample();
    dir.write("a.Z", "old");
    script(&dir, "ln -s a soft; cp a b; ln b hard").quietly();
    for (command, words) in [
        ("compress a", "already exists"),
        ("compress a.Z", "already has .Z suffix"),
        ("compress -f soft", "not a regular file"),
        ("compress hard", "1 other link"),
        ("compress .", "is a directory"),
        ("uncompress -f a", "not in"),
        ("uncompress soft", "not a regular file"),
        ("zcat missing", "missing.Z: No such file"),
        ("compress -x a", "'-x'"),
        ("compress a -b", "-b"),
    ] {
        script(&dir, command).says(1, words);
        assert_eq!(
            (dir.names(), dir.read("a")),
            ("a a.Z b hard soft".into(), sample())
        );
    }
    script(&dir, "compress -f a hard").quietly();
    assert_eq!(dir.names(), "a.Z b hard.Z soft");
}

#[test]
fn directories_and_tar_work() {
    let dir = Sandbox::new();
    dir.write("d/e/a", sample());
    dir.write("d/b.Z", pack("Z", b"b"));
    script(&dir, "compress -r d").quietly();
    assert_eq!(dir.names(), "d/b.Z d/e/a.Z");
    script(
        &dir,
        "uncompress -r d && tar -Zcf d.tar.Z d && rm -r d && tar -Zxf d.tar.Z",
    )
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
        script(&dir, "compress -V")
            .quietly()
            .starts_with(b"compress (lzc) ")
    );
    script(&dir, "zcat -h")
        .success()
        .stdout(predicates::str::contains("Usage: zcat"));
    assert_eq!(
        script(&dir, "compress -f | uncompress && zcat").quietly(),
        b""
    );
    assert_eq!(script(&dir, "echo plain | zcat -f").quietly(), b"plain\n");
}
