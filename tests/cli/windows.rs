//! What only Windows has: wildcards that the shell leaves alone, devices by name, and read-only files.

use crate::support::*;
use std::fs;

#[test]
fn wildcards_name_the_inputs_of_every_command() {
    let dir = Sandbox::new();
    for name in ["-a.txt", "B.TXT", "[c].txt", "c.txt.old", "d/e.txt", "test"] {
        dir.write(name, sample());
    }
    dir.run("--rm *.txt ?/e*").quietly();
    assert_eq!(
        dir.names(),
        "-a.txt.lzc B.TXT.lzc [c].txt.lzc c.txt.old d/e.txt.lzc test"
    );
    for (arguments, count) in [
        ("list --json *.lzc", 3),
        ("test --json [c]*", 1),
        ("inspect --no-tokens --json *.lzc", 3),
    ] {
        let report = dir.run(arguments).success().json();
        assert_eq!(report.as_array().unwrap().len(), count, "{arguments}");
    }
    dir.run("--rm te?t").quietly();
    dir.linked("gzip *.old && gunzip *.gz && compress c* && uncompress *.Z")
        .quietly();
    dir.run("stats c.*.old").quietly();
    assert_eq!(dir.run("-dc test.*").quietly(), sample());
    dir.run("*.none").says(1, "*.none: ");
    let parsed = dir.run("parse --json --text c*").success().json();
    assert_eq!(parsed["phrases"].as_array().unwrap().len(), 2);
}

#[test]
fn the_null_device_is_no_file() {
    let dir = Sandbox::with_sample();
    dir.run("a -o NUL").quietly();
    dir.run("--rm a -o nul").says(0, "not removed");
    let packed = dir.run("-c NUL").quietly();
    assert_eq!(dir.pipe("-d", &packed).quietly(), b"");
    dir.run("NUL").says(1, "not a regular file");
    dir.run("-c --patch-from NUL a").quietly();
    let null = || {
        fs::File::options()
            .read(true)
            .write(true)
            .open("NUL")
            .unwrap()
    };
    assert!(
        dir.command("")
            .stdin(null())
            .stdout(null())
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(dir.names(), "a");
}

#[test]
fn the_time_and_the_read_only_attribute_go_with_a_file() {
    let dir = Sandbox::with_sample();
    dir.set_time("a", 1_000_000_000);
    let mut permissions = dir.metadata("a").permissions();
    permissions.set_readonly(true);
    fs::set_permissions(dir.path("a"), permissions).unwrap();
    for (arguments, names) in [
        ("a", "a a.lzc"),
        ("-f --rm a", "a.lzc"),
        ("-d --rm a.lzc", "a"),
    ] {
        dir.run(arguments).quietly();
        assert_eq!(dir.names(), names);
    }
    assert!(dir.metadata("a").permissions().readonly());
    assert_eq!((dir.time("a"), dir.read("a")), (1_000_000_000, sample()));
}

#[test]
fn names_are_the_same_in_either_case() {
    let dir = Sandbox::with_sample();
    dir.run("-f --rm a -o A").says(1, "the same file");
    check(dir.program(link_named("GZIP"), "a"), b"").quietly();
    assert_eq!(dir.names(), "a.gz");
}
