//! Long-range matches. After a first byte of 0 comes a patch; after any other, which is the level, a new version.
#![no_main]

use lzc_fuzz::{References, OLD, check_aided, round_trip};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let references = References { old: Some(&OLD), dictionary: None };
    match *data {
        [0, ref patch @ ..] => check_aided(patch, references),
        [level, ref new @ ..] => drop(round_trip(new, level % 10, references)),
        [] => {}
    }
});
