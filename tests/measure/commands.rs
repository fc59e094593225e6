//! What the four commands print and write.

use crate::support::{Folder, assert_holds, run, utf16};
use serde_json::json;

const COMMANDS: [&str; 6] = [
    "stats",
    "complexity",
    "predict",
    "predict -a lzw",
    "sample --seed 1",
    "sample --seed 1 -a lzw",
];

#[test]
fn saved_forms_of_a_text_measure_alike() {
    for command in COMMANDS {
        let clean = run(command, "naïve\nnave");
        for bytes in [utf16("naïve\r\nnave\r\n"), "\u{FEFF}naïve\nnave\n".into()] {
            assert_eq!(run(command, bytes).text(), clean.text(), "{command}");
        }
    }
}

#[test]
fn giving_the_alphabet_changes_no_complexity() {
    let text = utf16("né🙂né\r\n🙂né\r\n");
    let listed = run("complexity --alphabet 🙂é\nn", &text);
    assert_eq!(run("complexity", &text).text(), listed.text());
    assert_eq!(run("complexity --unit char", &text).text(), listed.text());
}

#[test]
fn degenerate_inputs_give_proper_numbers() {
    for command in COMMANDS {
        for text in ["", "a", "aaaaaaaa"] {
            let outcome = run(&format!("{command} --alphabet a --json"), text);
            let report = outcome.text().replace("\"series\":null", "");
            assert!(
                !report.contains("null") && !report.contains("-0"),
                "{command}: {report}"
            );
        }
    }
    assert_holds(
        &run("stats --json --order 1", "").json(),
        &json!({"length": 0, "entropy": [0, 0]}),
    );
}

#[test]
fn reports_name_the_unit() {
    for command in ["stats", "complexity", "predict"] {
        assert!(run(command, "text").text().contains("char"));
        assert!(run(command, b"\0\xFF\x01").text().contains("byte"));
    }
}

#[test]
fn control_characters_never_reach_a_report() {
    let hazards = ['\x1b', '\u{9b}', '\u{202e}'];
    let text = "x\x1b[2J\u{9b}\u{202e}";
    for command in [
        "stats",
        "stats --json",
        "predict",
        "predict --json",
        "sample --json",
    ] {
        assert!(!run(command, text).text().contains(hazards), "{command}");
    }
    for format in ["table", "csv", "json"] {
        let outcome = run(
            &format!("complexity --format {format}"),
            format!(">{text}\nACGT\n"),
        );
        assert!(
            outcome.text().contains("[2J") && !outcome.text().contains(hazards),
            "{format}"
        );
    }
}

#[test]
fn several_files_give_a_row_each_and_formulas_stay_text() {
    let folder = Folder::with(&[("=1+1", "1010101010101010"), ("b,c", ">@cmd\nAAAA\n")]);
    let expected = "file,series,unit,start,length,distinct,complexity,normalized\n\
        '=1+1,,char,0,16,2,3,0.75\n\"b,c\",'@cmd,residue,0,4,1,2,1.0\n";
    assert_eq!(
        folder.run("complexity --format csv =1+1 b,c", "").text(),
        expected
    );
    let report = folder.run("complexity --json =1+1 b,c", "").json();
    assert_holds(
        &report,
        &json!({"results": [{"file": "=1+1"}, {"series": "@cmd"}]}),
    );
    assert!(report.get("complexity").is_none());
}

#[test]
fn a_long_table_has_every_row() {
    let outcome = run("complexity --window 2 --step 1", "ab".repeat(10_001));
    assert_eq!(outcome.text().matches("stdin").count(), 20_001);
}

#[test]
fn top_keeps_the_likeliest_symbols_in_order() {
    let report = run("predict --top 2 --json", "abracadabrarabarbar").json();
    assert_eq!(
        Vec::from_iter(report["next"].as_object().unwrap().keys()),
        ["a", "b"]
    );
}

