//! lzc as a filter.

use crate::support::*;
use std::io::{self, Write};
#[cfg(unix)]
use {lzc::internals::format::lzc::BlockEncoder, std::os::unix::process::ExitStatusExt};

#[test]
fn every_command_and_format_round_trips() {
    let dir = Sandbox::new();
    let ways = [
        ("", "-d"),
        ("compress -a lz78 -", "decompress -"),
        ("lz77 -9", "lz77 -9 -d"),
        ("--verify", "--verify -d"),
        ("compress --verify --no-verify", "--no-verify -d"),
        ("lz78 -0", "lz78 -d"),
        ("lzw -T0", "decompress -dc"),
        ("lzw --format Z -b 9", "-d -o -"),
        ("-n --best --format gz", "--decompress --stdout"),
        ("-dz --silent --no-progress", "-z -d --silent"),
        ("compress --compress --format zlib", "-d --format zlib"),
        (
            "--rsyncable --flush-timeout 9",
            "-d --rsyncable --flush-timeout 9",
        ),
        (
            "--format lzw-tiff --early-change 0",
            "-d --format lzw-tiff --early-change 0",
        ),
        ("--format lzw-tiff", "-d --format lzw-tiff"),
        (
            "--format lzw-gif --min-code-size 7",
            "-d --format lzw-gif --min-code-size 7",
        ),
    ];
    for (there, back) in ways {
        for content in [Vec::new(), sample()] {
            let packed = dir.pipe(there, &content).quietly();
            assert_eq!(dir.pipe(back, &packed).quietly(), content, "{there}");
        }
    }
    dir.pipe("--format lzw-gif --min-code-size 2", &[1, 4])
        .says(1, "does not fit 2 bits");
}

#[test]
fn the_last_level_counts_and_the_default_is_3() {
    let pack_with = |options: &str| Sandbox::new().pipe(options, &sample()).quietly();
    assert_ne!(pack_with("-0"), pack_with("-9"));
    assert_eq!(pack_with("-9k0"), pack_with("-0"));
    assert_eq!(pack_with("-9 -0 -9"), pack_with("--best"));
    assert_eq!(pack_with("-9T10"), pack_with("-9"));
    assert_eq!(pack_with(""), pack_with("-3"));
    assert_eq!(pack_with("--format Z -b12")[2], 0x80 | 12);
}

#[test]
fn neither_threads_nor_pipes_change_the_bytes() {
    let (dir, content) = (Sandbox::new(), sample().repeat(250));
    dir.write("a", &content);
    for format in FORMATS {
        let packed = dir.run(&format!("-1c -T1 --format {format} a")).quietly();
        assert!(
            dir.pipe(&format!("-1 -T3 --format {format}"), &content)
                .quietly()
                == packed
        );
        assert!(dir.pipe("-d -T3", &packed).quietly() == content);
    }
}

#[cfg(unix)]
#[test]
fn one_thread_means_one_and_a_busy_pipe_is_enlarged() {
    let content = vec![0; 2 * BlockEncoder::block_size(lzc::Algorithm::Lz77, 1) + (2 << 20)];
    for (options, threads) in [("-T1", 1), ("-T1 -o out", 1), ("-T2", 2)] {
        let dir = Sandbox::new();
        let mut child = dir.spawn_piped(&format!("-1 {options}"));
        let input = child.stdin.as_mut().unwrap();
        input.write_all(&content).unwrap();
        assert!(rustix::pipe::fcntl_getpipe_size(input).unwrap() > 64 << 10);
        let process = child.id();
        wait_until(&mut child, || thread_count(process) >= threads);
        assert_eq!(thread_count(process), threads);
        assert!(child.wait_with_output().unwrap().status.success());
    }
}

#[test]
fn force_passes_plain_data_through() {
    let dir = Sandbox::new();
    dir.write("plain.gz", "one ");
    dir.write("packed", pack("Z", b"two "));
    dir.write("empty", "");
    assert_eq!(
        dir.pipe("-dcf plain.gz packed empty -", b"\x1F").quietly(),
        b"one two \x1F"
    );
    dir.run("-dc plain.gz").says(1, "not in").stdout("");
    dir.run("-df --rm plain.gz").says(1, "not in");
    dir.run("-tf plain.gz").says(1, "not in");
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let dir = Sandbox::with_sample();
    dir.run("a").quietly();
    let (reader, mut writer) = io::pipe().unwrap();
    drop(reader);
    // A child that another test is just starting may keep a copy of the reader for a moment.
    while writer.write_all(b"x").is_ok() {}
    let commands = [
        "-c --rm a",
        "-dc a.lzc",
        "list a.lzc",
        "test --json a.lzc",
        "man",
        "completions zsh",
        "--help",
        "parse a",
        "complexity --window 8 --format csv a",
    ];
    for arguments in commands {
        let output = dir
            .command(arguments)
            .stdout(writer.try_clone().unwrap())
            .output()
            .unwrap();
        #[cfg(unix)]
        assert_eq!(output.status.signal(), Some(libc::SIGPIPE), "{arguments}");
        #[cfg(windows)]
        assert_eq!(output.status.code(), Some(1), "{arguments}");
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{arguments}");
    }
    assert_eq!(dir.names(), "a a.lzc");
}

#[cfg(unix)]
#[test]
fn an_ignored_sigpipe_stays_ignored_and_quiet_gzip_gives_2() {
    let dir = Sandbox::new();
    dir.write("a", noise(3 << 20, 1));
    dir.run("-1 --format gz a").quietly();
    for (trap, job, status, is_said) in [
        ("", "gzip -dc a.gz", 141, false),
        ("", "gzip -cdfq a.gz a.gz", 2, false),
        ("trap '' PIPE;", "zcat -q a.gz", 2, false),
        ("trap '' PIPE;", "zcat a.gz missing", 2, true),
        ("trap '' PIPE;", "compress -c a", 1, true),
        ("trap '' PIPE;", "$LZC -dc a.gz a.gz", 1, true),
    ] {
        let ended = dir.linked(&format!("({trap} {job}; echo $? > status) | head -c 1"));
        assert_eq!(
            dir.read("status"),
            format!("{status}\n").as_bytes(),
            "{job}"
        );
        let messages = ended.messages();
        assert_eq!(
            (messages.lines().count(), messages.contains("Broken pipe")),
            (is_said.into(), is_said),
            "{job}"
        );
    }
}

#[cfg(unix)]
#[test]
fn tar_can_use_it() {
    let dir = Sandbox::with_sample();
    dir.script("tar -I \"$LZC -6\" -cf b.tar.lzc a && rm a && tar -I \"$LZC -6\" -xf b.tar.lzc")
        .quietly();
    assert_eq!(dir.read("a"), sample());
    dir.run("test b.tar.lzc").quietly();
}
