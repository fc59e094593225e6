//! Worked examples whose values are known from elsewhere.

use crate::support::{Folder, assert_holds, run};
use serde_json::json;

#[test]
fn complexity_of_short_strings() {
    for (text, complexity, normalized) in [
        ("1001111011000010", 6, 1.5),
        ("1010101010101010", 3, 0.75),
        ("0001101001000101", 6, 1.5),
        ("1111111", 2, 0.8021014063021726),
        ("banana", 4, 1.0872865023809715),
        ("1", 1, 0.0),
        ("", 0, 0.0),
    ] {
        let report = run(&format!("complexity --json --text={text}"), "").json();
        assert_holds(
            &report,
            &json!({"complexity": complexity, "normalized": normalized}),
        );
    }
}

#[test]
fn lz78_counts_other_phrases() {
    let report = run("complexity -a lz78 --json --text 1001111011000010", "").json();
    assert_holds(
        &report,
        &json!({"algorithm": "lz78", "complexity": 8, "normalized": 2.0}),
    );
}

#[test]
fn entropies_and_ziv_sums() {
    let report = run("stats --order 2 --json --text abracadabrarabarbar", "").json();
    let expected = json!({
        "entropy": [1.952683277946911, 1.382350658236337, 0.6057776318066809],
        "ziv": [
            {"left": 20.264662506490403, "right": 37.10098228099131},
            {"left": 6.0, "right": 26.264662506490403},
            {"left": 4.0, "right": 11.509775004326936},
        ],
        "schemes": {"lz78": {"phrases": 11}, "lzss": {"phrases": 14}},
        "finite_state_estimate": 11.0 * 11f64.log2() / 19.0,
    });
    assert_holds(&report, &expected);
}

#[test]
fn huffman_code() {
    let report = run("stats --order 0 --json --text ABBCCCDDDD", "").json();
    let expected = json!({
        "entropy": [1.8464393446710154],
        "huffman": {
            "lengths": {"A": 3, "B": 3, "C": 2, "D": 1},
            "codes": {"A": "111", "B": "110", "C": "10", "D": "0"},
            "probabilities": {"A": 0.125, "B": 0.125, "C": 0.25, "D": 0.5},
            "bits_per_symbol": 1.9,
        },
    });
    assert_holds(&report, &expected);
}

#[test]
fn lzw_prediction_for_the_start_of_a_story() {
    let text = "ON GLANCING OVER MY NOTES OF THE SEVENTY ODD CASES IN WHICH I HAVE DURING THE \
        LAST EIGHT YEARS STUDIED THE METHODS OF MY FRIEND SHERLOCK HOLMES I FIND MANY TRAGIC \
        SOME COMIC A LARGE NUMBER MERELY STRA";
    let args = [
        "predict",
        "-alzw",
        "--json",
        "--alphabet",
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ ",
        "--text",
        text,
    ];
    let report = Folder::with(&[]).run_with(args, "").json();
    for (symbols, probability) in [
        ("N", 0.15056818181818182),
        (" ", 0.1360085227272727),
        ("S", 0.09765625),
        ("R", 0.09126420454545456),
        ("G", 0.08487215909090909),
        ("V", 0.07528409090909091),
        ("E", 0.047940340909090905),
        ("IO", 0.03515625000000001),
        ("T", 0.03196022727272728),
        ("AD", 0.025568181818181823),
        ("HLM", 0.022372159090909095),
        ("Y", 0.019176136363636367),
        ("C", 0.01598011363636364),
        ("FU", 0.01278409090909091),
        ("BKW", 0.006392045454545455),
        ("JPQXZ", 0.0031960227272727275),
    ] {
        for symbol in symbols.chars() {
            assert_holds(&report["next"][symbol.to_string()], &json!(probability));
        }
    }
}

#[test]
fn lz78_prediction() {
    let report = run("predict -a lz78 --json --text abracadabrarabarbar", "").json();
    let ninth = 1.0 / 9.0;
    let expected = json!({
        "next": {"a": 5.0 * ninth, "b": ninth, "c": ninth, "d": ninth, "r": ninth},
        "log_loss_bits": 43.024533679606,
    });
    assert_holds(&report, &expected);
}
