//! Wrong usage and inputs past the limits.

use crate::support::{Folder, run};

#[test]
fn wrong_usage_exits_with_2() {
    for (command, cause) in [
        ("stats --order 33", "--order"),
        ("stats --order -1", "--order"),
        ("stats --order 99999999999999999999", "--order"),
        ("stats --plot data.txt", "ends in .svg"),
        ("stats --alphabet aba", "repeats"),
        ("complexity --window 0", "--window"),
        ("complexity --window 2 --step 0", "--step"),
        ("complexity --step 2", "--window"),
        ("complexity --column 1 --bins 1", "--bins"),
        ("complexity --bins 2 --binarize mean", "--binarize"),
        ("complexity --column 1 --unit word", "--unit"),
        ("complexity --column 1 --fasta", "--fasta"),
        ("complexity --json --format csv", "--format"),
        ("complexity - -", "only once"),
        ("predict --gamma 0", "--gamma"),
        ("predict --gamma NaN", "--gamma"),
        ("predict -a lzw --gamma 1", "--gamma belongs to -a lz78"),
        ("predict -a lzw --score x", "--score belongs to -a lz78"),
        ("predict --score -", "only once"),
        ("predict --top 0", "--top"),
        ("predict --text=", "--alphabet"),
        ("sample --text=", "--alphabet"),
        ("sample --length 999999999999", "--length"),
    ] {
        run(command, "abab").assert_refused(2, cause);
    }
}

#[test]
fn bad_input_exits_with_1() {
    for (command, cause) in [
        ("stats --alphabet a", "\"b\" at position 1"),
        ("stats --plot nowhere/plot.svg", "nowhere/plot.svg"),
        ("complexity - missing.txt", "missing.txt"),
        (
            "complexity --window 5",
            "4 symbols do not fill a window of 5",
        ),
        (
            "predict --alphabet a --text a --score -",
            "stdin: char \"b\"",
        ),
    ] {
        run(command, "abab").assert_refused(1, cause);
    }
}

#[test]
fn an_oversized_file_is_refused_by_every_command() {
    let folder = Folder::with(&[]);
    let file = std::fs::File::create(folder.0.path().join("big")).unwrap();
    file.set_len((128 << 20) + 1).unwrap();
    for command in [
        "stats",
        "complexity",
        "complexity --column 1",
        "predict",
        "predict --score",
        "sample",
    ] {
        folder
            .run(&format!("{command} big"), "a")
            .assert_refused(1, "big: larger than the limit of 128 MiB");
    }
}

#[test]
fn the_plot_never_replaces_the_input() {
    let folder = Folder::with(&[("a.svg", "<svg/>")]);
    folder
        .run("stats a.svg --plot ./a.svg", "")
        .assert_refused(2, "names the input");
    assert_eq!(
        std::fs::read(folder.0.path().join("a.svg")).unwrap(),
        b"<svg/>"
    );
}
