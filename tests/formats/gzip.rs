//! gzip. What we write is inflated by zlib-rs, which shares no code with our encoder.

use crate::data;
use crate::peers::*;
use crate::support::*;
use lzc::internals::codec::deflate::{Encoder, PART_END};
use lzc::internals::format::{self, DecodeOptions, Format, GzipMetadata, IoAdapter, Warning};
use lzc::internals::platform::{Buffer, Cpu};
use proptest::prelude::*;
use zlib_rs::{Inflate, InflateFlush, Status};

/// As a reader that stops after the first member; the member must be all of the file.
fn first_member(file: &[u8], len: usize) -> Vec<u8> {
    let (mut inflate, mut content) = (Inflate::new(true, 31), vec![0; len + 1]);
    assert_eq!(
        inflate.decompress(file, &mut content, InflateFlush::Finish),
        Ok(Status::StreamEnd)
    );
    assert_eq!(inflate.total_in(), file.len() as u64);
    content.truncate(inflate.total_out() as usize);
    content
}

#[test]
fn every_kind_of_data_at_every_level() {
    for (name, content) in data::kinds(70_001, 1) {
        for level in 0..=9 {
            let file = compress(&content, options(Format::Gzip, level));
            let extra_flags = [4, 4, 0, 0, 0, 0, 0, 0, 0, 2][usize::from(level)];
            assert_eq!(file[..10], [&PLAIN_HEADER[..8], &[extra_flags, 3]].concat());
            assert!(
                first_member(&file, content.len()) == content,
                "{name} -{level}"
            );
            let mut portable = Buffer::default();
            Encoder::new(Cpu::PORTABLE, level).encode(&content, true, &mut portable);
            assert!(
                portable[..] == file[10..file.len() - 8],
                "the builds differ: {name} -{level}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn patchwork(level in 0..=9u8, len in prop_oneof![0..20usize, 0..100_000usize], seed: u64) {
        let content = data::patchwork(len, seed);
        prop_assert!(first_member(&compress(&content, options(Format::Gzip, level)), len) == content);
    }
}

#[test]
fn parts_make_one_member_and_decode_side_by_side() {
    let content = data::text(25_000, 2).repeat(200);
    for len in [(2 << 20) - 1, 2 << 20, (2 << 20) + 1, content.len()] {
        let (content, file) = (
            &content[..len],
            compress(&content[..len], options(Format::Gzip, 3)),
        );
        assert!(first_member(&file, len) == content);
        assert_decodes(&file, content);
        assert_decodes(&file.repeat(2), &content.repeat(2));
    }
}

#[test]
fn a_slow_writer_gets_the_same_content() {
    /// A pause in each write moves the writing to a second thread.
    struct Slow(Vec<u8>);
    impl std::io::Write for Slow {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            std::thread::sleep(std::time::Duration::from_millis(1));
            self.0.write(bytes)
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let content = data::text(25_000, 2).repeat(60);
    let (file, mut slow) = (gzip(&content), Slow(Vec::new()));
    let options = DecodeOptions {
        threads: 2,
        ..DecodeOptions::default()
    };
    format::decompress(&file[..], &mut slow, &options).unwrap();
    assert!(slow.0 == content);
}

#[test]
fn cuts_that_only_look_right_are_not_believed() {
    let text = data::text(20_000, 3);
    let refers_back: [&[u8]; 4] = [&data::noise(50_000, 4), &text, &text, &text];
    assert_decodes(
        &foreign(&PLAIN_HEADER, 6, &refers_back),
        &refers_back.concat(),
    );
    let stored = [&text[..], &PART_END, &text, &PART_END, &[1, 0, 0, 255, 255]].concat();
    assert_decodes(
        &foreign(&PLAIN_HEADER, 0, &[&text, &stored]),
        &[&text[..], &stored].concat(),
    );
    let too_large: [&[u8]; 3] = [&text, &vec![0; 9 << 20], b"end"];
    assert_decodes(&foreign(&PLAIN_HEADER, 6, &too_large), &too_large.concat());
}

#[test]
fn a_seam_in_a_stored_block_or_a_header_is_no_cut() {
    let noise = data::noise(40_000, 10);
    for (before, after) in [2, noise.len()]
        .into_iter()
        .flat_map(|it| (0..20).map(move |n| (it, n)))
    {
        let content = [&noise[..before], &PART_END, &noise[..after]].concat();
        assert_decodes(&compress(&content, options(Format::Gzip, 0)), &content);
        let extra = (content.len() as u16).to_le_bytes();
        let header = [&b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF"[..], &extra, &content].concat();
        assert_decodes(&foreign(&header, 0, &[b"text"]), b"text");
    }
}

#[test]
fn bgzf_is_read_whatever_sizes_it_states_and_whatever_follows() {
    let text = data::text(500_000, 5);
    let mut file = bgzf(&text);
    assert_decodes(&file, &text);
    assert_decodes(
        &[&file[..], &foreign(&PLAIN_HEADER, 6, &[&text]), &file].concat(),
        &text.repeat(3),
    );
    for wrong in [[0, 0], [100, 0], [255, 255]] {
        file[16..18].copy_from_slice(&wrong);
        assert_decodes(&file, &text);
    }
}

fn header_with_every_field() -> Vec<u8> {
    let header = b"\x1F\x8B\x08\x1F\x01\x02\x03\x04\x02\x03\x05\0AB\x01\0\0name\0comment\0";
    [&header[..], &crc32fast::hash(header).to_le_bytes()[..2]].concat()
}

#[test]
fn every_header_field_and_empty_members_are_read() {
    let long_name = [
        &b"\x1F\x8B\x08\x08\0\0\0\0\0\x03"[..],
        &[b'n'; 300_000],
        &[0],
    ]
    .concat();
    let empty = foreign(&PLAIN_HEADER, 6, &[b""]);
    let members = [
        foreign(&header_with_every_field(), 6, &[b"one"]),
        empty.repeat(5000),
        foreign(&long_name, 6, &[b"two"]),
        empty,
    ];
    assert_decodes(&members.concat(), b"onetwo");
}

#[test]
fn trailing_zeros_are_silent_and_other_bytes_get_a_warning() {
    let text = data::text(50_000, 6);
    for file in [
        foreign(&PLAIN_HEADER, 6, &[&text]),
        foreign(&PLAIN_HEADER, 0, &[&text[..9], &text[9..]]),
        bgzf(&text),
    ] {
        assert_decodes(&[&file[..], &[0; 200_000]].concat(), &text);
        for (threads, rest) in [(1, &b"rest"[..]), (3, b"rest"), (3, b"\0\0\0x")] {
            let (decoded, result) = attempt(&[&file[..], rest].concat(), threads);
            assert!(decoded == text);
            assert_eq!(
                result.unwrap().warning,
                Some(Warning::TrailingBytes {
                    offset: file.len() as u64
                })
            );
        }
    }
}

#[test]
fn a_long_foreign_file_decodes_and_a_failed_read_is_reported() {
    struct Failing;
    impl std::io::Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("the disk is gone"))
        }
    }
    let noise = data::noise(3_000_000, 9);
    let file = foreign(&PLAIN_HEADER, 1, &[&noise]);
    assert_decodes(&file, &noise);
    let followed = attempt(&[&file[..], &noise].concat(), 2).1.unwrap();
    assert_eq!(
        (followed.read, followed.written),
        (file.len() as u64, noise.len() as u64)
    );
    let options = DecodeOptions {
        threads: 2,
        ..DecodeOptions::default()
    };
    let (decoded, result) =
        attempt_with(std::io::Read::chain(&file[..2_900_000], Failing), options);
    assert!(decoded.len() > 2_500_000 && noise.starts_with(&decoded));
    assert_eq!(
        result.unwrap_err().to_string(),
        "cannot read: the disk is gone"
    );
}

#[test]
fn every_cut_fails() {
    let text = data::text(900, 7);
    let file = foreign(&header_with_every_field(), 6, &[&text[..300], &text[300..]]);
    for len in 0..file.len() {
        assert_eq!(
            failure(&file[..len], &text),
            format!("cut short: unexpected end of input at byte {len}")
        );
    }
}

#[test]
fn a_wrong_trailer_or_a_cut_fails_in_every_way_of_reading() {
    let text = data::text(25_000, 8).repeat(100);
    for file in [
        compress(&text, options(Format::Gzip, 1)),
        foreign(&PLAIN_HEADER, 1, &[&text]),
        bgzf(&text),
    ] {
        for (back, cause) in [
            (8, "the CRC does not match the content"),
            (4, "the stated size does not match the content"),
        ] {
            let (mut wrong, offset) = (file.clone(), file.len() - back);
            wrong[offset] ^= 1;
            assert_eq!(
                failure(&wrong, &text),
                format!("damaged at byte {offset}: {cause}")
            );
        }
        let after_part = file
            .windows(9)
            .position(|nine| nine == PART_END)
            .map_or(11, |at| at + 9);
        for len in [after_part, file.len() / 2, file.len() - 1] {
            assert_eq!(
                failure(&file[..len], &text),
                format!("cut short: unexpected end of input at byte {len}")
            );
        }
    }
}

#[test]
fn a_stamp_is_written_and_read() {
    let stamp = GzipMetadata {
        name: Some(b"notes.txt".to_vec()),
        modified: 0x0403_0201,
    };
    let (mut file, options) = (Vec::new(), options(Format::Gzip, 3));
    let written = format::encode(
        &mut IoAdapter::new(&b"text"[..]),
        &mut file,
        &options,
        &stamp,
        &Default::default(),
    )
    .unwrap();
    assert!(file.starts_with(b"\x1F\x8B\x08\x08\x01\x02\x03\x04\0\x03notes.txt\0"));
    assert_eq!(first_member(&file, 4), b"text");
    assert_eq!(GzipMetadata::read(&file[..]).unwrap(), Some(stamp));
    let read = attempt(&file, 1).1.unwrap();
    assert_eq!(
        [written.gzip_crc, read.gzip_crc],
        [Some(crc32fast::hash(b"text")); 2]
    );

    let full = GzipMetadata::read(&header_with_every_field()[..])
        .unwrap()
        .unwrap();
    assert_eq!(full.name.unwrap(), b"name");
    assert_eq!(GzipMetadata::read(&b"plain"[..]).unwrap(), None);
    let nul = GzipMetadata {
        name: Some(b"a\0b".to_vec()),
        modified: 0,
    };
    assert!(
        format::encode(
            &mut IoAdapter::new(&b""[..]),
            Vec::new(),
            &options,
            &nul,
            &Default::default()
        )
        .is_err()
    );
}

#[test]
fn bgzf_without_its_end_marker_gets_a_warning() {
    let (text, marker) = (data::text(2_000_000, 11), bgzf(b"").len());
    for text in [&text[..100], &text] {
        let file = bgzf(text);
        let cut = &file[..file.len() - marker];
        let (decoded, result) = agreed(cut, DecodeOptions::default());
        let offset = cut.len() as u64;
        assert!(decoded == text);
        assert_eq!(result.unwrap().warning, Some(Warning::NoBgzfEnd { offset }));
    }
}

#[test]
fn zlib_is_written_and_read() {
    let (text, reading) = (data::text(30_000, 12).repeat(150), || reading(Format::Zlib));
    for (len, level) in [
        (0, 3),
        (1, 0),
        (9000, 2),
        (9000, 6),
        (9000, 9),
        (text.len(), 1),
    ] {
        let (text, mut inflated) = (&text[..len], vec![0; len + 1]);
        let ours = compress(text, options(Format::Zlib, level));
        let status = Inflate::new(true, 15).decompress(&ours, &mut inflated, InflateFlush::Finish);
        assert!(status == Ok(Status::StreamEnd) && inflated[..len] == *text);
        for file in [ours, zlib(text)] {
            let (decoded, result) = on_any_threads(&file.repeat(2), reading());
            assert!(result.unwrap().warning.is_none() && decoded == text.repeat(2));
        }
    }
    let file = zlib(b"some text");
    let error = |file: &[u8]| agreed(file, reading()).1.unwrap_err().to_string();
    for len in 0..file.len() {
        assert!(error(&file[..len]).starts_with("cut short"));
    }
    assert!(error(&[&file[..file.len() - 1], b"?"].concat()).contains("Adler-32"));
    assert!(error(&gzip(b"")).contains("no zlib header"));
    assert!(error(b"\x78\xBB\0\0\0\x01").contains("preset dictionary"));
    assert!(error(&[&file[..], &[0; 9], &file].concat()).contains("further member"));
}
