//! Tables as people save them.

use crate::support::{assert_holds, run, seeded, utf16};
use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use lzc::internals::analysis::quantize::Numbers;
use lzc::internals::analysis::series::Values;
use lzc::internals::readers::columns::{Missing, Selector};
use lzc::internals::readers::series::{SeriesOptions, SeriesReader};
use lzc::internals::readers::table::TableOptions;
use lzc::internals::readers::{Content, ReadError};
use proptest::prelude::*;
use serde_json::json;

const CLEAN: &str =
    "day,Température,note\nmon,1.5,a\ntue,-20,b\nwed,1234.25,c\nthu,1.125,d\nfri,7,e\n";
const VALUES: [f64; 5] = [1.5, -20.0, 1234.25, 1.125, 7.0];

/// The numbers of the first column chosen.
fn read(text: &str, table: TableOptions) -> Result<Vec<f64>, ReadError> {
    let content = Content::new(std::io::Cursor::new(text.to_owned()), None)?;
    let options = SeriesOptions {
        table: Some(table),
        ..SeriesOptions::default()
    };
    match SeriesReader::new(content, None, &options)?
        .next()
        .unwrap()?
        .values
    {
        Values::Numbers(Numbers::Real(numbers)) => Ok(numbers),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn values(text: &str, column: Selector) -> Vec<f64> {
    let options = TableOptions {
        columns: vec![column],
        ..TableOptions::default()
    };
    read(text, options).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

fn continental() -> String {
    CLEAN.replace(',', ";").replace('.', ",")
}

#[test]
fn layouts_give_the_same_numbers() {
    let quoted: String = CLEAN
        .lines()
        .map(|line| format!("\"{}\"\n", line.replace(',', "\",\"")))
        .collect();
    for text in [
        CLEAN.to_owned(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ", "),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n,,\n  \n"),
        CLEAN.replace(",a", ",\"two\nlines; \"\"quoted\"\"\""),
        CLEAN
            .replace("1234.25", "\"1,234.25\"")
            .replace('-', "\u{2212}"),
        CLEAN.to_uppercase(),
        CLEAN.trim_end().to_owned(),
        continental(),
        continental().replace("1234", "1.234"),
        continental().replace("1234", "1\u{a0}234"),
        format!("sep=;\n{}", continental()),
        format!("Température\n{CLEAN}"),
        format!("Weather, week 12,,\n\nstation,7\n\n{CLEAN}"),
        quoted,
    ] {
        assert_eq!(
            values(&text, Selector::Name("température".into())),
            VALUES,
            "{text}"
        );
        assert_eq!(values(&text, Selector::Number(2)), VALUES, "{text}");
    }
}

#[test]
fn a_table_needs_no_header() {
    let body = CLEAN.split_once('\n').unwrap().1;
    assert_eq!(values(body, Selector::Number(2)), VALUES);
    assert_eq!(
        values(&format!("Weather\n{body}"), Selector::Number(2)),
        VALUES
    );
    assert_eq!(
        values("0,1\n1,0\n1,1\n", Selector::Number(2)),
        [1.0, 0.0, 1.0]
    );
    assert_eq!(
        values(" 1,5  2\n 2,5  3\n", Selector::Number(1)),
        [1.5, 2.5]
    );
}

#[test]
fn one_column_may_have_decimal_commas() {
    assert_eq!(values("x\n1,5\n2,25\n", Selector::Number(1)), [1.5, 2.25]);
    assert_eq!(
        values("1,5\n2\n3,25\n", Selector::Number(1)),
        [1.5, 2.0, 3.25]
    );
    assert_eq!(
        values("x y\n1,5\n2,25\n", Selector::Name("x y".into())),
        [1.5, 2.25]
    );
    assert_eq!(values("x,y\n1,5\n2,25\n", Selector::Number(1)), [1.0, 2.0]);
}

#[test]
fn a_later_cell_or_another_column_settles_the_decimal_mark() {
    assert_eq!(
        values("a;b\n1,250;1\n3;1\n0,5;1\n", Selector::Number(1)),
        [1.25, 3.0, 0.5]
    );
    assert_eq!(
        values("a;b\n1.250;0,5\n3;1\n", Selector::Number(1)),
        [1250.0, 3.0]
    );
    assert_eq!(
        values("a,b\n1.250,1\n3,1\n", Selector::Number(1)),
        [1.25, 3.0]
    );
}

#[test]
fn encodings_and_line_ends_give_the_same_report() {
    let command = "complexity --column TEMPÉRATURE --bins 1000 --json";
    let clean = run(command, CLEAN).json();
    assert_holds(
        &clean,
        &json!({"series": "Température", "length": 5, "distinct": 5}),
    );
    for bytes in [
        format!("\u{FEFF}{CLEAN}").into_bytes(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        utf16(&CLEAN.replace(',', "\t").replace('\n', "\r\n")),
        WINDOWS_1252
            .encode(&continental().replace('\n', "\r\n"))
            .0
            .into_owned(),
        [CLEAN.trim_end().as_bytes(), b"\xE9"].concat(),
    ] {
        assert_eq!(run(command, bytes).json(), clean);
    }
    for (name, encoding) in [("Температура", WINDOWS_1251), ("温度", SHIFT_JIS)] {
        let bytes = encoding
            .encode(&CLEAN.replace("Température", name))
            .0
            .into_owned();
        let report = run(&format!("complexity --column {name} --json"), bytes).json();
        assert_holds(&report, &json!({"series": name, "length": 5}));
    }
}

#[test]
fn a_number_is_one_symbol() {
    let report = run(
        "complexity --column 1 --json",
        "100\n2.5\n1e2\n2.50\n100.0\n",
    )
    .json();
    assert_holds(
        &report,
        &json!({"unit": "number", "length": 5, "distinct": 2, "complexity": 3}),
    );
}

#[test]
fn numbers_measure_as_the_symbols_they_become() {
    for (rule, symbols) in [
        ("--binarize median", "00101101"),
        ("--binarize mean", "00000101"),
        ("--binarize diff", "0101101"),
        ("--bins 3", "00000201"),
    ] {
        let mut expected = run("complexity --json", symbols).json()["results"][0].clone();
        expected["unit"] = "number".into();
        expected.as_object_mut().unwrap().remove("series");
        for series in ["3\n1\n4\n1\n5\n90\n2\n31\n", "3 1 4 1 5 90 2 31"] {
            let report = run(&format!("complexity --json {rule}"), series).json();
            assert_holds(&report, &expected);
        }
    }
}

#[test]
fn faults_name_their_row_and_cause() {
    for (column, text, cause) in [
        (
            "x",
            "t,x\n1,2\n\n2,\n",
            "row 4, column \"x\": the cell is empty",
        ),
        (
            "x",
            "t,x\r\n1,2\r\n2\r\n3,4\r\n",
            "row 3, column \"x\": the cell is empty",
        ),
        (
            "x",
            "x\n1\n\"\"\n2\n",
            "row 3, column \"x\": the cell is empty",
        ),
        (
            "x",
            "t,x\n1,2\n2,NaN\n",
            "row 3, column \"x\": \"NaN\" is not a number",
        ),
        (
            "x",
            "t,x\n1,2\n2,\x1b[2J\n",
            "\"\\u{1b}[2J\" is not a number",
        ),
        (
            "2",
            "t,x\n1,oops\n2,3\n3,4\n",
            "row 2, column \"x\": \"oops\"",
        ),
        ("2", "a,n/a\nb,3\nc,4\n", "row 1, column \"2\": \"n/a\""),
        (
            "2",
            "a,\nb,3\nc,4\n",
            "row 1, column \"2\": the cell is empty",
        ),
        (
            "2",
            "t,x\na,\nb,3\nc,4\n",
            "row 2, column \"x\": the cell is empty",
        ),
        (
            "2",
            "1\n2,3.5\n4,5\n",
            "row 1, column \"2\": the cell is empty",
        ),
        (
            "2",
            "town,2019,2020\na,0.5,0.25\nb,1,0.75\n",
            "row 1 could be a header or data",
        ),
        ("1", "NaN\n1\n2\n", "row 1, column \"1\": \"NaN\""),
        (
            "2",
            "t,x\na,oops\nb,3\nc,4\n",
            "row 2 could be a header or data",
        ),
        (
            "2",
            "0,1\n0.5,0.25\n0.1,0.75\n",
            "row 1 could be a header or data",
        ),
        ("x", "t,x\na,oops\nb,2\n", "say where with --first-row"),
        (
            "x",
            "t;x\n1;1,5\n2;2.5\n",
            "row 3, column \"x\": \"2.5\" has another decimal mark",
        ),
        (
            "x",
            "t;x\n1;900\n2;1.200\n",
            "row 3, column \"x\": \"1.200\" could be a fraction or thousands",
        ),
        (
            "1",
            "1,5\n2,5\n",
            "row 1: \"1,5\" could be one number or several",
        ),
        (
            "x",
            "t,x\n1,2,5\n2,3,5\n",
            "row 2 has 3 cells where the table has 2",
        ),
        (
            "x",
            "x,note\n1,\"5 inch\n2,b\n3,c\n",
            "row 2: a quotation mark is never closed",
        ),
        (
            "x",
            "t,x\na,1\nb,2\nTotal,3\n",
            "row 4 is labelled \"Total\"",
        ),
        (
            "x",
            "x,t,x\n1,2,3\n",
            "columns 1 and 3 are both named \"x\"",
        ),
        (
            "y",
            "t,x\n1,2\n",
            "no column \"y\"; row 1 names the columns 1 \"t\", 2 \"x\"",
        ),
        (
            "3",
            "1.5,2\n3,4\n",
            "no column \"3\"; the table has no header and 2",
        ),
        ("x", "t,x\n", "no rows of data"),
        ("x", "", "no rows of data"),
        ("x", "PK\x03\x04", "workbook"),
    ] {
        run(&format!("complexity --column {column}"), text).assert_refused(1, cause);
    }
    run("complexity --bins 2", CLEAN).assert_refused(1, "choose a column with --column");
}

#[test]
fn options_settle_what_is_ambiguous() {
    for (options, text, length, distinct) in [
        ("--column x --first-row 3", "t,x\ns,mV\n1,2\n2,2\n", 2, 1),
        ("--column 2 --first-row 1", "0,1\n0.5,0.25\n", 2, 2),
        ("--column 2020 --first-row 2", "2019,2020\n1,5\n2,5\n", 2, 1),
        (
            "--column 3 --first-row 2",
            "Run 1, rest\n1,2,3\n4,5,3\n",
            2,
            1,
        ),
        ("--column 1 --delimiter ,", "1,5\n1,6\n", 2, 1),
        ("--column 1 --delimiter none", "1,5\n1,6\n", 2, 2),
        ("--column x --decimal comma", "t;x\n1;1200\n2;1.200\n", 2, 1),
        ("--column x --decimal point", "t;x\n1;1200\n2;1.200\n", 2, 2),
    ] {
        let report = run(&format!("complexity --json {options}"), text).json();
        assert_holds(&report, &json!({"length": length, "distinct": distinct}));
    }
}

#[test]
fn doubts_are_voiced_on_stderr() {
    let ramp: String = (0..30).map(|number| format!("{number}\n")).collect();
    for (command, text, remark) in [
        ("complexity", CLEAN, "--column"),
        ("complexity", "0.5\n0.25\n1\n", "--column"),
        ("complexity --column 1", &ramp, "--binarize"),
        ("complexity --column x", "x\n1\n\n2\n", "row 3 is blank"),
        (
            "complexity --column x",
            "rate,256\nt,x\n1,2\n",
            "row 1 holds a number",
        ),
    ] {
        let outcome = run(command, text);
        assert!(
            outcome.text().contains("normalized") && outcome.stderr.contains(remark),
            "{}",
            outcome.stderr
        );
    }
    let wrapped_bits = format!("{}\n", "0110".repeat(15)).repeat(3);
    for (command, text) in [
        ("complexity", "0110100110010110\n"),
        ("complexity", &wrapped_bits),
        ("complexity", "Take 2 eggs,\nand 3 cups.\n"),
        ("complexity --unit char", CLEAN),
        ("complexity --column 2", CLEAN),
    ] {
        assert_eq!(run(command, text).stderr, "", "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, ..seeded() })]

    #[test]
    fn any_text_gives_finite_numbers_or_a_one_line_error(
        text in "(([0-9]{1,4}|[xé\"-]|[.,; \t]){0,7}\n){0,6}",
        column in prop::option::of(0..5usize),
        missing in prop::sample::select(vec![Missing::Error, Missing::Skip]),
        first_row in prop::option::weighted(0.2, 1..8usize),
    ) {
        let selector = |number| match number { 0 => Selector::Name("x".into()), 4 => Selector::All, _ => Selector::Number(number) };
        let options = TableOptions { columns: column.map(selector).into_iter().collect(), first_row, missing, ..TableOptions::default() };
        match read(&text, options) {
            Ok(values) => prop_assert!(!values.is_empty() && values.iter().all(|value| value.is_finite())),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
