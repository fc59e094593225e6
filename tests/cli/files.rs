//! One input and its output: names, attributes, overwriting and removal.

use crate::support::*;
use std::ffi::OsString;
#[cfg(unix)]
use {
    std::fs::{File, FileTimes},
    std::os::unix::fs::{FileTypeExt, MetadataExt, chown},
    std::time::{Duration, SystemTime},
};

/// Gives `a` the further names `hard` and, where no privilege is needed for that, `soft`.
fn link_to_a(dir: &Sandbox) -> &'static [(&'static str, &'static str)] {
    #[cfg(unix)]
    dir.link("soft", "a");
    dir.hard_link("hard", "a");
    &[("soft", "symbolic link"), ("hard", "hard link")][usize::from(cfg!(windows))..]
}

#[test]
fn a_file_goes_there_and_back_and_is_kept_unless_told() {
    let magic = FORMATS.map(|format| (format, format, String::new()));
    let raw = RAW_FORMATS.map(|format| (format, "lzw", format!("--format {format}")));
    let zlib = ("zlib", "zz", "--format zlib".to_owned());
    for (format, suffix, named) in magic.into_iter().chain(raw).chain([zlib]) {
        let dir = Sandbox::with_sample();
        dir.run(&format!("compress --format {format} a")).quietly();
        assert_eq!(dir.names(), format!("a a.{suffix}"));
        dir.run(&format!("-f --rm -k --format {format} a"))
            .quietly();
        assert_eq!(dir.names(), format!("a a.{suffix}"));
        dir.run(&format!("-f --rm --format {format} a")).quietly();
        assert_eq!(dir.names(), format!("a.{suffix}"));
        dir.run(&format!("decompress --rm {named} a.{suffix}"))
            .quietly();
        assert_eq!((dir.names(), dir.read("a")), ("a".into(), sample()));
    }
}

#[cfg(unix)]
#[test]
fn mode_times_and_owner_are_inherited() {
    let (accessed, modified) = (
        Duration::new(900_000_000, 0),
        Duration::new(1_000_000_000, 123_456_000),
    );
    let [accessed, modified] = [accessed, modified].map(|since| SystemTime::UNIX_EPOCH + since);
    for format in FORMATS {
        let dir = Sandbox::with_sample();
        // Only root may give a file away; for others, the owner to keep is their own.
        let _ = chown(dir.path("a"), Some(1234), Some(4321));
        dir.chmod("a", 0o451);
        let times = FileTimes::new()
            .set_accessed(accessed)
            .set_modified(modified);
        File::open(dir.path("a")).unwrap().set_times(times).unwrap();
        let state = |name: &str| {
            let file = dir.metadata(name);
            (
                file.mode(),
                file.uid(),
                file.gid(),
                file.accessed().unwrap(),
                file.modified().unwrap(),
            )
        };
        let before = state("a");
        dir.run(&format!("--format {format} a")).quietly();
        assert_eq!(state(&format!("a.{format}")), before);
        dir.run(&format!("-d a.{format} -o b")).quietly();
        assert_eq!(state("b"), before);
    }
}

#[cfg(unix)]
#[test]
fn output_from_stdin_follows_the_umask() {
    for format in FORMATS {
        let dir = Sandbox::with_sample();
        dir.script(&format!(
            "umask 027; $LZC -o b.{format} < a; umask 002; $LZC -d -o c < b.{format}"
        ))
        .quietly();
        assert_eq!(
            (dir.mode(&format!("b.{format}")), dir.mode("c")),
            (0o640, 0o664)
        );
    }
}

