//! Every reader of `.lzc`: in order, by the index, listing, and recovery.
#![no_main]

use lzc::internals::format::input::Input;
use lzc::internals::format::{self, DecodeOptions, IoAdapter};
use lzc_fuzz::{check_file, limited};
use std::io::{Cursor, sink};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    check_file(file, limited());
    let range = DecodeOptions { range: Some(100..3000), ..limited() };
    let (mut whole, mut part, mut recovered) = (Vec::new(), Vec::new(), Vec::new());
    let decoded = format::decompress(file, &mut whole, &limited());
    let ranged = format::decode(&mut IoAdapter::new(Cursor::new(file)), &mut IoAdapter::new(&mut part), &range);
    let listed = format::list(&mut Input::new(Cursor::new(file)), &DecodeOptions::default(), |_| ());
    let recovery = format::salvage(Cursor::new(file), &mut IoAdapter::new(&mut recovered), &limited());
    let _ = format::salvage(Cursor::new(file), &mut sink(), &range);
    if decoded.is_ok() && file.starts_with(&format::lzc::MAGIC) {
        assert_eq!(listed.unwrap().content_len, whole.len() as u64);
        assert!(ranged.is_ok() == (whole.len() >= 100) && whole.iter().skip(100).take(2900).eq(&part));
        // A forged payload may hold a marker, which recovery takes for damage.
        assert!(!recovery.is_ok_and(|recovery| recovery.lost.is_empty()) || recovered == whole);
    }
});
