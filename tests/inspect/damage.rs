//! Every cut and every flipped bit of small files. `examine` holds the rules.

use crate::support::*;
use lzc::internals::format::inspect::Purpose;
use lzc::internals::format::{Algorithm, Format};

fn small_files() -> Vec<(Vec<u8>, Format)> {
    let packed = every_encoding().into_iter().map(|options| {
        let len = if options.level == 0 { 80 } else { 300 };
        (pack(&prose(len), &options), options.format)
    });
    let joined = [&b"abc"[..], b"", b"d"].map(|it| pack_as(it, Format::Lzc));
    let headed = [&with_full_header(b"name", b"comment"), ABRACADABRA].concat();
    packed
        .chain([(joined.concat(), Format::Lzc), (headed, Format::Gzip)])
        .collect()
}

#[test]
fn every_cut_shows_a_prefix_of_the_content() {
    for (file, format) in small_files() {
        let (_, whole) = examine_sound(&file, format);
        for len in 0..file.len() {
            if let Some((_, seen)) = examine(&file[..len], format) {
                assert!(
                    whole.content.starts_with(&seen.content),
                    "{format:?} cut at {len}"
                );
            }
        }
    }
}

#[test]
fn every_flip_is_judged_as_decompressing_judges_it() {
    for (mut file, format) in small_files() {
        for bit in 0..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            let examined = examine(&file, format);
            if format == Format::Lzc {
                assert!(examined.is_none_or(|(totals, _)| totals.fault.is_some()));
            }
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn a_block_that_is_cut_shows_what_is_left_of_it() {
    let content = prose(1_000_000);
    for (format, algorithm) in [
        (Format::Gzip, Algorithm::Lz77),
        (Format::Lzc, Algorithm::Lz77),
        (Format::Lzc, Algorithm::Lz78),
        (Format::Lzc, Algorithm::Lzw),
    ] {
        let file = pack(&content, &encoding(format, algorithm, 3));
        let (totals, seen) = examine(&file[..file.len() * 9 / 10], format).unwrap();
        assert!(totals.fault.unwrap().to_string().starts_with("cut short"));
        assert!(seen.content.len() > content.len() / 3 && content.starts_with(&seen.content));
        assert_eq!(seen.sections.iter().filter(|it| it.damaged).count(), 1);
    }
}

#[test]
fn what_follows_a_fault_is_unread() {
    let mut file = ABRACADABRA.repeat(2);
    file[ABRACADABRA.len() - 8] ^= 1;
    let (totals, seen) = examine(&file, Format::Gzip).unwrap();
    assert_eq!(seen.content, b"abracadabra abracadabra\n");
    assert_eq!(totals.bits[Purpose::Unread], 8 * ABRACADABRA.len() as u64);
}
