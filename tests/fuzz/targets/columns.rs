//! Payloads with columns. The seeds have their row groups in the open, where a changed byte is a changed field.
#![no_main]

use lzc::internals::codec::stages::Stages;
use lzc::internals::format::lzc::Codec;

libfuzzer_sys::fuzz_target!(|data: &[u8]| lzc_fuzz::check_payload(Codec::Lz77, Stages { columns: true, ..Stages::default() }, data));
