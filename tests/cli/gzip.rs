//! lzc under the names of GNU gzip. `.ci/other-names` holds many more lines against the program itself.

use crate::support::*;

/// `hello\n` as a stored block, from a file `greeting` of 1,000,000,000 seconds.
const GREETING: &[u8] = b"\x1F\x8B\x08\x08\x00\xCA\x9A\x3B\x00\x03greeting\0\x01\x06\x00\xF9\xFFhello\n\x20\x30\x3A\x36\x06\0\0\0";

#[test]
fn a_file_is_replaced_and_its_name_and_time_are_stored() {
    let dir = Sandbox::with_sample();
    dir.set_time("a", 1_000_000_000);
    dir.linked("gzip -v a").says(0, "% -- replaced with a.gz");
    assert_eq!(dir.names(), "a.gz");
    assert_eq!(dir.read("a.gz")[..8], GREETING[..8]);
    assert_eq!(dir.read("a.gz")[10..12], *b"a\0");
    dir.rename("a.gz", "b-Z");
    dir.set_time("b-Z", 1_500_000_000);
    dir.linked("gunzip -k b-Z; gzip --dec -N b-Z").quietly();
    assert_eq!((dir.names(), dir.read("b")), ("a b".into(), sample()));
    assert_eq!(dir.time("a"), 1_000_000_000);
    assert_eq!(
        dir.linked("gzip -nc a").quietly(),
        dir.run("-6c --format gz a").quietly()
    );
    #[cfg(unix)]
    dir.linked("tar -czf t.tgz a && gunzip t.tgz && tar -df t.tar")
        .quietly();
}

#[test]
fn the_header_names_unix_and_marks_the_fastest_and_the_best_level() {
    let dir = Sandbox::new();
    for (level, extra_flags) in [(1, 4), (2, 0), (8, 0), (9, 2)] {
        for program in ["gzip -n", "compress -fgb", "$LZC --format gz"] {
            let dash = if program.ends_with('b') { "" } else { "-" };
            let header = dir.linked(&format!("{program} {dash}{level}")).quietly();
            assert_eq!(header[8..10], [extra_flags, 3], "{program} {level}");
        }
    }
}

#[test]
fn warnings_give_2_and_errors_1() {
    let dir = Sandbox::with_sample();
    dir.write("a.gz", [GREETING, b"and more"].concat());
    dir.write("plain.gz", "text");
    dir.write("b", "linked");
    dir.hard_link("hard", "b");
    dir.write("empty", "");
    #[cfg(unix)]
    dir.script("ln -s a soft; mkfifo fifo").quietly();
    let before = dir.names();
    for (line, status, words) in [
        ("gzip a.gz", 0, "already has .gz suffix"),
        ("gzip a", 2, "already exists"),
        ("gzip .", 2, "is a directory"),
        ("gzip hard", 2, "1 other link"),
        #[cfg(unix)]
        ("gzip -f fifo", 2, "not a directory or a regular file"),
        ("gunzip a", 2, "unknown suffix"),
        ("gzip -t a.gz", 2, "ignored what follows"),
        #[cfg(unix)]
        ("gzip soft", 1, "symbolic link"),
        ("gunzip plain", 1, "not in"),
        ("gzip -q . missing", 1, "missing"),
        ("zcat empty", 1, "cut short"),
        ("gzip -10 a", 1, "'-0'"),
    ] {
        dir.linked(line).says(status, words);
        assert_eq!(dir.names(), before, "{line}");
    }
    dir.linked("gzip -qt a.gz").code(2).stderr("");
}

#[test]
fn trailing_bytes_that_may_be_a_member_keep_the_input() {
    for (trailing, status) in [
        (&b"\x01"[..], 1),
        (b"\n", 1),
        (b"\x1F", 1),
        (b"\x1F\x8B", 1),
        (b"\x1F\x1E packed", 1),
        (b"\x1F\x9E frozen", 1),
        (b"\0", 0),
        (b"\0\x01", 2),
        (b"\x01\0", 2),
    ] {
        let dir = Sandbox::new();
        dir.write("a.gz", [GREETING, trailing].concat());
        dir.linked("zcat a.gz").code(status).stdout("hello\n");
        dir.linked("gunzip a.gz").code(status);
        assert_eq!(dir.names(), if status == 1 { "a.gz" } else { "a" });
    }
    let dir = Sandbox::new();
    check(
        dir.program(link_named("zcat"), ""),
        &[GREETING, b"\x01"].concat(),
    )
    .says(1, "cut short");
}

#[test]
fn the_variable_gives_a_level_and_nothing_that_could_harm() {
    let dir = Sandbox::with_sample();
    let with = |words: &str, options: &str| {
        let mut command = dir.program(link_named("gzip"), &format!("-c {options} a"));
        command.env("GZIP", words);
        check(command, b"").quietly()
    };
    let (usual, fast) = (with("", ""), with("", "-1"));
    assert_ne!(usual, fast);
    for words in ["-1", "-n1", "-9 --fa", "a --bogus -d -S .x -1"] {
        assert_eq!(with(words, ""), fast, "{words}");
    }
    for words in ["-n -v", "-S -1", "-b1", "--suf -1", "-- -1", "-0", "--f"] {
        assert_eq!(with(words, ""), usual, "{words}");
    }
    assert_eq!(with("-1", "-6"), usual);
}

#[test]
fn the_listing_has_gnus_layout() {
    let dir = Sandbox::new();
    dir.write("a.gz", GREETING);
    dir.write("twice.gz", GREETING.repeat(2));
    dir.linked("gzip -l a twice").success().stdout(concat!(
        "         compressed        uncompressed  ratio uncompressed_name\n",
        "                 38                   6 -83.3% a\n",
        "                 76                  12 -533.3% twice\n",
        "                114                  18 -533.3% (totals)\n",
    ));
    #[cfg(unix)]
    dir.linked("cat a.gz | TZ=EST5 gzip -lvN").success().stdout(concat!(
        "method  crc     date  time           compressed        uncompressed  ratio uncompressed_name\n",
        "defla 363a3020 Sep  8 20:46                  38                   6 -83.3% greeting\n",
    ));
}

#[test]
fn a_name_that_would_be_too_long_is_shortened_and_stored() {
    // The limit is in bytes on Unix, and in UTF-16 units on Windows.
    let letter = if cfg!(windows) { "e" } else { "é" };
    let stem = letter.repeat(250 / letter.len());
    for (extension, made) in [
        ("tar", format!("{stem}.tgz")),
        ("text", format!("{}.tex.gz", &stem[..248])),
    ] {
        let (dir, name) = (Sandbox::new(), format!("{stem}.{extension}"));
        dir.write(&name, "content");
        dir.linked("gzip -n *").says(0, "compressed to");
        assert_eq!(dir.names(), made);
        dir.linked("gunzip -N *").quietly();
        assert_eq!(dir.names(), name);
    }
}

#[test]
fn zcat_serves_the_scripts_of_both_families() {
    let dir = Sandbox::new();
    dir.write("g.gz", GREETING);
    dir.write("x", "plain ");
    dir.write("x.Z", pack("Z", b"packed "));
    dir.write("empty.Z", "");
    assert_eq!(dir.linked("zcat x empty g").quietly(), b"packed hello\n");
    assert_eq!(dir.linked("zcat --force x g").quietly(), b"plain hello\n");
    assert_eq!(dir.linked("zcat -R .").quietly(), b"hello\npacked ");
    assert_eq!(dir.linked("zcat -t g x.Z").quietly(), b"");
}
