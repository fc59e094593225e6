//! The decoders of the textbook schemes. The first byte chooses the scheme, the second its settings.
#![no_main]

use lzc::internals::textbook::{Alphabet, Kind, Scheme, Settings, Unit, Window, notation};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, setting, rest @ ..] = data else { return };
    let (kind, setting) = (Kind::ALL[usize::from(choice % 5)], u64::from(*setting));
    let window = Window { size: Some(1 + setting % 16), lookahead: Some(1 + setting / 16), no_overlap: choice & 32 > 0 };
    let settings = Settings { window, prefill: choice & 64 > 0, min_match: None };
    let scheme = Scheme::new(kind, settings).ok().filter(|_| *choice >= 128).unwrap_or(Scheme::plain(kind));
    let alphabet = || Alphabet::from_listing(Unit::Char, &"abcde"[..1 + setting as usize % 5]).unwrap();
    let text = String::from_utf8_lossy(rest);
    let bits: String = rest.iter().map(|byte| format!("{byte:08b}")).collect();
    let _ = notation::alphabet_of_codes(&text, scheme, Unit::Char);
    let parses = [
        notation::decode_codes(&text, scheme, alphabet()),
        notation::decode_bits(&text, scheme, alphabet()),
        notation::decode_bits(&bits, scheme, alphabet()),
    ];
    for parse in parses.into_iter().flatten() {
        assert_eq!(parse.phrases.last().map_or(0, |last| last.span().end), parse.text.symbols.len());
    }
});
