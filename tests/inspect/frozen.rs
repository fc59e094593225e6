//! The frozen files hold every feature of the format.

use crate::support::{examine_sound, run};
use lzc::internals::format::Format;
use std::fs;

#[test]
fn tokens_spell_the_content_unless_a_filter_is_named() {
    let mut filtered = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/version-1")).unwrap() {
        let entry = entry.unwrap();
        let (file, name) = (fs::read(entry.path()).unwrap(), entry.file_name());
        let kind = name.to_str().unwrap().split('.').next().unwrap();
        if ["x86", "delta16le", "delta16be"].contains(&kind) {
            let report = run(&["--json", "--no-tokens"], &file).json();
            assert_eq!(report["ok"], true);
            assert!(
                report.to_string().contains(&format!("\"{kind}\":33000")),
                "{report}"
            );
            filtered += 1;
        } else {
            examine_sound(&file, Format::Lzc);
        }
    }
    assert_eq!(filtered, 3);
}

#[test]
fn mixed_literals_account_for_their_bits() {
    let file = include_bytes!("../version-2/mixed.131500.d199a9fe.lzc");
    examine_sound(file, Format::Lzc);
}
