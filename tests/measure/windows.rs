//! Windows: on several threads, and in a picture.

use crate::support::{Folder, run};
use lzc::internals::analysis::random::Random;

fn table(rows: usize) -> String {
    let mut random = Random::new(1);
    let row = |_| {
        format!(
            "{},{},{}\n",
            random.below(2),
            random.below(9),
            random.below(50)
        )
    };
    "a,<b>&,c\n".to_owned() + &String::from_iter((0..rows).map(row))
}

#[test]
fn threads_change_nothing() {
    let table = table(140_000);
    for options in ["--column all", "--column all --window 500 --step 300"] {
        let on = |threads| run(&format!("complexity --json -T{threads} {options}"), &table);
        let one = on(1);
        assert!(on(2).text() == one.text() && on(7).text() == one.text());
    }
}

#[test]
fn symbols_in_no_window_are_counted() {
    for (windows, leftover) in [
        ("4", 2),
        ("4 --step 5", 0),
        ("3 --step 9", 1),
        ("5", 0),
        ("2 --step 6", 0),
    ] {
        let outcome = run(
            &format!("complexity --json --window {windows}"),
            "0123456789",
        );
        outcome.assert_left_out(&[("incomplete_windows", leftover)][..usize::from(leftover > 0)]);
    }
}

/// The texts of the picture, and how many points each of its curves has.
fn plot(options: &str, input: &str) -> (String, Vec<usize>, String) {
    let folder = Folder::with(&[]);
    let outcome = folder.run(&format!("complexity --plot p.svg {options}"), input);
    assert!(outcome.text().contains("normalized"));
    let svg = std::fs::read_to_string(folder.0.path().join("p.svg")).unwrap();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let texts = picture
        .descendants()
        .filter(|node| node.is_text())
        .filter_map(|node| node.text());
    let coloured = picture
        .descendants()
        .filter(|node| node.attribute("stroke") != Some("#000000"));
    let curves = coloured.filter_map(|node| node.attribute("points"));
    (
        texts.collect(),
        curves
            .map(|points| points.split_whitespace().count())
            .collect(),
        outcome.stderr,
    )
}

#[test]
fn the_plot_has_a_line_for_each_series_and_names_as_text() {
    let (texts, curves, _) = plot("--column all --window 100", &table(1000));
    assert!(texts.contains("<b>&") && texts.contains("stdin: normalized lz76 complexity"));
    assert_eq!(curves, [10, 10, 10]);
    assert_eq!(plot("--window 4", "abab").1, [1]);
}

#[test]
fn a_plot_of_very_many_windows_or_series_stays_small() {
    let (texts, curves, _) = plot("--window 2", &"ab".repeat(4000));
    assert!(texts.contains("the mean of up to 3 windows") && curves == [1334]);
    let (_, curves, remark) = plot("--window 2", &">r\nACGT\n".repeat(300));
    assert!(curves == [2; 256] && remark.contains("not the other 44"));
}

#[test]
fn the_plot_needs_windows_and_a_file_of_its_own() {
    run("complexity --plot p.svg", "abab").assert_refused(2, "--window");
    run("complexity --window 2 --plot data.csv", "abab").assert_refused(2, "ends in .svg");
    let folder = Folder::with(&[("a", "abab"), ("b.svg", "abab")]);
    folder
        .run("complexity --window 2 a b.svg --plot b.svg", "")
        .assert_refused(2, "names the input");
}
