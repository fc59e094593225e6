//! The examples of docs/inspect.md print what it says.

use crate::support::*;
use lzc::internals::format::Format;
use std::fs;

#[test]
fn the_examples_are_true() {
    let folder = tempfile::tempdir().unwrap();
    for (name, file) in [
        ("spell.gz", ABRACADABRA),
        ("cut.gz", &ABRACADABRA[..15]),
        ("that.Z", &pack_as(b"THATHATTHAT", Format::Z)),
    ] {
        fs::write(folder.path().join(name), file).unwrap();
    }
    let manual = include_str!("../../docs/inspect.md");
    let examples: Vec<_> = manual.split("```console\n$ lzc inspect ").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (args, rest) = example.split_once('\n').unwrap();
        let args: Vec<_> = args.split(' ').collect();
        let shown = Run::of(lzc_inspect(&args).current_dir(&folder));
        assert_eq!(
            shown.stdout + &shown.stderr,
            rest.split("```").next().unwrap()
        );
    }
}