#[test]
fn scores_tell_sources_apart_and_allow_new_symbols() {
    let folder = Folder::with(&[
        ("like", &"the mat sat on the cat ".repeat(3)),
        ("unlike", "tacos? no thanks, he moans"),
    ]);
    let report = folder
        .run(
            "predict --json --score like unlike",
            "the cat sat on the mat ".repeat(200),
        )
        .json();
    let bits = |index: usize| report["scores"][index]["bits_per_symbol"].as_f64().unwrap();
    assert!(2.0 * bits(0) < bits(1), "{report}");
}

#[test]
fn a_joint_alphabet_scores_like_the_same_one_given() {
    let found = run("predict --json --text dbdbd --score -", "abcd").json();
    assert_eq!(
        found,
        run(
            "predict --json --text dbdbd --alphabet abcd --score -",
            "abcd"
        )
        .json()
    );
}

/// These texts are promised for ever.
#[test]
fn a_seed_fixes_the_text() {
    for (options, expected) in [
        ("--alphabet 01", "0010110110101100011000011000001100001011"),
        (
            "--alphabet 01 -a lzw",
            "1111111111111111011011111111110111111110",
        ),
        (
            "--text abracadabrarabarbar --gamma 0.1",
            "abcrabccaccaccbarbrabarabcccrabccccadbad",
        ),
        (
            "--text abracadabrarabarbar -a lzw",
            "rarrrabrabdrabrarrrrrabrrrrarrrabraabrra",
        ),
    ] {
        let outcome = run(&format!("sample --length 40 --seed 7 {options}"), "");
        assert_eq!(outcome.text(), format!("{expected}\n"));
    }
}

#[test]
fn an_unseeded_sample_reports_the_seed_that_repeats_it() {
    let command = "sample --alphabet abc --json";
    let first = run(command, "").json();
    assert_eq!(
        run(&format!("{command} --seed {}", first["seed"]), "").json(),
        first
    );
    assert_ne!(run(command, "").json()["text"], first["text"]);
}

#[test]
fn a_sample_has_the_length_asked_for_in_its_unit() {
    for model in ["lz78", "lzw"] {
        let sample = |unit| {
            run(
                &format!("sample -a {model} --length 21 --unit {unit}"),
                "to be\nor not\n",
            )
        };
        assert_eq!(sample("byte").stdout.len(), 21);
        assert_eq!(sample("bit").text().matches(['0', '1']).count(), 21);
        assert_eq!(sample("word").text().split(' ').count(), 21);
        assert_eq!(sample("line").text().lines().count(), 21);
        assert_eq!(sample("char").text().len(), 22);
    }
}

#[test]
fn the_plot_is_an_svg_with_three_charts_and_the_name_as_text() {
    // Windows allows no angle brackets in the name of a file.
    let name = if cfg!(windows) {
        "&amp;.txt"
    } else {
        "<b>&amp;.txt"
    };
    for text in [String::new(), "a".to_owned(), "abracadabra".repeat(500)] {
        let folder = Folder::with(&[(name, &text)]);
        assert!(
            folder
                .run(&format!("stats {name} --plot p.svg"), "")
                .text()
                .contains("Huffman")
        );
        let svg = std::fs::read_to_string(folder.0.path().join("p.svg")).unwrap();
        let picture = roxmltree::Document::parse(&svg).unwrap();
        let labels: String = picture
            .descendants()
            .filter(|node| node.is_text())
            .filter_map(|node| node.text())
            .collect();
        for label in [
            name,
            "Phrase length",
            "Dictionary size",
            "Bits per symbol",
            "lzw",
            "entropy, k = 3",
        ] {
            assert!(labels.contains(label), "{label}");
        }
        let lines = picture
            .descendants()
            .filter_map(|node| node.attribute("points"));
        let curves = lines
            .filter(|points| points.split(' ').count() > 10)
            .count();
        assert!(text.len() < 2 || curves >= 6, "{curves} curves");
    }
}
