//! Tables with gaps, events, labels, row names and units.

use crate::support::{Outcome, run};
use serde_json::json;

fn measure(options: &str, table: &str) -> Outcome {
    run(format!("complexity --json {options}").trim_end(), table)
}

#[test]
fn gaps_and_events_stop_or_are_counted() {
    for table in [
        "t,v\n0,1\n1,\n2,5\n3,1\n",
        "t,v\n0,\n1,1\n2,5\n3,1\n",
        "t,v\n0,1\n1,NaN\n2,5\n3,1\n",
        "t;v\n0;1,5\n1;#N/A\n2;5\n3;1,5\n",
        "t,v\n0,1\nstimulus on\n2,5\n3,1\n",
        "t,v\n0,1\n0.5,blink\n2,5\n3,1\n",
        "t\tv\n0\t1\nMSG\t17\tTRIAL\t2\n2\t5\n3\t1\n",
    ] {
        for column in ["--column v", "--column 2"] {
            measure(column, table).assert_refused(1, "--missing skip");
            let outcome = measure(&format!("{column} --missing skip"), table);
            outcome.assert_measures(&["151"]);
            assert_eq!(outcome.column("skipped"), json!([1]), "{table}");
            assert!(
                outcome
                    .stderr
                    .contains("skipped 1 missing value(s) in column \"v\"")
            );
        }
    }
    let event_first = measure("--column 2 --missing skip", "t,v\n# start\n0,1\n1,2\n");
    assert_eq!(event_first.column("series"), json!(["v"]));
    measure("--column s --missing skip", "t,s\n0,A\n1,B\n")
        .assert_refused(1, "holds no number; --labels");
}

#[test]
fn each_column_skips_its_own_gaps() {
    let table = "a,b,c\n1,,x\n2,NA,\n1,7,y\n,8,\n";
    let outcome = measure("--column a --column b --missing skip", table);
    outcome.assert_measures(&["121", "78"]);
    outcome.assert_left_out(&[("missing_values", 1), ("missing_values", 2)]);
}

#[test]
fn other_columns_do_not_matter() {
    for (table, long_rows) in [
        ("t,v,marker\n0,1\n1,5,start\n2,1\n", 0),
        ("t,v\n0,1\nlate,5\nNaN,1\n", 0),
        ("t,v\n0,1\n1,5,start\n2,1\n", 1),
        ("t,v\n0,1,start,left\n1,5\n2,1,7\n", 2),
        ("t v\n0 1\n1 5 eyes open\n2 1\n", 1),
        ("t,v\n0,1,a\n1,5,b\n2,1,c\n", 3),
    ] {
        for column in ["--column v", "--column 2"] {
            let outcome = measure(column, table);
            outcome.assert_measures(&["151"]);
            outcome.assert_left_out(&[("row_ends", long_rows)][..usize::from(long_rows > 0)]);
        }
    }
}

#[test]
fn a_cell_that_has_moved_is_not_read() {
    for (table, cause) in [
        (
            "name,a,b\nx,1,2\nDoe, J,3,4\ny,5,6\nz,7,8\n",
            "row 3 has 4 cells",
        ),
        (
            "name,a,b,note\nRoe, A,1,2,ok\nDoe, J,3,4,ok\n",
            "row 2 has 5 cells",
        ),
        ("day,b\nmon,1,5\ntue,2,25\n", "row 2 has 3 cells"),
    ] {
        measure("--column b", table).assert_refused(1, cause);
    }
}

#[test]
fn cells_can_be_labels() {
    measure("--column s", "t,s\n0,A\n1,B\n").assert_refused(1, "--labels");
    for (column, table) in [
        ("--column s", "t,s\n0,A\n1,B\n2,A\n3,A\n"),
        ("--column 2", "t,s\n0,A\n1,B\n2,A\n3,A\n"),
        ("--column 2", "0,1\n1,1.0\n2,1\n3,1\n"),
        ("--column s", "who;s\nann;N 1\nbob;N 2\ncy;N 1\ndi;N 1\n"),
        ("--column s", "who s\nann W\nbob R\ncy W\ndi W\n"),
        ("--column s", "s\nstage 2\nawake\nstage 2\nstage 2\n"),
        (
            "--column s --missing skip",
            "t,s\n0,A\n1,NA\n2,B\n3,\n4,A\n5,A\n",
        ),
        ("", "stage\nW\nREM\nW\nW\n"),
        ("", "2\nW\n2\n2\n"),
        ("", "mean\ntotal\nmean\nmean\n"),
        ("", "up down up up\n"),
    ] {
        let outcome = measure(&format!("--labels {column}"), table);
        outcome.assert_measures(&["0100"]);
        assert_eq!(outcome.column("unit"), json!(["label"]));
    }
    assert!(
        measure("--labels", "stage\nW\nR\n")
            .stderr
            .contains("row 1 is taken for a header")
    );
    measure("--labels --column s", "t,s\n0,A\n1,\n").assert_refused(1, "--missing skip");
    measure("--labels --bins 2", "").assert_refused(2, "--labels");
}

