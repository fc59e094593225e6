//! The first byte chooses among a `.lzc` payload, `.Z`, and the raw streams.
#![no_main]

use lzc::internals::format::DecodeOptions;
use lzc::internals::format::lzc::Codec;
use lzc_fuzz::{RAW_FORMATS, check_file, check_payload, limited};

libfuzzer_sys::fuzz_target!(|data: &[u8]| match *data {
    [0, ref rest @ ..] => check_payload(Codec::Lzw, Default::default(), rest),
    [1, ref rest @ ..] => check_file(&[&[0x1F, 0x9D], rest].concat(), limited()),
    [choice, ref rest @ ..] => {
        let (format, min_code_size) = (Some(RAW_FORMATS[usize::from(choice % 2)]), 2 + u32::from(choice / 4 + 6) % 10);
        check_file(rest, DecodeOptions { format, min_code_size, early_change: choice & 2 != 0, ..limited() })
    }
    [] => {}
});
