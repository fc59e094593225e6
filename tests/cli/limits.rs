//! Too little memory, and standard streams that are closed or do not block.

use crate::support::*;
use lzc::internals::format::{EncodeOptions, memory};
use rustix::fs::{OFlags, fcntl_setfl};
use std::io::{self, Read, Write};
use std::os::unix::fs::FileExt;
use std::process::Stdio;

/// The lowest limit on the address space, in steps of 4 MiB, under which the program starts.
fn least_kibibytes() -> usize {
    let starts = |limit: &usize| {
        let script = format!("ulimit -v {limit}; $LZC -V");
        Sandbox::new().script(&script).get_output().status.success()
    };
    (4096..).step_by(4096).find(starts).unwrap()
}

#[test]
fn running_out_of_memory_is_one_line_and_leaves_nothing() {
    let (dir, limit) = (Sandbox::new(), least_kibibytes() + 2048);
    dir.write("a", sample().repeat(600));
    for job in ["-9 -o out", "-9 -T4 -o out", "stats", "parse", "complexity"] {
        dir.script(&format!("ulimit -v {limit}; RUST_BACKTRACE=1 $LZC {job} a"))
            .says(1, "out of memory");
        assert_eq!(dir.names(), "a");
    }
}

#[test]
fn a_closed_stream_is_an_error_only_where_it_is_used() {
    let dir = Sandbox::with_sample();
    dir.script("$LZC a <&- >&- 2>&-").quietly();
    for job in [
        "-c a",
        "-dc a.lzc",
        "list a.lzc",
        "inspect a.lzc",
        "parse a",
        "stats a",
        "man",
        "--help",
    ] {
        dir.script(&format!("$LZC {job} >&-")).says(1, "stdout");
        // Opened for both directions, as the runtime and many callers do.
        dir.script(&format!("$LZC {job} 1<> /dev/null")).quietly();
    }
    for job in ["-o b", "-d", "inspect -", "parse", "stats"] {
        dir.script(&format!("$LZC {job} <&-")).says(1, "stdin");
    }
    assert_eq!(dir.names(), "a a.lzc");
}

#[test]
fn every_command_waits_on_pipes_that_do_not_block() {
    let (dir, plain) = (Sandbox::new(), text(100_000, 1));
    let packed = pack("gz", &plain);
    for (job, input) in [
        ("-0 --format gz", &plain),
        ("-d", &packed),
        ("inspect --json -", &packed),
        ("parse --format json", &plain),
        ("complexity", &plain),
        ("stats", &plain),
    ] {
        let ((stdin, mut feed), (mut drain, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
        fcntl_setfl(&stdin, OFlags::NONBLOCK).unwrap();
        fcntl_setfl(&stdout, OFlags::NONBLOCK).unwrap();
        let mut child = dir
            .command(job)
            .stdin(stdin)
            .stdout(stdout)
            .spawn()
            .unwrap();
        let status = format!("/proc/{}/stat", child.id());
        let is_at_rest =
            || std::fs::read_to_string(&status).is_ok_and(|line| !line.contains(") R"));
        wait_until(&mut child, is_at_rest);
        let mut output = Vec::new();
        std::thread::scope(|scope| {
            scope.spawn(move || feed.write_all(input).unwrap());
            // Byte by byte, so that the pipe fills up.
            let mut byte = [0];
            while output.len() < 20_000 && drain.read(&mut byte).unwrap() == 1 {
                output.push(byte[0]);
            }
            drain.read_to_end(&mut output).unwrap();
        });
        assert!(child.wait().unwrap().success(), "{job}");
        assert!(output == dir.pipe(job, input).output(), "{job}");
    }
}

/// The most threads that lzc has started once it has taken all of `input`.
fn threads_for(job: &str, input: &[u8]) -> usize {
    let dir = Sandbox::new();
    let mut shell = dir.program("sh", "-c");
    shell
        .args([job, LZC])
        .stdin(Stdio::piped())
        .stdout(Stdio::null());
    let mut child = shell.spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(input).unwrap();
    let threads = thread_count(child.id());
    assert!(child.wait().unwrap().success(), "{job}");
    threads
}

#[test]
fn a_limit_on_memory_means_fewer_threads() {
    let input = vec![0; 48 << 20];
    let need = |threads| {
        memory::to_compress(
            &EncodeOptions {
                level: 1,
                threads,
                ..EncodeOptions::default()
            },
            &Default::default(),
        )
    };
    assert_eq!(threads_for("exec $0 -1 -T4", &input), 4);
    for threads in [1, 2] {
        assert_eq!(
            threads_for(&format!("exec $0 -1 -T4 -M {}", need(threads)), &input),
            threads
        );
    }
    for kind in ["-v", "-d"] {
        let limit = least_kibibytes() as u64 + need(2) / 1024;
        assert!(threads_for(&format!("ulimit {kind} {limit}; exec $0 -1 -T64"), &input) <= 2);
    }
}

#[test]
fn too_little_memory_for_one_thread_is_refused() {
    for format in FORMATS {
        let dir = Sandbox::with_sample();
        dir.write("b", pack(format, &sample()));
        for job in [
            &format!("--format {format} a"),
            "-d b -o c",
            "test b",
            "-d -o c < b",
        ] {
            dir.script(&format!("$LZC {job} -M 1M"))
                .says(1, "-M allows 1.00 MiB");
            assert_eq!(dir.names(), "a b");
        }
        assert_eq!(dir.script("cat b | $LZC -d -M 64M").quietly(), sample());
    }
}

#[test]
fn where_no_thread_can_be_started_one_does_the_work() {
    for format in FORMATS {
        let (dir, content) = (Sandbox::new(), noise(6 << 20, 1));
        dir.write("a", pack(format, &content));
        dir.chmod("a", 0o644);
        assert!(
            dir.script_without_rights("prlimit --nproc=1 $LZC -dc -T4 a")
                .quietly()
                == content
        );
    }
}

#[test]
fn many_members_take_little_memory() {
    let dir = Sandbox::new();
    dir.write("a", pack("lzc", b"one line\n").repeat(40_000));
    let limit = least_kibibytes() + 8192;
    for job in ["test --recover", "-d --range 350000:9", "list -v --json"] {
        dir.script(&format!("ulimit -v {limit}; $LZC {job} -T1 a > /dev/null"))
            .quietly();
    }
}

#[test]
fn a_range_keeps_only_the_bytes_that_it_copies() {
    // More sources than the history holds in memory, and a last block that copies a little from each.
    let (dir, pieces) = (Sandbox::new(), noise(140 * 2000, 1));
    let file = std::fs::File::create(dir.path("a")).unwrap();
    for (piece, block) in pieces.chunks(2000).zip(0..) {
        file.write_all_at(piece, block << 20).unwrap();
    }
    file.write_all_at(&pieces, 140 << 20).unwrap();
    dir.run("-0 --long a").quietly();
    let job = "TMPDIR=/none $LZC -d --range 140M:";
    assert!(dir.script(&format!("{job} a.lzc")).quietly() == pieces);
    dir.script(&format!("cat a.lzc | {job}")).says(1, "TMPDIR");
}
