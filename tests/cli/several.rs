//! Several inputs, and directories.

use crate::support::*;

#[test]
fn one_failure_does_not_stop_the_rest() {
    for format in FORMATS {
        let dir = Sandbox::with_sample();
        dir.write("b", "more");
        dir.write("d/inner", "");
        let messages = dir
            .run(&format!("--rm --format {format} a missing d b"))
            .code(1)
            .messages();
        assert_eq!(
            messages,
            format!(
                "lzc: missing: {}\nlzc: d: is a directory; -r takes the files in it\n",
                not_found()
            )
        );
        dir.write("bad.lzc", "plain");
        dir.run(&format!("-d --rm a.{format} bad.lzc b.{format}"))
            .says(1, "bad.lzc");
        assert_eq!(dir.names(), "a b bad.lzc d/inner");
    }
}

#[test]
fn recursion_skips_what_is_done_and_follows_no_link() {
    for format in FORMATS {
        let dir = Sandbox::new();
        for name in ["d/a", "d/e/b", "d/other.zst", "outside/c"] {
            dir.write(name, name);
        }
        dir.write("d/old.gz", pack("gz", b"old"));
        #[cfg(windows)]
        let rest = "d/other.zst outside/c";
        #[cfg(unix)]
        let rest = {
            dir.link("d/to-directory", "../outside");
            dir.link("d/to-file.gz", "old.gz");
            dir.link("d/to-plain", "../outside/c");
            dir.script("mkfifo d/pipe").quietly();
            dir.run("-r d/to-directory").says(1, "does not follow");
            "d/other.zst d/pipe d/to-directory d/to-file.gz d/to-plain outside/c"
        };
        dir.run(&format!("-r --rm --format {format} d")).quietly();
        assert_eq!(
            dir.names(),
            format!("d/a.{format} d/e/b.{format} d/old.gz {rest}")
        );
        dir.run("test -qr d").quietly();
        dir.run("-dr --rm d").quietly();
        assert_eq!(dir.names(), format!("d/a d/e/b d/old {rest}"));
        assert_eq!(dir.read("d/e/b"), b"d/e/b");
    }
}

#[test]
fn many_small_files_use_all_threads_and_are_reported_in_order() {
    let dir = Sandbox::new();
    let names: Vec<_> = (0..400).map(|number| format!("d/{number:0200}")).collect();
    names.iter().for_each(|name| dir.write(name, name));
    // The lines of -v fill the pipe, which holds the work up while the threads are counted.
    let child = dir.spawn_piped("-rv -T3 --rm d");
    #[cfg(unix)]
    let child = {
        let (process, mut child) = (child.id(), child);
        wait_until(&mut child, || thread_count(process) == 3);
        child
    };
    let messages = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(
        messages
            .lines()
            .zip(&names)
            .all(|(line, name)| line.replace('\\', "/").starts_with(name))
    );
    assert!(
        messages
            .lines()
            .nth(400)
            .unwrap()
            .starts_with("400 files: ")
    );
    assert_eq!(dir.run("-dcr d").quietly(), names.concat().as_bytes());
}

#[test]
fn inputs_that_depend_on_each_other_are_taken_in_order() {
    let dir = Sandbox::new();
    dir.write("a.lzc", pack("lzc", b"first"));
    dir.write("a.gz", pack("gz", b"second"));
    dir.run("-d --rm -T2 a.lzc a.gz")
        .says(1, "a: already exists");
    assert_eq!(
        (dir.names(), dir.read("a")),
        ("a a.gz".into(), b"first".into())
    );
}

#[test]
fn several_inputs_join_in_one_output() {
    for format in ["lzc", "gz"] {
        let dir = Sandbox::new();
        dir.write("a", "one ");
        dir.write("b", "two");
        #[cfg(unix)]
        dir.chmod("b", 0o600);
        let joined = dir.run(&format!("-c --format {format} a b")).quietly();
        assert_eq!(dir.pipe("-d", &joined).quietly(), b"one two");
        dir.run(&format!("--rm a missing b -o all.{format}"))
            .code(1);
        dir.run("-f a b -o b").code(1);
        assert_eq!((dir.names(), dir.read("b")), ("a b".into(), b"two".into()));
        let name = format!("all.{format}");
        dir.run(&format!("--rm a b -o {name}")).quietly();
        #[cfg(unix)]
        assert_eq!(dir.mode(&name), 0o600);
        assert_eq!((dir.read(&name), dir.names()), (joined, name));
    }
}

#[test]
fn streams_that_cannot_be_joined_are_refused() {
    let dir = Sandbox::with_sample();
    dir.write("d/b", "b");
    dir.write("d/c", "c");
    for format in ["Z", "lzw-gif", "lzw-tiff"] {
        for rest in ["-c a d/b", "-o out a d/b", "-cr d"] {
            dir.run(&format!("--format {format} {rest}"))
                .says(2, "cannot be joined")
                .stdout("");
        }
    }
    assert_eq!(dir.names(), "a d/b d/c");
}
