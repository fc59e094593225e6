//! Input that pauses, and input that changes a little.

use crate::support::*;
use std::io::{Read, Write};
use std::process::Stdio;

#[test]
fn what_has_arrived_goes_through_both_directions() {
    for format in ["lzc", "gz", "zlib"] {
        let dir = Sandbox::new();
        let mut first = dir.spawn_piped(&format!("--format {format} --flush-timeout 5"));
        let mut second = dir.command(&format!("-d --format {format} -M 1G"));
        let mut second = second
            .stdin(first.stdout.take().unwrap())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        for line in [b"one\n", b"two\n"] {
            let mut echo = [0; 4];
            first.stdin.as_mut().unwrap().write_all(line).unwrap();
            second
                .stdout
                .as_mut()
                .unwrap()
                .read_exact(&mut echo)
                .unwrap();
            assert_eq!(&echo, line);
        }
        assert!(first.wait().unwrap().success() && second.wait().unwrap().success());
    }
}

#[test]
fn a_finished_range_does_not_wait_for_its_pipe() {
    for format in FORMATS {
        let dir = Sandbox::new();
        let mut child = dir.spawn_piped("-d --range 0:10");
        let mut still_open = child.stdin.take().unwrap();
        still_open.write_all(&pack(format, &sample())).unwrap();
        assert_eq!(child.wait_with_output().unwrap().stdout, sample()[..10]);
    }
}

#[test]
fn an_insertion_leaves_the_end_of_rsyncable_gzip_as_it_was() {
    let (dir, content) = (Sandbox::new(), text(3 << 20, 2));
    dir.write("a", &content);
    dir.write("b", [b"new", &content[..]].concat());
    for program in ["$LZC --format gz", "gzip"] {
        let [a, b] = ["a", "b"].map(|name| {
            dir.linked(&format!("{program} -1c --rsyncable {name}"))
                .quietly()
        });
        let alike = a
            .iter()
            .rev()
            .zip(b.iter().rev())
            .skip(8)
            .take_while(|(a, b)| a == b);
        assert!(alike.count() > a.len() / 2, "{program}");
    }
}
