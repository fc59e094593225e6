//! The little of a Unix shell that the tests on every system use: `;`, `&&`, `|`, `<`, `>`, `>>` and
//! `cat`, with spaces between all words. The stages of a pipeline run one after the other.

use crate::support::*;
use assert_cmd::assert::Assert;
use std::fs::File;
use std::io::Write;
use std::process::{Command, Output, Stdio};

impl Sandbox {
    /// A script in which `$LZC` is the binary.
    pub fn script(&self, script: &str) -> Assert {
        let mut all = success(Vec::new());
        for list in script.split("; ") {
            for pipeline in list.split(" && ") {
                let mut piped = Vec::new();
                for stage in pipeline.split(" | ") {
                    let output = self.stage(stage, piped);
                    all.stderr.extend(output.stderr);
                    (all.status, piped) = (output.status, output.stdout);
                }
                all.stdout.extend(piped);
                if !all.status.success() {
                    break;
                }
            }
        }
        Assert::new(all).append_context("script", script.to_owned())
    }

    /// A script that finds lzc under all its other names.
    pub fn linked(&self, script: &str) -> Assert {
        self.script(script)
    }

    fn stage(&self, line: &str, input: Vec<u8>) -> Output {
        let mut words = line.split_whitespace();
        let mut command: Command = match words.next().unwrap() {
            "cat" => return success(words.flat_map(|name| self.read(name)).collect()),
            "$LZC" => self.command(""),
            name if OTHER_NAMES.contains(&name) => self.program(link_named(name), ""),
            name => panic!("{name} needs a real shell"),
        };
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        while let Some(word) = words.next() {
            let mut path = || self.path(words.next().unwrap());
            match word {
                "<" => command.stdin(File::open(path()).unwrap()),
                ">" => command.stdout(File::create(path()).unwrap()),
                ">>" => command.stdout(File::options().append(true).open(path()).unwrap()),
                _ => command.arg(word),
            };
        }
        let mut child = command.spawn().unwrap();
        if let Some(mut stdin) = child.stdin.take() {
            // The program need not read its input.
            std::thread::spawn(move || stdin.write_all(&input));
        }
        child.wait_with_output().unwrap()
    }
}

fn success(stdout: Vec<u8>) -> Output {
    Output {
        status: Default::default(),
        stdout,
        stderr: Vec::new(),
    }
}
