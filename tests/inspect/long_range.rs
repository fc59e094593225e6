//! Long-range matches, dictionaries and short members.

use crate::data;
use crate::structured::{self, revised};
use crate::support::*;
use lzc::internals::format::inspect::{Kind, Part, Purpose};
use lzc::internals::format::{Algorithm, EncodeOptions, Format};

#[test]
fn long_range_copies_stand_between_the_tokens_of_the_own_bytes() {
    let first = data::text(2 << 20, 1);
    let content = [
        &first[..],
        &revised(&first[..200_000], 40, 2),
        &prose(3000),
        &first[..900],
        &prose(3000),
    ]
    .concat();
    for (algorithm, level) in [
        (Algorithm::Lz77, 0),
        (Algorithm::Lz77, 1),
        (Algorithm::Lz78, 3),
        (Algorithm::Lzw, 3),
    ] {
        let options = EncodeOptions {
            long: Some(1 << 30),
            ..encoding(Format::Lzc, algorithm, level)
        };
        let (totals, seen) = examine_sound(&pack(&content, &options), Format::Lzc);
        assert!(totals.counts.copies > 10 && totals.bits[Purpose::Copies] > 0);
        assert!(seen.tokens.iter().any(|token| matches!(
            token.0,
            Kind::Copy {
                edits: 1..,
                is_old: false,
                ..
            }
        )));
    }
}

#[test]
fn a_short_member_has_no_trailer() {
    let file = [
        pack_as(&prose(500), Format::Lzc),
        pack_as(&prose(70_000), Format::Lzc),
        pack_as(b"x", Format::Lzc),
    ]
    .concat();
    let parts: Vec<_> = examine_sound(&file, Format::Lzc)
        .1
        .sections
        .iter()
        .map(|it| it.part)
        .collect();
    use Part::{Block, Header, Trailer};
    assert_eq!(
        parts,
        [Header, Block, Header, Block, Trailer, Header, Block]
    );
}

#[test]
fn a_patch_and_a_record_are_shown_with_what_they_need() {
    let (folder, old) = (
        tempfile::tempdir().unwrap(),
        structured::text("csv", 30_000, 1, 0),
    );
    let (path, new) = (folder.path().join("old"), revised(&old, 6, 1));
    std::fs::write(&path, &old).unwrap();
    let patching = lzc::Options::new()
        .patch_from(std::io::Cursor::new(old.clone()))
        .unwrap();
    let quoting = lzc::Options::new().dictionary(&lzc::Dictionary::new(&old).unwrap());
    for (options, flag, kind) in [(patching, "--patch-from", "copy"), (quoting, "-D", "quote")] {
        let mut file = Vec::new();
        lzc::compress(&new[..], &mut file, &options).unwrap();
        let report = run(&["--json", flag, path.to_str().unwrap()], &file).json();
        let tokens = report["tokens"].as_array().unwrap();
        let text = tokens
            .iter()
            .flat_map(|token| token["text"].as_str().unwrap().chars().map(|c| c as u8));
        assert!(tokens.iter().any(|token| token["kind"] == kind) && text.eq(new.iter().copied()));
        let refusal = run(&["--no-tokens"], &file);
        assert!(
            refusal.status == 1 && refusal.stderr.contains(flag),
            "{}",
            refusal.stderr
        );
    }
}
