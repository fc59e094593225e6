//! Holes, in the input and in the output.

use crate::support::*;
#[cfg(unix)]
use {
    std::fs::File,
    std::os::unix::fs::{FileExt, MetadataExt},
};

/// Zeros at both ends, and between runs of data that start and end inside a page.
fn image() -> Vec<u8> {
    let zeros = |len| vec![0; len];
    [
        zeros(3_000_001),
        sample(),
        zeros(5 << 20),
        vec![1],
        zeros(2_000_003),
    ]
    .concat()
}

/// On Windows, lzc leaves no holes.
fn assert_holds_image(dir: &Sandbox, name: &str, _is_sparse: bool, job: &str) {
    assert!(dir.read(name) == image(), "{job}");
    #[cfg(unix)]
    assert_eq!(
        dir.metadata(name).blocks() * 512 < 1 << 20,
        _is_sparse,
        "{job}"
    );
}

#[test]
fn zeros_become_holes_unless_that_is_refused() {
    for format in FORMATS {
        let dir = Sandbox::new();
        dir.write("a", pack(format, &image()));
        for (job, sparse) in [
            ("$LZC -df a -o b", true),
            ("$LZC -df --recover a -o b", true),
            ("$LZC -dc a > b", true),
            ("$LZC -df --no-sparse a -o b", false),
            ("$LZC -dc a >> b", false),
            #[cfg(unix)]
            ("$LZC -dc a | cat > b", false),
        ] {
            dir.write("b", "");
            dir.script(job).quietly();
            assert_holds_image(&dir, "b", sparse, job);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_hole_never_stands_for_old_data_or_moves_what_follows() {
    let dir = Sandbox::new();
    dir.write("a", pack("lzc", &image()));
    dir.write("b", vec![7; image().len() + 1]);
    dir.script("$LZC -dc a 1<> b").quietly();
    assert!(dir.read("b") == [image(), vec![7]].concat());
    dir.script("{ printf x; $LZC -dc a a; printf y; } > b")
        .quietly();
    assert!(dir.read("b") == [&b"x"[..], &image(), &image(), b"y"].concat());
    dir.script("$LZC -dc --max-output 1M a > b")
        .says(1, "limit");
    assert!(dir.read("b") == [0; 1 << 20]);
}

#[cfg(unix)]
#[test]
fn holes_are_passed_unread_and_compress_as_zeros_do() {
    let (dir, len) = (Sandbox::new(), 48 << 20);
    let file = File::create(dir.path("a")).unwrap();
    file.set_len(len).unwrap();
    file.write_all_at(&sample(), 21_000_001).unwrap();
    for options in ["--format lzc", "--format gz", "--format Z", "--rsyncable"] {
        // The shell counts the reads of the children that it has waited for.
        let script = format!("$LZC -1 {options} < a > b; grep rchar /proc/$$/io");
        let counted = String::from_utf8(dir.script(&script).quietly()).unwrap();
        let read: u64 = counted
            .trim()
            .strip_prefix("rchar: ")
            .unwrap()
            .parse()
            .unwrap();
        assert!(read < len / 2, "{options}: {read}");
        assert!(dir.script(&format!("cat a | $LZC -1 {options}")).quietly() == dir.read("b"));
    }
}
