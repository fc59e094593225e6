//! Recovery of the formats that have no index. That of `.lzc` is tested through the command.

use crate::data;
use crate::peers::*;
use crate::support::*;
use lzc::internals::format::{self, DecodeOptions, Format, IoAdapter};
use std::io::Cursor;

/// The content, and the positions of the losses.
fn salvage(file: &[u8], options: DecodeOptions) -> (Vec<u8>, Vec<usize>) {
    let mut content = Vec::new();
    let salvage = format::salvage(
        Cursor::new(file),
        &mut IoAdapter::new(&mut content),
        &options,
    )
    .unwrap();
    assert_eq!(salvage.summary.written, content.len() as u64);
    (
        content,
        salvage
            .lost
            .iter()
            .map(|lost| lost.start as usize)
            .collect(),
    )
}

#[test]
fn the_members_after_a_cut_one_are_saved() {
    let [first, second, third] = [1, 2, 3].map(|seed| data::text(3000, seed));
    for level in [0, 6] {
        let cut = foreign(&PLAIN_HEADER, level, &[&second]);
        for len in (1..cut.len()).filter(|len| len % 97 == 0 || *len < 14 || len + 10 > cut.len()) {
            let file = [&gzip(&first), &cut[..len], &gzip(&third), &gzip(&first)].concat();
            let (content, lost) = salvage(&file, DecodeOptions::default());
            let kept = &second[..content.len() - 9000];
            assert!(content == [&first, kept, &third, &first].concat(), "{len}");
            assert_eq!(lost, [3000 + kept.len()]);
            assert!(len < 300 || !kept.is_empty());
        }
    }
}

#[test]
fn damage_anywhere_costs_one_member() {
    let [first, second] = [4, 5].map(|seed| data::text(500, seed));
    let (mut file, len) = ([gzip(&first), gzip(&second)].concat(), gzip(&first).len());
    assert_eq!(
        salvage(&file, DecodeOptions::default()),
        ([&first[..], &second].concat(), vec![])
    );
    for offset in (0..4).chain(10..len) {
        file[offset] ^= 0x81;
        let (content, lost) = salvage(&file, DecodeOptions::default());
        assert!(content.ends_with(&second), "{offset}");
        assert_eq!(lost, [content.len() - second.len()], "{offset}");
        file[offset] ^= 0x81;
    }
    let apart = [&file[..len], &[0; 512], &file[len..], b"rest"].concat();
    assert_eq!(
        salvage(&apart, DecodeOptions::default()),
        ([first, second].concat(), vec![500])
    );
}

#[test]
fn a_gzip_file_inside_the_content_is_no_member() {
    let inner = [&gzip(b"inner")[..], &[0; 100], b"the next file's name"].concat();
    let archive = [inner.clone(), data::noise(400_000, 6), inner].concat();
    let outer = foreign(
        &PLAIN_HEADER,
        0,
        &[&archive[..300_000], &archive[300_000..]],
    );
    let (content, lost) = salvage(&outer[..outer.len() - 9], DecodeOptions::default());
    assert!(archive.starts_with(&content) && lost == [archive.len() - 1]);

    let mut broken = outer;
    let seam = broken
        .windows(9)
        .position(|nine| nine == lzc::internals::codec::deflate::PART_END);
    broken[seam.unwrap()] = 1;
    let (content, lost) = salvage(&broken, DecodeOptions::default());
    assert!(archive.starts_with(&content) && lost == [300_000]);
}

#[test]
fn a_single_stream_is_saved_up_to_its_fault() {
    let text = data::text(5000, 7);
    for format in [Format::Z, Format::Zlib, Format::LzwTiff] {
        let mut file = compress(&text, options(format, 3));
        file.truncate(1000);
        if format != Format::Zlib {
            file.extend([0xFF; 9]);
        }
        let (content, lost) = salvage(&file, reading(format));
        assert!(content.starts_with(&text[..1000]) && lost == [content.len()]);
    }
}

#[test]
fn nothing_is_lost_of_joined_formats_that_are_sound() {
    let lzc = compress(b"one", options(Format::Lzc, 3));
    for file in [[lzc.clone(), gzip(b"one")], [gzip(b"one"), lzc]] {
        assert_eq!(
            salvage(&file.concat(), DecodeOptions::default()),
            (b"oneone".to_vec(), vec![])
        );
    }
}
