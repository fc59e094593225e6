//! The examples of the manual print what it shows.

use crate::{PROGRAM, succeeded};
use std::path::Path;
use std::process::Command;

const MANUAL: &str = concat!(
    include_str!("../../README.md"),
    include_str!("../../docs/schemes.md")
);

#[test]
fn every_console_example_holds() {
    let folder = tempfile::tempdir().unwrap();
    let programs = Path::new(PROGRAM).parent().unwrap().display();
    let path = format!("{programs}:{}", std::env::var("PATH").unwrap());
    let blocks = MANUAL.split("```console").skip(1);
    let blocks = blocks.map(|block| block.split_once("\n```").unwrap().0);
    let examples: Vec<_> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    assert_eq!(examples.len(), MANUAL.matches("\n$ ").count());
    for example in examples {
        let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(&folder);
        shell.envs([("PATH", path.as_str()), ("COLUMNS", "90")]);
        let printed = String::from_utf8(succeeded(shell.output().unwrap())).unwrap();
        assert_eq!(printed.trim_end(), expected, "{line}");
    }
}
