//! The first byte says which of the lists of columns and filters the payload has.
#![no_main]

use lzc::internals::codec::stages::Stages;
use lzc::internals::format::lzc::Codec;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, ref rest @ ..] = *data else { return };
    lzc_fuzz::check_payload(Codec::Lz77, Stages { columns: flags & 1 != 0, filters: flags & 2 != 0, ..Stages::default() }, rest);
});
