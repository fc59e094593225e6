//! The published examples.

use crate::{column, json, stdout};

#[track_caller]
fn check(options: &str, text: &str, columns: &[(&str, &str)]) {
    let report = json(&format!("parse {options} --text {text}"), "");
    for (field, expected) in columns {
        assert_eq!(column(&report, field), *expected, "{field}");
    }
}

#[test]
fn lz78_of_letters() {
    check(
        "-a lz78",
        "abracadabrarabarbar",
        &[
            ("text", "a b r ac ad ab ra rab ar ba r"),
            ("index", "0 0 0 1 1 1 3 7 1 2 3"),
            ("symbol", "a b r c d b a b r a -"),
        ],
    );
}

#[test]
fn lz78_of_bits() {
    check(
        "-a lz78",
        "011011011100101100",
        &[
            ("text", "0 1 10 11 01 110 010 1100"),
            ("index", "0 0 2 2 1 4 5 6"),
            ("symbol", "0 1 0 1 1 0 0 0"),
        ],
    );
}

#[test]
fn lzw_of_letters() {
    check(
        "-a lzw --alphabet THEA",
        "THATHATTHATHEHATE",
        &[
            ("text", "T H A TH AT THA TH E HA T E"),
            ("code", "0 1 3 4 6 7 4 2 5 0 2"),
            ("bits", "00 001 011 100 110 0111 0100 0010 0101 0000 0010"),
            ("learned", "TH HA AT THA ATT THAT THE EH HAT TE -"),
        ],
    );
}

#[test]
fn lzw_of_bits() {
    check(
        "-a lzw --alphabet 01",
        "1101010101011101010001110100",
        &[
            ("text", "1 1 0 10 101 01 01 11 010 10 0 011 1010 0"),
            ("code", "1 1 0 3 5 4 4 2 7 3 0 8 6 0"),
            (
                "bits",
                "1 01 00 011 101 100 100 0010 0111 0011 0000 1000 0110 0000",
            ),
            (
                "learned",
                "11 10 01 101 1010 010 011 110 0101 100 00 0111 10100 -",
            ),
        ],
    );
}

#[test]
fn lzw_of_alternating_bits() {
    check(
        "-a lzw --alphabet 01",
        "1010101010101010101010101010",
        &[
            ("text", "1 0 10 101 01 010 1010 10101 0101 010"),
            ("code", "1 0 2 4 3 6 5 8 7 6"),
            ("bits", "1 00 10 100 011 110 101 1000 0111 0110"),
            ("learned", "10 01 101 1010 010 0101 10101 101010 01010 -"),
        ],
    );
}

#[test]
fn lz77_as_in_the_paper() {
    check(
        "-a lz77 --alphabet 012 --window 9 --lookahead 9 --prefill",
        "001010210210212021021200",
        &[
            ("text", "001 0102 10210212 021021200"),
            ("distance", "1 2 3 7"),
            ("length", "2 3 7 8"),
            ("symbol", "1 2 2 0"),
            ("pointer", "8 7 6 2"),
            ("codeword", "22021 21102 20212 02220"),
        ],
    );
}

#[test]
fn lz77_unbounded() {
    check(
        "-a lz77",
        "00101011",
        &[
            ("text", "0 01 01011"),
            ("distance", "0 1 2"),
            ("length", "0 1 4"),
            ("symbol", "0 1 1"),
        ],
    );
}

#[test]
fn lz77_without_overlap() {
    check(
        "-a lz77 --no-overlap",
        "00101011",
        &[
            ("text", "0 01 010 11"),
            ("distance", "0 1 2 2"),
            ("length", "0 1 2 1"),
            ("symbol", "0 1 0 1"),
        ],
    );
}

#[test]
fn lzss() {
    check(
        "-a lzss",
        "abracadabrarabarbar",
        &[
            ("text", "a b r a c a d abra r a b a r bar"),
            ("symbol", "a b r a c a d - r a b a r -"),
            ("distance", "- - - - - - - 7 - - - - - 3"),
            ("length", "- - - - - - - 4 - - - - - 3"),
        ],
    );
}

#[test]
fn lz76() {
    check(
        "-a lz76",
        "0001101001000101",
        &[("text", "0 001 10 100 1000 101")],
    );
}

#[test]
fn lz78_spends_log_i_bits_on_index_i() {
    let bits = "0 01 100 101 0011 1000 1010 1100";
    check("-a lz78", "011011011100101100", &[("bits", bits)]);
    let report = json("parse", "011011011100101100");
    assert_eq!([&report["input_bits"], &report["output_bits"]], [18, 25]);
}

#[test]
fn lzw_codes_decode() {
    let text = stdout("unparse -a lzw --alphabet THEA", "0, 1, 3, 4, 6, 7");
    assert_eq!(text, "THATHATTHA\n");
}