#[test]
fn an_existing_target_needs_force() {
    for format in FORMATS {
        let (dir, target) = (Sandbox::with_sample(), format!("a.{format}"));
        dir.write(&target, "old");
        dir.pipe(&format!("--rm --format {format} a"), b"y\n")
            .says(1, "already exists; use -f");
        assert_eq!(dir.read(&target), b"old");
        dir.run(&format!("-f --format {format} a")).quietly();
        dir.write("a", "edited");
        dir.run(&format!("-d {target}"))
            .says(1, "a: already exists");
        dir.run(&format!("-df {target}")).quietly();
        assert_eq!(dir.read("a"), sample());
    }
}

#[cfg(unix)]
#[test]
fn a_link_in_the_targets_place_is_replaced_and_not_written_through() {
    let dir = Sandbox::with_sample();
    dir.write("other", "precious");
    dir.link("a.lzc", "other");
    dir.link("a.gz", "nowhere");
    for format in ["lzc", "gz"] {
        dir.run(&format!("--format {format} a"))
            .says(1, "already exists");
        dir.run(&format!("--format {format} -f a")).quietly();
    }
    assert_eq!(
        (dir.names(), dir.read("other")),
        ("a a.gz a.lzc other".into(), b"precious".into())
    );
}

#[test]
fn output_that_is_the_input_is_refused() {
    for format in FORMATS {
        let (dir, packed) = (Sandbox::new(), pack(format, &sample()));
        dir.write("a", &packed);
        let mut jobs = ["a -o a", "a -o ./a", "-o a < a", "-c a >> a"]
            .map(String::from)
            .to_vec();
        for (link, _) in link_to_a(&dir) {
            jobs.extend([format!("a -o {link}"), format!("{link} -o a")]);
        }
        let names = dir.names();
        for mode in [&format!("--format {format}"), "-d"] {
            for job in &jobs {
                dir.script(&format!("$LZC -f {mode} {job}"))
                    .says(1, "the same file");
                assert_eq!((&dir.names(), &dir.read("a")), (&names, &packed));
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn a_fifo_is_written_to_and_left_as_it_is() {
    for format in FORMATS {
        let dir = Sandbox::with_sample();
        dir.script("mkfifo -m 622 fifo").quietly();
        let script = format!("$LZC -d < fifo & $LZC --rm --format {format} a -o fifo; wait");
        assert_eq!(
            dir.script(&script).says(0, "a: not removed").output(),
            sample()
        );
        assert!(dir.metadata("fifo").file_type().is_fifo());
        assert_eq!((dir.names(), dir.mode("fifo")), ("a fifo".into(), 0o622));
        dir.run("fifo").says(1, "not a regular file");
    }
}

#[cfg(unix)]
#[test]
fn a_device_is_written_to_and_left_as_it_is() {
    let dir = Sandbox::with_sample();
    dir.link("device", "/dev/null");
    dir.run("a -o device").quietly();
    dir.run("-f a -o device").quietly();
    assert!(dir.metadata("device").is_symlink());
    assert_eq!(
        dir.script("$LZC a -o /dev/fd/3 3> b; $LZC -d < b")
            .quietly(),
        sample()
    );
}

#[test]
fn nothing_is_removed_when_writing_to_stdout_or_testing() {
    for format in FORMATS {
        let dir = Sandbox::with_sample();
        let packed = dir
            .run(&format!("-c --rm --format {format} a"))
            .says(0, "not removed")
            .output();
        dir.write("b", packed);
        dir.run("-dc --rm b").says(0, "not removed");
        dir.run("-tq --rm b").quietly();
        assert_eq!(dir.names(), "a b");
    }
}

#[test]
fn links_are_read_through_but_removed_only_with_force() {
    for format in FORMATS {
        let dir = Sandbox::with_sample();
        for (link, kind) in link_to_a(&dir) {
            dir.run(&format!("--rm --format {format} {link}"))
                .says(1, kind);
            dir.run(&format!("--format {format} {link}")).quietly();
            dir.run(&format!("-f --rm --format {format} {link}"))
                .quietly();
            assert_eq!(dir.run(&format!("-dc {link}.{format}")).quietly(), sample());
            assert!(!dir.path(link).exists());
        }
        assert_eq!(dir.read("a"), sample());
    }
}

#[test]
fn trailing_bytes_are_warned_of_and_keep_the_input() {
    let (dir, packed) = (Sandbox::new(), pack("gz", &sample()));
    dir.write("a.gz", [&packed[..], b"a signature"].concat());
    dir.write("b.gz", [&packed[..], &[0; 512]].concat());
    let messages = dir.run("-d --rm a.gz b.gz").success().messages();
    assert!(
        messages.contains("a.gz: ignored what follows") && messages.contains("a.gz: not removed")
    );
    assert_eq!((dir.names(), dir.read("a")), ("a a.gz b".into(), sample()));
}

#[test]
fn names_may_be_odd() {
    for format in FORMATS {
        let longest = "n".repeat(254 - format.len());
        let mut names = ["-d", "test", ".hidden", "é 語 [1]", &longest]
            .map(OsString::from)
            .to_vec();
        if cfg!(unix) {
            names.extend(["two\nlines", "dot.", "a*"].map(OsString::from));
        }
        #[cfg(unix)]
        names.push(std::os::unix::ffi::OsStringExt::from_vec(
            b"caf\xE9\xFF".into(),
        ));
        for name in names {
            let (dir, mut packed) = (Sandbox::new(), name.clone());
            packed.push(format!(".{format}"));
            dir.write(&name, "content");
            for (mode, name) in [(&format!("--format {format}")[..], &name), ("-d", &packed)] {
                let mut command = dir.command(&format!("--rm {mode} --"));
                command.arg(name);
                check(command, b"").quietly();
            }
            assert_eq!(dir.read(name), b"content");
        }
    }
    let (dir, too_long) = (Sandbox::new(), "n".repeat(255));
    dir.write(&too_long, "content");
    dir.run(&format!("--rm {too_long}")).says(1, "too long");
    assert_eq!(dir.names(), too_long);
}

#[test]
fn suffixes_choose_what_is_written_but_not_how_it_is_read() {
    let dir = Sandbox::with_sample();
    for (name, magic) in [
        ("b.tgz", 0x8B),
        ("c.taz", 0x9D),
        ("d.gz", 0x8B),
        ("e.Z", 0x9D),
        ("h.bgz", 0x8B),
        ("f", b'L'),
    ] {
        dir.run(&format!("a -o {name}")).quietly();
        assert_eq!(dir.read(name)[1], magic, "{name}");
    }
    dir.run("a --format gz -o g.lzc").quietly();
    dir.run("-d --rm b.tgz c.taz d e.Z g.lzc h.bgz").quietly();
    dir.run("-d f").says(1, "unknown suffix");
    assert_eq!(dir.names(), "a b.tar c.tar d e f g h");
    assert_eq!(dir.read("g"), sample());
}

#[test]
fn a_suffix_of_ones_own_is_added_found_and_taken_off() {
    let dir = Sandbox::new();
    dir.write("d/a", sample());
    dir.run("--rm -r -S -x d").quietly();
    dir.run("--rm -r -S -x d").says(0, "skipped 1 file");
    assert_eq!(dir.names(), "d/a-x");
    dir.run("-d d/a-x").says(1, "unknown suffix");
    dir.run("test -S -x d/a").quietly();
    dir.write("d/b.gz", pack("gz", b"b"));
    dir.run("-dr --rm --suffix=-X d").quietly();
    assert_eq!((dir.names(), dir.read("d/a")), ("d/a d/b".into(), sample()));
}

#[test]
fn a_test_fails_on_bytes_that_it_would_ignore() {
    let (dir, packed) = (Sandbox::new(), pack("gz", &sample()));
    dir.pipe("-t", &[&packed[..], &[0; 512]].concat()).quietly();
    dir.pipe("-t", &[&packed[..], b"a signature"].concat())
        .says(1, "neither compressed nor zeros");
}
