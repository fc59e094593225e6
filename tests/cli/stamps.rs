//! `-N`: the name and time in a gzip header.

use crate::support::*;
use lzc::internals::format::GzipMetadata;

#[test]
fn name_and_time_are_stored_and_restored_only_when_asked() {
    let dir = Sandbox::with_sample();
    dir.set_time("a", 1_000_000_000);
    std::fs::create_dir(dir.path("d")).unwrap();
    dir.run("-N --rm a -o d/b.gz").quietly();
    dir.set_time("d/b.gz", 5);
    assert_eq!(dir.read("d/b.gz")[3..8], [8, 0, 0xCA, 0x9A, 0x3B]);
    dir.script("$LZC -d d/b.gz; $LZC -dN d/b.gz; cat d/b.gz | $LZC -dN -o c")
        .quietly();
    let times = ["d/b", "d/a", "c"].map(|name| dir.time(name));
    assert_eq!(times, [5, 1_000_000_000, 1_000_000_000]);
    assert_eq!(dir.read("c"), sample());
    assert_eq!(dir.run("-Nn -c --format gz c").quietly()[3..8], [0; 5]);
    dir.set_time("c", 0);
    dir.run("-N --format gz c").says(0, "time is out of");
}

#[test]
fn a_stored_name_stays_beside_its_file() {
    for program in ["$LZC -d --rm", "gunzip"] {
        for (stored, made) in [
            ("up/../../x", "d/x"),
            ("/no/such/x", "d/x"),
            ("..", "d/a"),
            ("", "d/a"),
            ("a.gz", "d/a.gz"),
        ] {
            let (dir, stamp) = (
                Sandbox::new(),
                GzipMetadata {
                    name: Some(stored.into()),
                    modified: 0,
                },
            );
            dir.write(
                "d/a.gz",
                [&stamp.header(1).unwrap(), &pack("gz", b"text")[10..]].concat(),
            );
            dir.linked(&format!("{program} -fN d/a.gz"))
                .code(i32::from(stored == "a.gz"));
            assert_eq!(dir.names(), made);
        }
    }
}
