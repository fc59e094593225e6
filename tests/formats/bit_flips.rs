//! Nothing is used before it is checked: with any one bit of the framing flipped, every way to read gives the right
//! result or an error.

use crate::data;
use crate::support::*;
use lzc::internals::format::input::Input;
use lzc::internals::format::lzc::{BlockEncoder, Lost, MemberWriter};
use lzc::internals::format::{self, DecodeOptions, IoAdapter, inspect};
use lzc::internals::platform::{Buffer, Cpu};
use proptest::prelude::*;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

struct Sample {
    content: Vec<u8>,
    file: Vec<u8>,
}

impl Sample {
    /// Each member is given by the sizes of its blocks. One block makes a short member, and none an empty one.
    fn new(members: &[Vec<usize>], seed: u64) -> Self {
        let mut encoder = BlockEncoder::new(Cpu::best(), &Default::default(), None);
        let (mut content, mut file, mut writer) = (Vec::new(), Vec::new(), MemberWriter::default());
        for sizes in members {
            let sizes = if sizes.is_empty() { &[0][..] } else { sizes };
            for (number, &size) in sizes.iter().enumerate() {
                let (mut block, mut payload) = (Buffer::default(), Buffer::default());
                block.extend_from_slice(&data::text(size, seed + content.len() as u64));
                content.extend_from_slice(&block);
                let header = encoder.encode(&mut block, Default::default(), &mut payload);
                (writer.write(header, &payload, number + 1 == sizes.len(), &mut file)).unwrap();
            }
        }
        Self { content, file }
    }

    /// The file with each bit flipped in turn that lies outside the payloads.
    fn damaged(&self) -> impl Iterator<Item = Vec<u8>> {
        let payloads = blocks(&self.file).into_iter().map(|block| {
            let end = (block.offset + block.stored_len) as usize;
            end - block.header.payload_len..end
        });
        let payloads: Vec<_> = payloads.collect();
        let bits = (0..8 * self.file.len())
            .filter(move |bit| !payloads.iter().any(|it| it.contains(&(bit / 8))));
        bits.map(|bit| {
            let mut file = self.file.clone();
            file[bit / 8] ^= 1 << (bit % 8);
            file
        })
    }

    /// One in the middle, and one that runs past the end.
    fn ranges(&self) -> [Range<usize>; 2] {
        let len = self.content.len();
        [len / 2..len / 2 + 9, len - 5..len + 5]
    }

    /// What was read from the start of `range` on is right, and is all of it unless there was an error.
    #[track_caller]
    fn check(&self, range: Range<usize>, read: &[u8], is_ok: bool) {
        let expected = &self.content[range.start..range.end.min(self.content.len())];
        assert!(expected.starts_with(read) && (!is_ok || read.len() == expected.len()));
    }

    /// Unknown losses take no room, so what follows one may belong further on.
    fn check_recovery(&self, saved: &[u8], lost: &[Lost]) {
        let mut expected = self.content.clone();
        let unknown: Vec<_> = lost.iter().filter(|lost| lost.len.is_none()).collect();
        assert!(unknown.len() <= 1);
        if let Some(&&Lost { start, .. }) = unknown.first() {
            expected.drain(start as usize..start as usize + self.content.len() - saved.len());
        }
        for &Lost { start, len } in lost {
            expected[start as usize..][..len.unwrap_or(0) as usize].fill(0);
        }
        assert!(saved == expected, "{lost:?}");
    }
}

