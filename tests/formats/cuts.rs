//! Cuts that the content chooses.

use crate::data;
use crate::support::*;
use lzc::internals::format::lzc::ListedBlock;
use lzc::internals::format::{EncodeOptions, Format};
use std::io::Write;

fn rsyncable(content: &[u8], format: Format, level: u8) -> Vec<u8> {
    compress(
        content,
        EncodeOptions {
            rsyncable: true,
            threads: 2,
            ..options(format, level)
        },
    )
}

/// The content, and copies of it with a few bytes inserted.
fn versions() -> (Vec<u8>, Vec<Vec<u8>>) {
    let content = [
        data::text(4_000_000, 1),
        vec![0; 300_000],
        data::records(2_000_000, 2),
    ]
    .concat();
    let edited =
        [0, 1_500_000, 4_100_000].map(|at| [&content[..at], b"inserted", &content[at..]].concat());
    (content, edited.into())
}

fn payloads(file: &[u8]) -> Vec<&[u8]> {
    let payload = |block: ListedBlock| {
        let end = (block.offset + block.stored_len) as usize;
        &file[end - block.header.payload_len..end]
    };
    blocks(file).into_iter().map(payload).collect()
}

#[test]
fn an_insertion_changes_one_payload() {
    let (content, edited) = versions();
    let file = rsyncable(&content, Format::Lzc, 0);
    assert_decodes(&file, &content);
    assert!(file.len() < compress(&content, options(Format::Lzc, 0)).len() * 1015 / 1000);
    let known = payloads(&file);
    assert!(known.len() > 4);
    for edited in edited {
        let file = rsyncable(&edited, Format::Lzc, 0);
        assert_eq!(
            payloads(&file)
                .iter()
                .filter(|it| !known.contains(it))
                .count(),
            1
        );
    }
}

#[test]
fn an_insertion_changes_one_part_of_gzip() {
    let (content, edited) = versions();
    let file = rsyncable(&content, Format::Gzip, 1);
    assert_decodes(&file, &content);
    assert!(file.len() < compress(&content, options(Format::Gzip, 1)).len() * 1015 / 1000);
    for edited in edited {
        let other = rsyncable(&edited, Format::Gzip, 1);
        let before = file.iter().zip(&other).take_while(|(a, b)| a == b).count();
        let after = file
            .iter()
            .rev()
            .zip(other.iter().rev())
            .skip(8)
            .take_while(|(a, b)| a == b)
            .count();
        assert!(other.len() - before - after < other.len() / 7);
    }
}

#[test]
fn the_cuts_depend_on_nothing_but_the_content() {
    let content = data::text(2_700_000, 3);
    for len in [0, 5 << 18, (5 << 18) + 1, content.len()] {
        let (content, mut piped) = (&content[..len], Vec::new());
        let options = lzc::Options::new().level(0).rsyncable(true).threads(1);
        lzc::compress(Trickle(content, 50_000), &mut piped, &options).unwrap();
        let mut encoder = lzc::Encoder::with_options(Vec::new(), &options);
        content
            .chunks(70_001)
            .for_each(|piece| encoder.write_all(piece).unwrap());
        assert!(piped == rsyncable(content, Format::Lzc, 0) && piped == encoder.finish().unwrap());
    }
}