#[test]
fn the_first_cell_of_r_is_a_row_name() {
    for table in [
        "Fz Cz\nr1 1 7\nr2 3 2\nr3 3 7\n",
        "Fz,Cz\nr1,1,7\nr2,3,2\nr3,3,7\n",
        "Fz\tCz\n1\t1\t7\n2\t3\t2\n4\t3\t7\n",
        "\"Fz\" \"Cz\"\n\"1\" 1 7\n\"2\" 3 2\n\"3\" 3 7\n",
        "\"Fz\",\"Cz\"\n\"a b\",1,7\n\"c\",3,2\n\"d\",3,7\n",
    ] {
        for columns in [
            "--column Fz --column Cz",
            "--column 1 --column 2",
            "--column all",
        ] {
            let outcome = measure(columns, table);
            outcome.assert_measures(&["133", "727"]);
            assert_eq!(outcome.column("series"), json!(["Fz", "Cz"]), "{table}");
        }
    }
    measure("--column x", "\"x\"\n\"1\" 0.5\n\"2\" 0.5\n").assert_measures(&["55"]);
}

#[test]
fn a_row_of_units_is_skipped_with_a_remark() {
    for table in [
        "t,v\ns,mV\n0,1\n1,5\n",
        "t,v\nseconds,furlongs\n0,1\n1,5\n",
        "t,v\n-,-\n0,1\n1,5\n",
        "t,v\n[s],-\n0,1\n1,5\n",
        "day,v\n,°C\nmon,1\ntue,5\n",
    ] {
        for column in ["--column v", "--column 2"] {
            let outcome = measure(column, table);
            outcome.assert_measures(&["15"]);
            outcome.assert_left_out(&[("unit_rows", 1)]);
            assert_eq!(outcome.column("series"), json!(["v"]));
        }
    }
    // Without a name to go by, two rows of words could be a title and the header.
    let unusual = "t,v\nfortnights,furlongs\n0,1\n1,5\n";
    measure("--column v", unusual).assert_left_out(&[("unit_rows", 1)]);
    measure("--column 2", unusual).assert_refused(1, "--first-row");
    measure("--column s --labels", "t,s\nms,stage\n0,A\n1,B\n").assert_measures(&["ab"]);
}

#[test]
fn all_means_every_numeric_column() {
    let table = ",t,note,v,nothing\n0,0.5,a,1,\n1,1.5,b,,\n2,2.5,c,1,\n";
    measure("--column all", table).assert_refused(1, "row 3, column \"v\"");
    let outcome = measure("--column all --missing skip", table);
    outcome.assert_measures(&["012", "11"]);
    outcome.assert_left_out(&[("columns", 3), ("missing_values", 1)]);
    measure("--column all", "t,All\n0,4\n1,4\n").assert_measures(&["44"]);
    measure("--column all", "a,b\nx,y\n").assert_refused(1, "--labels");
}

#[test]
fn titles_and_blank_rows_are_counted() {
    measure("--column v", "Run 1\nrest\nt,v\n0,1\n\n,\n1,2\n\n")
        .assert_left_out(&[("title_rows", 2), ("blank_rows", 2)]);
}

#[test]
fn rows_far_beyond_the_sample_keep_their_numbers() {
    let rows = "t;v;note\n".to_owned() + &"0;1,250;\"é\nè\"\n".repeat(20_000);
    let settled = measure("--column v", &format!("{rows}0;1,25;\n"));
    assert_eq!(settled.column("distinct"), json!([1]));
    measure("--column v", &format!("{rows}0;x;\n")).assert_refused(1, "row 40002,");
}
