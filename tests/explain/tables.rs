//! The tables of `--explain`: alignment, width, colour and limits.

use crate::{SCHEMES, command, json, noise, stdout, succeeded};
use unicode_width::UnicodeWidthStr;

#[test]
fn wide_characters_line_up() {
    let report = stdout("parse -a lzss --explain", "日本a語🙂日本a語🙂b");
    let table = report.split("\n\n").nth(1).unwrap();
    let bits_column = table.find("bits").unwrap();
    for row in table.lines().skip(1) {
        assert_eq!(
            row[..row.rfind("  ").unwrap() + 2].width(),
            bits_column,
            "{table}"
        );
    }
}

#[test]
fn rows_fit_the_width() {
    let text = format!("{} 日本語\t{}", noise(150), "長".repeat(300));
    for (scheme, columns) in SCHEMES.iter().zip([20, 40, 80].into_iter().cycle()) {
        let saved = stdout(&format!("parse {scheme} --json"), &text);
        for (line, input) in [
            (format!("parse {scheme}"), &text),
            ("unparse".into(), &saved),
        ] {
            let mut explain = command(&line, &["--explain"]);
            explain.env("COLUMNS", columns.to_string());
            let report = succeeded(explain.write_stdin(input.clone()).output().unwrap());
            for row in String::from_utf8(report).unwrap().lines() {
                assert!(row.width() <= columns, "{line} in {columns}: {row}");
            }
        }
    }
}

#[test]
fn colour_tells_the_known_part_from_the_new_symbol() {
    let report = stdout("parse --color always", "aab");
    assert!(
        report.contains("\x1b[36ma\x1b[0m\x1b[1m\x1b[33mb\x1b[0m"),
        "{report:?}"
    );
}

#[test]
fn spaces_and_control_characters_are_visible() {
    assert!(stdout("parse", " \t\n\x07\\␣").contains(r"␣ | \t | \n | \x07 | \\ | \u{2423}"));
}

#[test]
fn a_far_source_is_shown_in_the_window() {
    let report = stdout(
        "parse -a lzss --explain",
        format!("SOURCE{}SOURCE", noise(300)),
    );
    let last_row = report.split("\n\n").nth(1).unwrap().lines().last().unwrap();
    assert!(
        last_row.contains(" SOURCE…") && last_row.contains("(306,6)"),
        "{last_row}"
    );
}

#[test]
fn a_limit_cuts_the_steps_but_not_the_totals() {
    let report = stdout("parse --explain --limit 3", "abracadabrarabarbar");
    assert_eq!(report.split("\n\n").nth(1).unwrap().lines().count(), 1 + 3);
    assert!(report.contains("Stopped after 3 of 11 steps") && report.contains("59 after"));
    let report = json("parse --limit 0", "abracadabrarabarbar");
    assert!(report["truncated"] == true && report["phrase_count"] == 11);
    assert_eq!(report["phrases"], serde_json::json!([]));
}

#[test]
fn the_decoder_points_out_a_code_used_before_its_entry_is_complete() {
    let explain = |codes| stdout("unparse -a lzw --alphabet ab --explain", codes);
    assert!(explain("0 1 2 4").contains("At t = 3, entry 4 is ab and one"));
    assert!(!explain("0 1 2 3").contains('!'));
}
