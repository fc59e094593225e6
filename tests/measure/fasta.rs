//! FASTA files.

use crate::support::{Folder, assert_holds, run, utf16};
use serde_json::json;

const RECORDS: &str = ">one first read\nACGTAC\nGTTGCA\n>two\nAAAAAAAA\n>empty\n";

#[test]
fn each_record_is_measured_without_header_and_line_breaks() {
    let plain = run("complexity --json --text ACGTACGTTGCA", "").json();
    let expected = json!({"results": [
        {"series": "one", "length": 12, "complexity": plain["complexity"], "normalized": plain["normalized"]},
        {"series": "two", "length": 8, "complexity": 2},
        {"series": "empty", "length": 0, "complexity": 0},
    ]});
    for bytes in [
        RECORDS.into(),
        utf16(RECORDS),
        format!("\u{FEFF}; a comment\n\n{RECORDS}").into_bytes(),
        RECORDS.replace('\n', " \r\n").into_bytes(),
        RECORDS.replace('\n', "\r").into_bytes(),
        RECORDS.replace("GTTG", "gttg").into_bytes(),
        [b">one caf\xE9", &RECORDS.as_bytes()[4..]].concat(),
    ] {
        assert_holds(&run("complexity --json", bytes).json(), &expected);
    }
}

#[test]
fn other_text_is_not_taken_for_fasta() {
    let plain = json!({"unit": "char", "series": null});
    assert_holds(
        &run("complexity --json", "> Are you coming?\nYes, at noon.\n").json(),
        &plain,
    );
    assert_holds(
        &run("complexity --json --unit char", RECORDS).json(),
        &plain,
    );
}

#[test]
fn records_shorter_than_the_window_are_mentioned() {
    let outcome = run("complexity --window 10 --step 2 --json", RECORDS);
    assert_holds(
        &outcome.json(),
        &json!({"results": [{"start": 0}, {"start": 2}]}),
    );
    assert!(outcome.stderr.contains("2 of 3 records"));
}

#[test]
fn faults_name_their_place() {
    run("complexity", ">a\nACGT\nAC9T\n").assert_refused(1, "line 3: '9'");
    run("complexity --fasta", "ACGT\n").assert_refused(1, "line 1");
    run("complexity --alphabet acgt", ">a\nACNT\n")
        .assert_refused(1, "record a: char \"N\" at position 2");
    Folder::with(&[("x.FA", "")])
        .run("complexity x.FA", "")
        .assert_refused(1, "x.FA: there is no FASTA record");
}
