//! Sound files of every format.

use crate::support::*;
use lzc::internals::format::inspect::{Field, Kind, Part, Purpose};
use lzc::internals::format::{Algorithm, EncodeOptions, Format, Warning};

#[test]
fn the_tokens_spell_the_content_in_every_format() {
    let long_runs = [noise(700), vec![0; 70_000], noise(900), prose(3000)].concat();
    for content in [vec![], vec![7], noise(3000), prose(300_000), long_runs] {
        for options in every_encoding() {
            let (_, seen) = examine_sound(&pack(&content, &options), options.format);
            assert!(seen.content == content, "{options:?}");
        }
    }
}

#[test]
fn dictionaries_fill_and_are_cleared() {
    let letters = noise(700_000).into_iter().map(|byte| byte % 16);
    let content: Vec<u8> = letters.chain(prose(900_000)).collect();
    for (format, algorithm) in [
        (Format::Lzc, Algorithm::Lz78),
        (Format::Lzc, Algorithm::Lzw),
        (Format::Z, Algorithm::Lzw),
    ] {
        let (totals, seen) =
            examine_sound(&pack(&content, &encoding(format, algorithm, 3)), format);
        let clears = seen.tokens.iter().filter(|it| it.0 == Kind::Clear).count();
        let adds_nothing = |(kind, _): &(Kind, u32)| {
            matches!(
                kind,
                Kind::Code { entry: None, .. } | Kind::Pair { entry: None, .. }
            )
        };
        assert!(clears > 0 && seen.tokens.iter().any(adds_nothing));
        if format == Format::Z {
            assert_eq!(totals.counts.blocks, clears as u64 + 1);
        }
    }
}

#[test]
fn a_code_may_name_the_phrase_that_it_completes() {
    let (totals, seen) = examine_sound(&pack_as(b"aaa", Format::Z), Format::Z);
    let code = |code, source, entry| {
        let entry = Some(entry);
        (
            Kind::Code {
                code,
                source,
                entry,
            },
            9,
        )
    };
    assert_eq!(seen.tokens, [code(97, None, 257), code(257, Some(0), 258)]);
    let spent = [Purpose::Literals, Purpose::Codes, Purpose::Framing].map(|it| totals.bits[it]);
    assert_eq!(spent, [9, 9, 24 + 6]);
}

#[test]
fn a_gif_stream_may_have_few_roots() {
    let options = EncodeOptions {
        min_code_size: 2,
        ..encoding(Format::LzwGif, Algorithm::Lzw, 3)
    };
    let args = ["--format", "lzw-gif", "--min-code-size", "2", "--json"];
    let report = run(&args, &pack(&[1, 2], &options)).json();
    let tokens = report["tokens"].as_array().unwrap().iter();
    let tokens: Vec<_> = tokens
        .map(|it| format!("{} {}", it["kind"], it["bits"]))
        .collect();
    assert_eq!(
        tokens,
        [r#""clear" 3"#, r#""code" 3"#, r#""code" 3"#, r#""end" 3"#]
    );
}

/// Framing is what is left over, so a token priced too low would show up there.
#[test]
fn little_is_framing() {
    let content = [prose(200_000), noise(400), vec![0; 400]].concat();
    for options in every_encoding() {
        let (totals, _) = examine_sound(&pack(&content, &options), options.format);
        assert!(
            totals.bits[Purpose::Framing] < totals.bits.total() / 100,
            "{options:?}"
        );
        assert_eq!(totals.bits[Purpose::Trailing], 0);
    }
}

#[test]
fn joined_members_keep_their_own_sections() {
    use Part::{Block, Header, Trailer};
    let contents = [prose(500), vec![], noise(70_000), vec![]];
    let members = contents.each_ref().map(|it| pack_as(it, Format::Lzc));
    let (totals, seen) = examine_sound(&members.concat(), Format::Lzc);
    let parts: Vec<_> = seen.sections.iter().map(|it| it.part).collect();
    let (full, empty) = ([Header, Block, Trailer], [Header, Trailer]);
    assert_eq!(
        parts,
        [&[Header, Block][..], &empty, &full, &empty].concat()
    );
    assert_eq!(totals.counts.members, 4);
    for (number, member) in (0..).zip(members) {
        let own = seen.sections.iter().filter(|it| it.member == number);
        assert_eq!(
            own.map(|it| it.bits.total()).sum::<u64>(),
            8 * member.len() as u64
        );
    }
}

#[test]
fn positions_run_on_through_the_blocks_of_a_member() {
    let content = prose(1000).repeat(4500);
    for algorithm in [Algorithm::Lz77, Algorithm::Lz78, Algorithm::Lzw] {
        let file = pack(&content, &encoding(Format::Lzc, algorithm, 1));
        let (totals, _) = examine_sound(&file, Format::Lzc);
        assert!(totals.counts.blocks > 1);
    }
}

#[test]
fn what_follows_gzip_members_is_trailing() {
    let members = [ABRACADABRA, &pack_as(b"", Format::Gzip), ABRACADABRA].concat();
    let offset = members.len() as u64;
    for (tail, warning) in [
        (b"\0\0\0", None),
        (b"\0hi", Some(Warning::TrailingBytes { offset })),
    ] {
        let (totals, _) = examine_sound(&[&members[..], tail].concat(), Format::Gzip);
        assert_eq!((totals.counts.members, totals.warning), (3, warning));
        assert_eq!(totals.bits[Purpose::Trailing], 24);
    }
}

#[test]
fn an_endless_name_is_cut() {
    let file = with_full_header(&vec![b'n'; 300_000], b"");
    let (_, seen) = examine_sound(&file, Format::Gzip);
    let name = ("name", Field::Text(vec![b'n'; 1024]));
    assert!(seen.sections[0].fields.contains(&name));
}