/// Short members of both sizes of header, long ones, and an empty one, in any order.
fn samples() -> impl Strategy<Value = Sample> {
    let members = (1..200usize, 4097..4200usize, 20..200usize, 20..200usize)
        .prop_map(|(tiny, short, a, b)| {
            vec![
                vec![tiny],
                vec![short],
                vec![a, b],
                vec![],
                vec![b],
                vec![b, a],
            ]
        })
        .prop_shuffle();
    (members, any::<u32>()).prop_map(|(members, seed)| Sample::new(&members, seed.into()))
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:?}", blocks(&self.file))
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn reading_all_of_it_always_fails(sample in samples()) {
        let mut decompressor = lzc::Decompressor::new(&lzc::Options::new());
        for file in sample.damaged() {
            let (written, result) = attempt(&file, 1);
            prop_assert!(result.is_err() && sample.content.starts_with(&written));
            let mut read = Vec::new();
            prop_assert!(lzc::Decoder::new(&file[..]).read_to_end(&mut read).is_err());
            prop_assert!(sample.content.starts_with(&read));
            prop_assert!(decompressor.decompress(&file, &mut Vec::new()).is_err());
            let (pulled, result) = pull(&file);
            prop_assert!(result.is_err() && sample.content.starts_with(&pulled));
        }
    }

    #[test]
    fn a_range_is_right_or_an_error(sample in samples()) {
        for file in sample.damaged() {
            for range in sample.ranges() {
                let options = DecodeOptions {
                    range: Some(range.start as u64..range.end as u64),
                    ..DecodeOptions::default()
                };
                let (reader, mut written) = (&mut IoAdapter::new(Cursor::new(&file)), Vec::new());
                let result = format::decode(reader, &mut IoAdapter::new(&mut written), &options);
                sample.check(range.clone(), &written, result.is_ok());
                let (written, result) = attempt_with(&file[..], options);
                sample.check(range, &written, result.is_ok());
            }
        }
    }

    #[test]
    fn the_seekable_decoder_is_right_or_fails(sample in samples()) {
        for file in sample.damaged() {
            let Ok(mut decoder) = lzc::SeekableDecoder::new(Cursor::new(&file)) else {
                continue;
            };
            prop_assert_eq!(decoder.uncompressed_size(), sample.content.len() as u64);
            for range in sample.ranges().into_iter().rev() {
                let mut read = Vec::new();
                decoder.seek(SeekFrom::Start(range.start as u64)).unwrap();
                let result = (&mut decoder).take(range.len() as u64).read_to_end(&mut read);
                sample.check(range, &read, result.is_ok());
            }
        }
    }

    #[test]
    fn listing_and_inspecting_always_fail(sample in samples()) {
        for file in sample.damaged() {
            let listed = format::list(&mut Input::new(Cursor::new(&file)), &DecodeOptions::default(), |_| ());
            prop_assert!(listed.is_err(), "{listed:?}");
            let inspected = inspect::inspect(&file[..], &DecodeOptions::default(), &mut ());
            prop_assert!(!inspected.is_ok_and(|totals| totals.fault.is_none()));
        }
    }

    #[test]
    fn recovery_tells_all_that_it_lost(sample in samples()) {
        for file in sample.damaged() {
            let (saved, lost) = recover(&file, &DecodeOptions::default());
            sample.check_recovery(&saved, &lost);
        }
    }
}

#[test]
fn a_size_that_needs_a_missing_dictionary_is_not_relied_on() {
    let dictionary = lzc::Dictionary::new(&data::text(2000, 1)).unwrap();
    let (plain, with_dictionary) = (
        lzc::Options::new(),
        lzc::Options::new().dictionary(&dictionary),
    );
    let mut file = Vec::new();
    for options in [&plain, &with_dictionary, &plain] {
        lzc::compress(&data::text(100, 1)[..], &mut file, options).unwrap();
    }
    let totals = format::list(
        &mut Input::new(Cursor::new(&file)),
        &DecodeOptions::default(),
        |_| (),
    )
    .unwrap();
    assert_eq!((totals.content_len, totals.unchecked), (300, 1));
    for (options, expected) in [
        (&plain, [false, false, true]),
        (&with_dictionary, [true; 3]),
    ] {
        let mut decoder = lzc::SeekableDecoder::with_options(Cursor::new(&file), options).unwrap();
        assert_eq!(decoder.uncompressed_size(), 300);
        let can_read = [250, 150, 50].map(|position| {
            decoder.seek(SeekFrom::Start(position)).unwrap();
            decoder.read_exact(&mut [0]).is_ok()
        });
        assert_eq!(can_read, expected);
    }
}
