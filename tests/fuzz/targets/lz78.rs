#![no_main]

use lzc::internals::format::lzc::Codec;

libfuzzer_sys::fuzz_target!(|data: &[u8]| lzc_fuzz::check_payload(Codec::Lz78, Default::default(), data));
