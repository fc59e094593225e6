//! What a symbol is, and text as people save it.

use crate::{column, json, stdout};

#[test]
fn saved_forms_give_the_same_parse() {
    let saved = "\u{FEFF}naïve 日本\r\nnaïve\r\n";
    let forms: [Vec<u8>; 3] = [
        saved.into(),
        saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for line in ["parse", "parse --unit word", "parse --unit line"] {
        let expected = json(line, "naïve 日本\nnaïve");
        for form in &forms {
            assert_eq!(json(line, form), expected);
        }
    }
}

#[test]
fn a_file_a_pipe_and_text_agree() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "-abab\n").unwrap();
    let expected = stdout("parse --text -abab", "");
    assert_eq!(stdout("parse -", "-abab\n"), expected);
    let mut from_file = crate::command("parse", &[file.path().to_str().unwrap()]);
    from_file.assert().success().stdout(expected);
}

#[test]
fn only_one_final_newline_is_dropped() {
    assert_eq!(json("parse", "a\n\n")["symbols"], 2);
}

#[test]
fn anything_but_text_is_bytes_and_the_report_says_so() {
    for data in [&b"caf\xE9\r\n"[..], b"\x01\0\0\0\r\n"] {
        assert!(stdout("parse", data).contains("6 bytes, alphabet of 256"));
    }
    assert_eq!(column(&json("parse", b"\xE9\xE9\xFF"), "text"), "é éÿ");
}

#[test]
fn bits_start_with_the_most_significant() {
    assert_eq!(
        column(&json("parse --unit bit", "A"), "text"),
        "0 1 00 000 1"
    );
}

#[test]
fn the_alphabet_is_sorted_unless_it_is_given() {
    assert_eq!(column(&json("parse -a lzw", "cab"), "code"), "2 0 1");
    assert_eq!(
        column(&json("parse -a lzw --alphabet xcba", "cab"), "code"),
        "1 3 2"
    );
}
