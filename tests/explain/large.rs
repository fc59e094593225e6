//! Inputs on which a quadratic search would not finish.

use crate::{SCHEMES, json, noise, stdout};

const LENGTH: usize = 300_000;

#[test]
fn long_repetitive_texts_come_back_from_their_bits() {
    let text = [
        "a".repeat(LENGTH / 2),
        noise(1000).repeat(LENGTH / 2000),
        "\n".into(),
    ]
    .concat();
    for scheme in SCHEMES {
        let bits = stdout(&format!("parse {scheme} --unit byte --format bits"), &text);
        assert!(
            stdout(&format!("unparse {scheme} --unit byte"), bits) == text,
            "{scheme}"
        );
    }
}

#[test]
fn long_matches_that_are_still_too_short_cost_nothing() {
    let text = ["b".repeat(LENGTH), "a".repeat(2 * LENGTH)].concat();
    let options = format!("parse -a lzss --no-overlap --min-match {LENGTH} --limit 0");
    assert_eq!(json(&options, text)["phrase_count"], 2 * LENGTH + 1);
}

#[test]
fn a_vast_prefilled_window_is_never_built() {
    let options = "-a lz77 --prefill --window 1024G --lookahead 1024G --alphabet 01";
    let report = json(&format!("parse {options}"), "0001");
    assert_eq!(report["phrases"][0]["pointer"], (1u64 << 40) - 1);
    for view in ["--explain", "--format html", "--format svg"] {
        assert!(stdout(&format!("parse {options} {view}"), "0001").len() < 30_000);
    }
}
