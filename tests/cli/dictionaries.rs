//! `--train` and `-D`.

use crate::support::*;

fn record(number: usize) -> String {
    let state = ["open", "closed", "waiting for an answer"][number % 3];
    format!(
        "{{\"ticket\": {}, \"state\": \"{state}\", \"queue\": \"accounts\", \"link\": \"/tickets/{}/history\"}}\n",
        number * 7919 % 10_007,
        number * 31,
    )
}

/// `samples` has a record in each line, `dictionary` is trained on them, and `a` is another record.
fn trained() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("samples", (0..500).map(record).collect::<String>());
    dir.write("a", record(777));
    dir.run("--train --lines --maxdict 4K samples -o dictionary")
        .quietly();
    dir
}

#[test]
fn a_trained_dictionary_halves_a_record() {
    let dir = trained();
    assert!(dir.metadata("dictionary").len() <= 4096);
    let packed = dir.run("-c -D dictionary a").quietly();
    assert!(2 * packed.len() < dir.run("-c a").quietly().len());
    assert_eq!(
        dir.pipe("-d -D dictionary", &packed).quietly(),
        dir.read("a")
    );
}

#[test]
fn files_and_lines_train_alike_and_on_every_run() {
    let dir = trained();
    for number in 0..500 {
        dir.write(format!("records/{number:03}"), record(number));
    }
    assert!(dir.run("--train --maxdict 4K -r records -c").quietly() == dir.read("dictionary"));
}

#[test]
fn any_file_serves_as_a_dictionary() {
    let dir = trained();
    let packed = dir.run("-c -D a a").quietly();
    assert!(packed.len() < 32);
    assert_eq!(dir.pipe("-d -D a", &packed).quietly(), dir.read("a"));
}

#[test]
fn a_missing_wrong_or_damaged_dictionary_is_named() {
    let dir = trained();
    dir.run("-D dictionary a").quietly();
    dir.write("cut", &dir.read("dictionary")[..1000]);
    for (option, words) in [
        ("", "give it with -D"),
        ("-D samples", "wrong dictionary"),
        ("-D cut", "dictionary is damaged"),
        ("-D gone", "gone (the dictionary)"),
    ] {
        dir.run(&format!("-d {option} a.lzc -o out")).says(1, words);
    }
    assert!(!dir.path("out").exists());
    dir.run("list a.lzc").quietly();
}

#[test]
fn poor_samples_are_told_what_would_do() {
    let dir = trained();
    dir.run("--train a -o few").says(0, "a hundred or more");
    assert!(dir.run("-c -D few a").quietly().len() < 32);
    dir.pipe("--train -o none", b"").says(1, "empty");
    dir.run("--train --maxdict 10 samples -o none").code(2);
    assert!(!dir.path("none").exists());
}
