//! What may follow a member: padding, another format, plain bytes, or a member that is out of reach.

use crate::peers::*;
use crate::support::*;
use crate::{data, plain};
use lzc::internals::format::input::Input;
use lzc::internals::format::{self, DecodeOptions, EncodeOptions, Format, IoAdapter, Warning};
use std::io::{Cursor, Read};

fn packed(content: &[u8], format: Format) -> Vec<u8> {
    compress(content, options(format, 1))
}

#[test]
fn zeros_may_pad_every_format() {
    let text = data::text(3000, 1);
    for format in FORMATS {
        for zeros in (1..20).chain([512, 200_000]) {
            let file = [packed(&text[zeros % 64..], format), vec![0; zeros]].concat();
            let strict = DecodeOptions {
                strict: true,
                ..reading(format)
            };
            let (decoded, result) = agreed(&file, strict);
            assert_eq!(result.unwrap().warning, None);
            // In `.Z` they are codes, as they are to gzip and compress.
            let (content, nuls) = decoded.split_at(text.len() - zeros % 64);
            assert!(text.ends_with(content) && format::is_zeros(nuls));
            assert!(nuls.is_empty() || format == Format::Z);
        }
    }
}

#[test]
fn every_reader_of_lzc_takes_padding() {
    // Some of these trailers end in a zero of their own.
    for len in 0..600 {
        let content = data::noise(len, 2);
        let file = [packed(&content, Format::Lzc), vec![0; 1 + len * 7]].concat();
        let (mut streamed, mut sought) = (Vec::new(), Vec::new());
        lzc::Decoder::new(&file[..])
            .read_to_end(&mut streamed)
            .unwrap();
        lzc::SeekableDecoder::new(Cursor::new(&file))
            .unwrap()
            .read_to_end(&mut sought)
            .unwrap();
        assert!(streamed == content && sought == content);
        let totals = format::list(
            &mut Input::new(Cursor::new(&file)),
            &DecodeOptions::default(),
            |_| (),
        )
        .unwrap();
        assert_eq!(
            [totals.stored_len, totals.content_len],
            [file.len() as u64, len as u64]
        );
        let salvage = format::salvage(
            Cursor::new(&file),
            &mut std::io::sink(),
            &DecodeOptions::default(),
        );
        assert_eq!(salvage.unwrap().lost, []);
        assert_eq!(
            plain::decode_file(&file, &mut Default::default()),
            Some(content)
        );
    }
}

#[test]
fn formats_may_follow_each_other() {
    let (short, long) = (data::text(2000, 3), data::noise(2_500_000, 4));
    let small = [
        packed(&short, Format::Lzc),
        gzip(&short),
        bgzf(&short),
        packed(&short, Format::Z),
    ];
    let firsts = &small[..3];
    for (first, second, third) in
        (0..36).map(|n| (&firsts[n % 3], &firsts[n / 3 % 3], &small[n / 9]))
    {
        let (file, content) = ([&first[..], second, third].concat(), short.repeat(3));
        let (decoded, result) = agreed(&file, DecodeOptions::default());
        assert!(result.unwrap().warning.is_none() && decoded == content);
        let mut part = Vec::new();
        let range = DecodeOptions {
            range: Some(2500..4500),
            ..DecodeOptions::default()
        };
        format::decode(
            &mut IoAdapter::new(Cursor::new(&file)),
            &mut IoAdapter::new(&mut part),
            &range,
        )
        .unwrap();
        assert!(part == content[2500..4500]);
        if *first == small[0] {
            let totals = format::list(
                &mut Input::new(Cursor::new(&file)),
                &DecodeOptions::default(),
                |_| (),
            )
            .unwrap();
            assert_eq!(
                [totals.stored_len, totals.content_len],
                [file.len() as u64, 6000]
            );
        }
    }
    // What was read ahead of a long member belongs to the next.
    let file = [
        foreign(&PLAIN_HEADER, 0, &[&long]),
        packed(&long, Format::Lzc),
    ]
    .concat();
    assert_decodes(&file.repeat(2), &long.repeat(4));
}

#[test]
fn plain_bytes_after_a_member_pass_through_on_request() {
    for format in [Format::Lzc, Format::Gzip] {
        for rest in [&b"plain"[..], b"\0\0plain", b"\x1F", b"\x89L", b"BZh9"] {
            let file = [&packed(b"first", format), rest].concat();
            let passing = DecodeOptions {
                pass_through: true,
                ..DecodeOptions::default()
            };
            let (decoded, result) = on_any_threads(&file, passing);
            assert_eq!(
                (decoded, result.unwrap().warning),
                ([b"first", rest].concat(), None)
            );
        }
    }
}

#[test]
fn ignored_bytes_fail_a_strict_reading() {
    for format in [Format::Gzip, Format::Zlib, Format::LzwGif, Format::LzwTiff] {
        let first = packed(b"first", format);
        let (file, offset) = ([&first[..], b"\0\0rest"].concat(), first.len() as u64);
        let warning = agreed(&file, reading(format)).1.unwrap().warning;
        assert_eq!(warning, Some(Warning::TrailingBytes { offset }));
        let (_, result) = on_any_threads(
            &file,
            DecodeOptions {
                strict: true,
                ..reading(format)
            },
        );
        assert_eq!(result.unwrap_err().damage_offset(), Some(offset));
    }
}

#[test]
fn a_member_among_ignored_bytes_is_an_error() {
    let (first, text) = (gzip(b"first"), data::text(40_000, 5));
    let is_stranded = |rest: &[u8]| match agreed(&[&first, rest].concat(), DecodeOptions::default())
    {
        (decoded, Err(error)) => {
            decoded == b"first" && error.to_string().contains("further member")
        }
        _ => false,
    };
    for content in [&b"second"[..], &text] {
        let nine_bits = compress(
            content,
            EncodeOptions {
                max_bits: 9,
                ..options(Format::Z, 1)
            },
        );
        let members = [
            gzip(content),
            packed(content, Format::Lzc),
            packed(content, Format::Z),
            nine_bits,
        ];
        for member in &members {
            for gap in [
                vec![0],
                vec![0; 4096],
                b"x".to_vec(),
                data::noise(300_000, 6),
            ] {
                assert!(is_stranded(&[&gap[..], member].concat()));
            }
        }
        for (mut member, bit) in (0..32).map(|n| (members[n / 16].clone(), n % 16)) {
            member[bit / 8] ^= 1 << (bit % 8);
            assert!(is_stranded(&member), "bit {bit}");
        }
    }
    let lzc = packed(b"first", Format::Lzc);
    assert!(failure(&[&lzc[..], &[0; 9], &lzc].concat(), b"first").contains("further member"));

    let magics = [
        &b"\x1F\x8B\x08\0"[..],
        b"\x1F\x8B\x08\x04",
        b"\x1F\x9D\x90",
        b"\x89LZC\x01\0",
    ];
    let chance: Vec<u8> = (0..400)
        .flat_map(|n| [&data::noise(300, n as u64), magics[n % 4]].concat())
        .collect();
    let warning = agreed(&[first, chance].concat(), DecodeOptions::default())
        .1
        .unwrap()
        .warning;
    assert!(matches!(warning, Some(Warning::TrailingBytes { .. })));
}
