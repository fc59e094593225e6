//! What the page holds, and where it stops.

use crate::support::*;
use lzc::internals::format::Format;
use lzc::internals::report::inspect::PAGE_BYTES;
use serde_json::Value;

fn page(args: &[&str], content: &[u8]) -> (Run, Vec<String>) {
    let page = run(
        &[args, &["--format", "html"]].concat(),
        &pack_as(content, Format::Lzc),
    );
    let data = page
        .stdout
        .lines()
        .find_map(|it| it.strip_prefix("const DATA = "));
    let mut data: Value = serde_json::from_str(data.unwrap().trim_end_matches(';')).unwrap();
    (page, serde_json::from_value(data["glyphs"].take()).unwrap())
}

#[test]
fn each_byte_has_a_glyph() {
    let (page, glyphs) = page(&[], b"a\xC3\xA9\n\0\xFF");
    assert_eq!(glyphs, ["a", "é", "", "↵\n", "·", "·"]);
    assert_eq!((page.status, &*page.stderr), (0, ""));
}

#[test]
fn a_page_says_when_it_stops() {
    for (len, stops) in [(PAGE_BYTES, false), (PAGE_BYTES + 1, true)] {
        let (page, glyphs) = page(&[], &vec![b'a'; len]);
        assert_eq!((page.status, glyphs.len()), (0, PAGE_BYTES));
        for said in [page.stdout, page.stderr] {
            assert_eq!(said.contains("stops at position 65536"), stops);
        }
    }
    let (limited, glyphs) = page(&["--limit", "2"], b"abc");
    assert!(limited.stdout.contains("stops at position 2 of 3") && glyphs == ["a", "b"]);
}

#[test]
fn a_range_may_lie_inside_one_match() {
    let (page, glyphs) = page(&["--range", "100001:4"], &b"abc".repeat(50_000));
    assert_eq!(
        (glyphs.concat(), page.stderr),
        ("cabc".to_owned(), String::new())
    );
}
