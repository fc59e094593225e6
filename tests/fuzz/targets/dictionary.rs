//! A choice, the size of a dictionary in two bytes, the dictionary, and a member to read or content to compress with it.
#![no_main]

use lzc_fuzz::{References, check_aided, round_trip};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, low, high, ref rest @ ..] = *data else { return };
    let Some((dictionary, rest)) = rest.split_at_checked(u16::from_le_bytes([low, high]).into()) else { return };
    let references = |dictionary| References { old: None, dictionary: Some(dictionary) };
    match choice {
        0..128 => check_aided(rest, references(dictionary)),
        128..250 => drop(round_trip(rest, choice % 10, references(dictionary))),
        _ => {
            if let Ok(trained) = lzc::Dictionary::train(dictionary.split_inclusive(|&byte| byte < 16), 1024) {
                round_trip(rest, 3, References { old: None, dictionary: Some(&trained) }).unwrap();
            }
        }
    }
});
