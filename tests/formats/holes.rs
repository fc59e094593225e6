//! Input with holes, and output that makes them.

use crate::support::*;
use lzc::internals::format::{
    self, DecodeOptions, EncodeOptions, Format, GzipMetadata, PollRead, SparseWrite,
};
use std::io::{self, Read, Write};

/// Its zeros are holes.
struct Image<'a> {
    rest: &'a [u8],
    read: usize,
}

impl Read for Image<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.rest.read(room).inspect(|count| self.read += count)
    }
}

impl PollRead for Image<'_> {
    fn skip_hole(&mut self, len: u64) -> io::Result<bool> {
        let parts = self
            .rest
            .split_at_checked(len as usize)
            .filter(|(hole, _)| format::is_zeros(hole));
        Ok(parts.map(|(_, rest)| self.rest = rest).is_some())
    }
}

#[test]
fn holes_are_not_read_and_change_no_byte() {
    let mut content = vec![0; 24 << 20];
    content[13 << 20] = 1;
    for (format, rsyncable) in [Format::Lzc, Format::Gzip, Format::LzwTiff]
        .into_iter()
        .flat_map(|it| [(it, false), (it, true)])
    {
        let options = EncodeOptions {
            rsyncable,
            threads: 2,
            ..options(format, 1)
        };
        let (mut image, mut file) = (
            Image {
                rest: &content,
                read: 0,
            },
            Vec::new(),
        );
        format::encode(
            &mut image,
            &mut file,
            &options,
            &GzipMetadata::default(),
            &Default::default(),
        )
        .unwrap();
        assert!(file == compress(&content, options), "{format:?}");
        assert!(
            image.read < content.len() * 2 / 3,
            "{format:?}: {}",
            image.read
        );
    }
}

#[test]
fn blocks_of_zeros_reach_the_outlet_as_runs() {
    /// The bytes that came by each way.
    #[derive(Default)]
    struct Sparse([u64; 2]);
    impl Write for Sparse {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0[0] += bytes.len() as u64;
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    impl SparseWrite for Sparse {
        fn write_zeros(&mut self, len: u64) -> io::Result<()> {
            self.0[1] += len;
            Ok(())
        }
    }
    let mut content = vec![0; 5 << 20];
    content[(2 << 20) + 9] = 1;
    let mut file = compress(&content, options(Format::Lzc, 0));
    assert_decodes(&file, &content);
    let (mut sparse, range) = (Sparse::default(), Some(10..(4 << 20) + 3));
    let options = DecodeOptions {
        range,
        ..DecodeOptions::default()
    };
    format::decode_in_order(
        &mut Image {
            rest: &file,
            read: 0,
        },
        &mut sparse,
        &options,
    )
    .unwrap();
    assert_eq!(sparse.0, [1 << 20, (3 << 20) - 7]);

    let trailer = file
        .windows(4)
        .rposition(|four| four == format::lzc::MARKER)
        .unwrap();
    file[trailer - 1] ^= 1;
    assert!(failure(&file, &content).ends_with("checksum is wrong"));
}
