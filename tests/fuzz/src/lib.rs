//! The checks that the fuzz targets share. Built for fuzzing, lzc takes every block checksum as right.

#[path = "../../formats/plain/mod.rs"]
#[allow(dead_code, unused_imports)]
mod plain;

use lzc::codec::{SLACK, lz78, lzw, stages};
use lzc::format::lzc::Codec;
use lzc::format::{self, DecodeOptions, Error, Format};
use lzc::platform::Cpu;

/// `data` is a size in two bytes, then a payload. Both builds of the decoder must agree with the plain one.
pub fn check_payload(codec: Codec, data: &[u8]) {
    let Some((&size, payload)) = data.split_first_chunk() else { return };
    let size = usize::from(u16::from_le_bytes(size)) + 1;
    let expected = plain::decode_payload(codec as usize, payload, size, &mut Default::default());
    for cpu in [Cpu::best(), Cpu::PORTABLE] {
        let mut out = vec![0; size + SLACK];
        let result = match codec {
            Codec::Lz77 => stages::Decoder::new(cpu).decode(payload, &mut out),
            Codec::Lz78 => lz78::Decoder::new(cpu).decode(payload, &mut out),
            _ => lzw::Decoder::new(cpu).decode(payload, &mut out),
        };
        assert!(result.is_ok().then(|| &out[..size]) == expected.as_deref());
    }
}

/// Keeps the runs short.
pub fn limited() -> DecodeOptions {
    DecodeOptions { max_output: Some(1 << 18), ..DecodeOptions::default() }
}

/// One thread, two threads and `inspect` must agree on whether `file` is sound, and on its content.
pub fn check_file(file: &[u8], options: DecodeOptions) {
    let [(one, result), (two, other)] = [1, 2].map(|threads| {
        let mut content = Vec::new();
        let result = format::decompress(file, &mut content, &DecodeOptions { threads, ..options.clone() });
        (content, result)
    });
    assert_eq!(result.is_ok(), other.is_ok());
    assert!(if result.is_ok() { one == two } else { one.starts_with(&two) || two.starts_with(&one) });
    if [&result, &other].iter().any(|result| matches!(result, Err(Error::OutputLimit { .. }))) {
        return;
    }
    if let Ok(inspection) = format::inspect::inspect(file, &options, &mut ()) {
        assert_eq!(inspection.bits.total(), 8 * file.len() as u64);
        assert_eq!(inspection.fault.is_none(), result.is_ok());
    }
}

pub const RAW_FORMATS: [Format; 2] = [Format::LzwGif, Format::LzwTiff];
