//! Zip archives under the names of gzip.

use crate::support::*;
use assert_cmd::assert::Assert;

#[derive(Clone, Copy, Debug)]
struct Shape {
    is_deflated: bool,
    is_zip64: bool,
    /// What the data descriptor starts with, if there is one.
    descriptor: Option<&'static [u8]>,
}

const SIGNED: Option<&[u8]> = Some(b"PK\x07\x08");
const STORED: Shape = Shape {
    is_deflated: false,
    is_zip64: false,
    descriptor: None,
};
const STREAMED: Shape = Shape {
    descriptor: SIGNED,
    ..STORED
};

fn shapes() -> impl Iterator<Item = Shape> {
    let descriptors = [None, SIGNED, Some(&b""[..])].into_iter();
    descriptors.flat_map(|descriptor| {
        (0..4).map(move |bits| Shape {
            is_deflated: bits & 1 != 0,
            is_zip64: bits & 2 != 0,
            descriptor,
        })
    })
}

/// Little-endian numbers, each with its width.
fn numbers(fields: &[(usize, usize)]) -> Vec<u8> {
    let bytes = |&(value, width): &(usize, usize)| (value as u64).to_le_bytes()[..width].to_vec();
    fields.iter().flat_map(bytes).collect()
}

/// The local header with its data and descriptor, and the central header.
fn entry(shape: Shape, content: &[u8]) -> [Vec<u8>; 2] {
    let (mut data, len) = (content.to_vec(), content.len());
    if shape.is_deflated {
        // One final stored block.
        data.splice(..0, numbers(&[(1, 1), (len, 2), (!len, 2)]));
    }
    let crc = crc32fast::hash(content) as usize;
    let totals = |width| numbers(&[(crc, 4), (data.len(), width), (len, width)]);
    let (flags, method) = (
        usize::from(shape.descriptor.is_some()) * 8,
        usize::from(shape.is_deflated) * 8,
    );
    let start = numbers(&[(45, 2), (flags, 2), (method, 2), (0, 4)]);
    let known = |value| if shape.descriptor.is_some() { 0 } else { value };
    let (mut sizes, mut extra) = ([known(data.len()), known(len)], Vec::new());
    if shape.is_zip64 {
        extra = numbers(&[
            (0x7777, 2),
            (1, 2),
            (0, 1),
            (1, 2),
            (16, 2),
            (sizes[1], 8),
            (sizes[0], 8),
        ]);
        sizes = [usize::MAX; 2];
    }
    let stated = numbers(&[
        (known(crc), 4),
        (sizes[0], 4),
        (sizes[1], 4),
        (1, 2),
        (extra.len(), 2),
    ]);
    let mut local = [&b"PK\x03\x04"[..], &start, &stated, b"n", &extra, &data].concat();
    if let Some(signature) = shape.descriptor {
        local.extend([signature, &totals(if shape.is_zip64 { 8 } else { 4 })].concat());
    }
    let central = [
        &b"PK\x01\x02\0\0"[..],
        &start,
        &totals(4),
        &[1],
        &[0; 17],
        b"n",
    ]
    .concat();
    [local, central]
}

fn archive(shape: Shape, contents: &[&[u8]]) -> Vec<u8> {
    let [entries, directory] = [0, 1].map(|part| {
        let parts = contents
            .iter()
            .flat_map(|content| entry(shape, content)[part].clone());
        parts.collect::<Vec<_>>()
    });
    let zip64_end = [
        &b"PK\x06\x06"[..],
        &numbers(&[(44, 8)]),
        &[0; 44],
        b"PK\x06\x07",
        &[0; 16],
    ]
    .concat();
    let count = contents.len();
    let end = numbers(&[
        (0, 4),
        (count, 2),
        (count, 2),
        (directory.len(), 4),
        (entries.len(), 4),
        (7, 2),
    ]);
    let zip64_end = if shape.is_zip64 { &zip64_end[..] } else { &[] };
    [
        &entries,
        &directory,
        zip64_end,
        b"PK\x05\x06",
        &end,
        b"comment",
    ]
    .concat()
}

/// Also returns the content, if that took the archive's place. Otherwise the archive must be all there is.
fn gunzip(zip: &[u8]) -> (Assert, Option<Vec<u8>>) {
    let dir = Sandbox::new();
    dir.write("a.zip", zip);
    let ended = dir.linked("gunzip -S .zip a.zip");
    let is_replaced = ended.get_output().status.success();
    assert_eq!(dir.names(), if is_replaced { "a" } else { "a.zip" });
    (ended, is_replaced.then(|| dir.read("a")))
}

fn zcat(zip: &[u8]) -> Assert {
    check(Sandbox::new().program(link_named("zcat"), ""), zip)
}

#[test]
fn an_only_entry_of_any_shape_takes_the_archives_place() {
    let inner = archive(STREAMED, &[b"inner"]);
    let [with_descriptor, _] = entry(STREAMED, b"start");
    let false_end = [&with_descriptor[31..], b"and more"].concat();
    for shape in shapes() {
        for content in [&b""[..], b"\0\0\0\0data", &[0; 40], &inner, &false_end] {
            let (ended, found) = gunzip(&archive(shape, &[content]));
            ended.quietly();
            assert_eq!(found.unwrap(), content, "{shape:?}");
        }
    }
}

#[test]
fn a_pipe_is_read_to_its_end() {
    let content = noise(1_500_000, 1);
    for shape in [STORED, STREAMED] {
        let padded = [archive(shape, &[&content]), vec![0; 1 << 20]].concat();
        assert!(zcat(&padded).quietly() == content);
        assert!(zcat(&entry(shape, &content)[0]).quietly() == content);
    }
}

#[test]
fn an_archive_that_holds_more_stays() {
    for shape in shapes() {
        let (one, two) = (archive(shape, &[b"one"]), archive(shape, &[b"one", b"two"]));
        for zip in [two, archive(shape, &[b"", b"two"]), one.repeat(2)] {
            gunzip(&zip).0.says(1, "more than one entry");
        }
        gunzip(&[&one[..], b"a signature"].concat()).0.code(1);
    }
    zcat(&archive(STREAMED, &[b"one", b"two"]))
        .says(2, "more than one entry")
        .stdout("one");
}

#[test]
fn content_that_ends_like_an_archive_is_not_cut_there() {
    let content = archive(STREAMED, &[b"start"])[31..].to_vec();
    let zip = archive(STREAMED, &[&content]);
    gunzip(&zip).0.says(1, "uncertain");
    zcat(&zip).says(1, "uncertain");
}

#[test]
fn damage_and_unknown_methods_are_named() {
    let deflated = Shape {
        is_deflated: true,
        ..STREAMED
    };
    for (shape, position, change, words) in [
        (STORED, 6, 0x01, "encrypted"),
        (STORED, 6, 0x40, "encrypted"),
        (STORED, 8, 12, "neither stored nor deflated"),
        (STORED, 14, 1, "CRC"),
        (STORED, 22, 1, "size"),
        (STORED, 19, 1, "cut short"),
        (STREAMED, 32, 1, "cut short"),
        (deflated, 37, 1, "CRC or size"),
    ] {
        let mut zip = archive(shape, &[b"content"]);
        zip[position] ^= change;
        gunzip(&zip).0.says(1, words);
    }
}
