//! An input is removed only when the output is known to restore it.

use crate::support::*;
use std::fs::File;
use std::io::Write;
use std::process::Output;

const REFERENCE_OPTIONS: [&str; 2] = ["--patch-from", "-D"];

/// Writes to the file, and puts its modification time back.
fn edit_secretly(dir: &Sandbox, name: &str) {
    let modified = dir.metadata(name).modified().unwrap();
    let mut file = File::options().write(true).open(dir.path(name)).unwrap();
    file.write_all(b"X").unwrap();
    file.set_modified(modified).unwrap();
}

/// Renames another file to `old`.
fn replace(dir: &Sandbox, content: &[u8]) {
    dir.write("other", content);
    dir.rename("old", "former");
    dir.rename("other", "old");
}

/// Joins `a` and standard input in `out`, and runs `change` when `a` is done.
fn join_with_change(dir: &Sandbox, options: &str, change: fn(&Sandbox)) -> Output {
    dir.write("old", text(30_000, 0));
    let mut child = dir.spawn_piped(&format!("-1 {options} old a - -o out"));
    // That is more than a pipe holds, so lzc has begun to read it when the write returns.
    let input = child.stdin.as_mut().unwrap();
    input.write_all(&vec![0; 2 << 20]).unwrap();
    change(dir);
    child.wait_with_output().unwrap()
}

#[test]
fn a_reference_that_changed_is_an_error_and_keeps_the_input() {
    let changes: [fn(&Sandbox); 5] = [
        |dir| edit_secretly(dir, "old"),
        |dir| replace(dir, &text(30_000, 1)),
        |dir| dir.write("old", text(29_999, 0)),
        |dir| dir.write("old", text(30_001, 0)),
        |dir| dir.rename("old", "former"),
    ];
    for option in REFERENCE_OPTIONS {
        for (number, change) in changes.into_iter().enumerate() {
            let dir = Sandbox::with_sample();
            let output = join_with_change(&dir, &format!("--rm {option}"), change);
            let message = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(1), "{option}, change {number}");
            assert!(message.contains("old"), "{message}");
            assert_eq!(dir.read("a"), sample());
        }
    }
}

#[test]
fn an_input_that_changed_stays() {
    let changes: [fn(&Sandbox); 3] = [
        |dir| edit_secretly(dir, "a"),
        |dir| dir.write("a", text(20_001, 0)),
        |dir| {
            dir.rename("a", "former");
            dir.write("a", sample());
        },
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let dir = Sandbox::with_sample();
        dir.hard_link("hard", "a");
        let output = join_with_change(&dir, "-f --rm -D", change);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            message.contains("a: not removed: it changed"),
            "change {number}: {message}"
        );
        assert!(output.status.code() == Some(1) && dir.path("a").exists());
    }
}

#[test]
fn a_reference_that_changed_leaves_no_output() {
    for option in REFERENCE_OPTIONS {
        let dir = Sandbox::with_sample();
        let output = join_with_change(&dir, option, |dir| replace(dir, b"another"));
        assert_eq!(
            (output.status.code(), dir.names()),
            (Some(1), "a former old".into())
        );
    }
}

#[test]
fn a_reference_may_be_replaced_by_the_same_content() {
    for option in REFERENCE_OPTIONS {
        let dir = Sandbox::with_sample();
        let same: fn(&Sandbox) = |dir| replace(dir, &text(30_000, 0));
        assert!(
            join_with_change(&dir, &format!("--rm {option}"), same)
                .status
                .success()
        );
        assert_eq!(dir.names(), "former old out");
        assert!(
            dir.run(&format!("-dc {option} old out"))
                .quietly()
                .starts_with(&sample())
        );
    }
}

#[test]
fn the_input_is_never_its_own_reference() {
    let dir = Sandbox::with_sample();
    dir.hard_link("hard", "a");
    for option in REFERENCE_OPTIONS {
        for name in ["a", "./a", "hard"] {
            dir.run(&format!("-f --rm {option} {name} a"))
                .says(1, "must not remove");
        }
    }
    assert_eq!(dir.names(), "a hard");
}

#[cfg(unix)]
#[test]
fn a_reference_from_a_pipe_keeps_the_input() {
    for option in REFERENCE_OPTIONS {
        let dir = Sandbox::with_sample();
        dir.pipe(&format!("--rm {option} /dev/stdin a"), &sample())
            .says(0, "not removed");
        assert_eq!(dir.names(), "a a.lzc");
        dir.pipe(&format!("-df --rm {option} /dev/stdin a.lzc"), &sample())
            .quietly();
        assert_eq!(dir.names(), "a");
    }
}

#[test]
fn a_later_input_does_not_overwrite_the_only_copy_of_an_earlier_one() {
    for program in ["$LZC -d --rm", "gunzip", "uncompress"] {
        let dir = Sandbox::new();
        dir.write("a.gz", pack("gz", b"first"));
        dir.write("a.Z", pack("Z", b"second"));
        dir.linked(&format!("{program} -f a.gz ./a.Z"))
            .says(1, "only copy");
        assert_eq!(
            (dir.names(), dir.read("a")),
            ("a a.Z".into(), b"first".into())
        );
    }
}
