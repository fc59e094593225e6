//! What changes when a standard stream is a terminal.

use crate::support::*;
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// A child whose standard streams are a terminal, unless they are redirected.
struct Console {
    child: Child,
    terminal: File,
    screen: Vec<u8>,
}

impl Console {
    fn start(
        dir: &Sandbox,
        arguments: &str,
        redirect: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Self {
        let terminal =
            pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::grantpt(&terminal)
            .and_then(|()| pty::unlockpt(&terminal))
            .unwrap();
        let name = pty::ptsname(&terminal, Vec::new()).unwrap();
        let open = || {
            rustix::fs::open(
                &name,
                OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
                Mode::empty(),
            )
            .unwrap()
        };
        let mut command = dir.command(arguments);
        command
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .stdin(open())
            .stdout(open())
            .stderr(open());
        Self {
            child: redirect(&mut command).spawn().unwrap(),
            terminal: terminal.into(),
            screen: Vec::new(),
        }
    }

    fn plain(dir: &Sandbox, arguments: &str) -> Self {
        Self::start(dir, arguments, |command| command)
    }

    fn await_question(&mut self) {
        while !self.screen.ends_with(b"(y or n)? ") {
            let mut byte = [0];
            self.terminal.read_exact(&mut byte).unwrap();
            self.screen.extend(byte);
        }
    }

    fn answer(mut self, line: &str) -> Self {
        writeln!(self.terminal, "{line}").unwrap();
        self
    }

    #[track_caller]
    fn ends(mut self, status: i32, words: &str) -> String {
        // Reading fails once the child has closed the terminal.
        let _ = self.terminal.read_to_end(&mut self.screen);
        let screen = String::from_utf8_lossy(&self.screen).into_owned();
        assert_eq!(self.child.wait().unwrap().code(), Some(status), "{screen}");
        assert!(screen.contains(words), "{screen}");
        screen
    }
}

#[test]
fn compressed_bytes_neither_go_to_a_terminal_nor_come_from_one() {
    let dir = Sandbox::new();
    dir.write("a", "content");
    for format in FORMATS.into_iter().chain(RAW_FORMATS) {
        for rest in ["", "-c a", "a -o /dev/fd/1"] {
            Console::plain(&dir, &format!("--format {format} {rest}"))
                .ends(1, "not written to a terminal");
        }
    }
    for arguments in ["-d", "test", "list", "decompress -o b -"] {
        Console::plain(&dir, arguments).ends(1, "not read from a terminal");
    }
    Console::plain(&dir, "-cf a").ends(0, "LZC");
    Console::plain(&dir, "-df")
        .answer("typed\n\x04")
        .ends(0, "typed");
}

#[test]
fn overwriting_is_asked_about() {
    for format in FORMATS {
        for (answer, status) in [("", 1), ("n", 1), ("y", 0), ("Yes", 0)] {
            let (dir, target) = (Sandbox::with_sample(), format!("a.{format}"));
            dir.write(&target, "old");
            Console::plain(&dir, &format!("--format {format} a"))
                .answer(answer)
                .ends(status, "already exists");
            assert_eq!(dir.read(&target) == b"old", status == 1);
        }
    }
}

#[test]
fn an_input_that_changed_is_not_removed() {
    let append: fn(&Sandbox) = |dir| drop(dir.script("echo more >> a").quietly());
    let replace: fn(&Sandbox) = |dir| drop(dir.script("cp -p a b && mv b a").quietly());
    for format in FORMATS {
        for change in [append, replace] {
            let dir = Sandbox::with_sample();
            dir.write(format!("a.{format}"), "old");
            // The question holds lzc up with its input open.
            let mut console = Console::plain(&dir, &format!("--rm --format {format} a"));
            console.await_question();
            change(&dir);
            console.answer("y").ends(1, "a: not removed: it changed");
            assert_eq!(dir.names(), format!("a a.{format}"));
        }
    }
}

#[test]
fn short_work_gets_a_summary_of_one_line() {
    let dir = Sandbox::with_sample();
    dir.write("b", "more");
    assert_eq!(
        Console::plain(&dir, "a")
            .ends(0, "a -> a.lzc: 19.53 KiB to ")
            .lines()
            .count(),
        1
    );
    assert_eq!(
        Console::plain(&dir, "-f a b")
            .ends(0, "2 files: ")
            .lines()
            .count(),
        1
    );
    assert_eq!(Console::plain(&dir, "-fq a").ends(0, ""), "");
    assert_eq!(Console::plain(&dir, "-dc b.lzc").ends(0, ""), "more");
    dir.run("-fv a").says(0, "a -> a.lzc: 19.53 KiB to ");
}

#[test]
fn long_work_gets_a_bar_with_rate_and_time_left() {
    let dir = Sandbox::new();
    dir.write("a", noise(3 << 20, 1));
    let mut console = Console::start(&dir, "-1c a", |command| command.stdout(Stdio::piped()));
    // The full pipe makes the work last at least as long as this waits.
    let mut output = console.child.stdout.take().unwrap();
    output.read_exact(&mut [0]).unwrap();
    std::thread::sleep(Duration::from_millis(600));
    io::copy(&mut output, &mut io::sink()).unwrap();
    let screen = console.ends(0, "a -> stdout: 3.00 MiB to ");
    assert!(
        ["% [", "/s, ", " left"]
            .iter()
            .all(|part| screen.contains(part)),
        "{screen}"
    );
}
