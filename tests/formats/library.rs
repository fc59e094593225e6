//! The exported writer and readers.

use lzc::internals::format::lzc::BlockEncoder;
use lzc::*;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

fn content(len: usize) -> Vec<u8> {
    (0..len).map(|index| (index / 7 % 251) as u8).collect()
}

/// Flushes after each piece.
fn encode<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new());
    for piece in pieces {
        encoder.write_all(piece).unwrap();
        encoder.flush().unwrap();
    }
    encoder.finish().unwrap()
}

fn read_all(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map(|_| bytes)
}

#[test]
fn the_encoder_writes_what_compress_does_around_block_boundaries() {
    for algorithm in [Algorithm::Lz77, Algorithm::Lz78, Algorithm::Lzw] {
        let options = Options::new().algorithm(algorithm).level(1).threads(2);
        let block = BlockEncoder::block_size(algorithm, 1);
        for len in [0, 1, block, block + 1] {
            let (content, mut whole, mut back) = (content(len), Vec::new(), Vec::new());
            compress(&content[..], &mut whole, &options).unwrap();
            let mut encoder = Encoder::with_options(Vec::new(), &options);
            content
                .chunks(70_001)
                .for_each(|piece| encoder.write_all(piece).unwrap());
            assert!(encoder.finish().unwrap() == whole);
            assert!(read_all(Decoder::new(&whole[..])).unwrap() == content);
            assert_eq!(
                decompress(&whole[..], &mut back, &options).unwrap(),
                len as u64
            );
            assert!(back == content);
        }
    }
}

#[test]
fn a_flush_makes_everything_readable_and_a_drop_does_not() {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file);
    encoder.write_all(b"kept").unwrap();
    encoder.flush().unwrap();
    encoder.write_all(b"abandoned").unwrap();
    drop(encoder);
    assert_eq!(read_all(Decoder::new(&file[..])).unwrap(), b"kept");
}

#[test]
fn errors_do_not_pass() {
    let mut room = [0; 10];
    let mut encoder = Encoder::new(&mut room[..]);
    encoder.write_all(b"too much for the room").unwrap();
    assert_eq!(encoder.flush().unwrap_err().kind(), ErrorKind::WriteZero);
    assert_eq!(encoder.finish().unwrap_err().kind(), ErrorKind::WriteZero);

    let file = encode([&content(500)[..]]);
    for len in 0..file.len() {
        let mut decoder = Decoder::new(&file[..len]);
        for _ in 0..2 {
            assert_eq!(
                read_all(&mut decoder).unwrap_err().kind(),
                ErrorKind::UnexpectedEof
            );
        }
        assert!(SeekableDecoder::new(Cursor::new(&file[..len])).is_err());
    }
    for foreign in [&b"plain text"[..], b"\x1f\x9d\x90\x68\xd2\x28\x00"] {
        assert_eq!(
            read_all(Decoder::new(foreign)).unwrap_err().kind(),
            ErrorKind::InvalidData
        );
    }
}

#[test]
fn seeking_crosses_members_and_passes_damage() {
    let content = content(3000);
    let mut file = encode(content.chunks(1000));
    let mut decoder = SeekableDecoder::new(Cursor::new(file.clone())).unwrap();
    for start in [2999, 0, 1000, 999, 3000, 5000] {
        decoder.seek(SeekFrom::Start(start as u64)).unwrap();
        assert_eq!(read_all(&mut decoder).unwrap(), content[start.min(3000)..]);
    }
    assert_eq!(decoder.seek(SeekFrom::End(-10)).unwrap(), 2990);
    assert!(decoder.seek(SeekFrom::Current(-2991)).is_err());

    // The size of a short member is checked only by decoding it, and all later positions depend on it.
    file[40] ^= 1;
    let refusal = SeekableDecoder::new(Cursor::new(file)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::InvalidData);

    let content = content.repeat(30);
    let mut file = encode(content.chunks(70_000));
    file[60] ^= 1;
    let mut decoder = SeekableDecoder::new(Cursor::new(file)).unwrap();
    assert_eq!(
        read_all(&mut decoder).unwrap_err().kind(),
        ErrorKind::InvalidData
    );
    decoder.seek(SeekFrom::Start(70_000)).unwrap();
    assert_eq!(read_all(&mut decoder).unwrap(), content[70_000..]);
}
