//! Damaged payloads, fed to the codecs past the checksums: the fast decoders and the plain one must
//! agree on what is allowed and on what it means.

use crate::data::{self, Random};
use crate::plain;
use lzc::codec::lzw::{Dialect, Effort};
use lzc::codec::{SLACK, lz78, lzw, stages};
use lzc::format::lzc::Codec;
use lzc::platform::{Buffer, Cpu};

type Decode = Box<dyn FnMut(&[u8], &mut [u8]) -> bool>;

fn decoder(codec: Codec, cpu: Cpu) -> Decode {
    let mut all = (
        stages::Decoder::new(cpu),
        lz78::Decoder::new(cpu),
        lzw::Decoder::new(cpu),
    );
    Box::new(move |payload, out| match codec {
        Codec::Lz77 => all.0.decode(payload, out).is_ok(),
        Codec::Lz78 => all.1.decode(payload, out).is_ok(),
        _ => all.2.decode(payload, out).is_ok(),
    })
}

fn encode(codec: Codec, level: u8, content: &[u8]) -> Vec<u8> {
    let (cpu, mut payload) = (Cpu::best(), Buffer::default());
    match codec {
        Codec::Lz77 => {
            stages::Encoder::new(cpu, stages::Level::new(level)).encode(content, &mut payload)
        }
        Codec::Lz78 => lz78::Encoder::new(cpu).encode(content, &mut payload),
        _ => {
            _ = lzw::Encoder::new(cpu, Dialect::LZC, Effort::Greedy).encode(
                content,
                true,
                true,
                &mut payload,
            )
        }
    }
    payload.to_vec()
}

/// Returns how many of the payloads were allowed.
fn compare(codec: Codec, payloads: impl Iterator<Item = (Vec<u8>, usize)>) -> usize {
    let mut decoders = [Cpu::best(), Cpu::PORTABLE].map(|cpu| decoder(codec, cpu));
    let agree = |(payload, size): &(Vec<u8>, usize)| {
        let expected =
            plain::decode_payload(codec as usize, payload, *size, &mut Default::default());
        for decode in &mut decoders {
            let mut out = vec![0xEE; size + SLACK];
            let decoded = decode(payload, &mut out).then(|| &out[..*size]);
            assert!(
                decoded == expected.as_deref(),
                "{codec:?}, {size} bytes from {payload:02x?}"
            );
        }
        expected.is_some()
    };
    payloads.filter(agree).count()
}

const SETTINGS: [(Codec, u8); 5] = [
    (Codec::Lz77, 0),
    (Codec::Lz77, 3),
    (Codec::Lz77, 9),
    (Codec::Lz78, 3),
    (Codec::Lzw, 3),
];

#[test]
fn every_cut_flip_and_wrong_size() {
    let content = [data::text(900, 1), data::patchwork(900, 2), vec![0; 400]].concat();
    for (codec, level) in SETTINGS {
        let (payload, size) = (encode(codec, level, &content), content.len());
        let cuts = (0..payload.len()).map(|len| (payload[..len].to_vec(), size));
        assert_eq!(compare(codec, cuts), 0);
        let sizes = [1, size - 200, size - 1, size, size + 1, size + 200]
            .map(|size| (payload.clone(), size));
        assert_eq!(compare(codec, sizes.into_iter()), 1);
        let flips = (0..8 * payload.len()).map(|bit| {
            let mut flipped = payload.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            (flipped, size)
        });
        assert!((1..8 * payload.len()).contains(&compare(codec, flips)));
    }
}

#[test]
fn random_damage_to_filters_parts_and_delta_literals() {
    let mut random = Random::new(3);
    for (_, content) in &data::kinds(33_000, 4)[..6] {
        let payload = encode(Codec::Lz77, 3, content);
        let damaged = (0..150).map(|_| {
            let mut damaged = payload.clone();
            for _ in 0..=random.skewed(4) {
                damaged[random.skewed(payload.len())] = random.below(256) as u8;
            }
            (damaged, content.len())
        });
        assert!(compare(Codec::Lz77, damaged) < 150);
    }
}

/// On 32 bits, an address plus such a length wraps around.
#[test]
fn runs_and_lengths_near_the_address_space_are_refused() {
    let payloads = (20..34).flat_map(|bits| {
        let overflow: Vec<u8> = lzc::bits::varint(1 << bits).collect();
        // One literal and one token, whose run or length has the largest excess.
        let excesses: [(u8, &[u8]); 2] = [(0xF9, &[0, 4, 255]), (0x07, &[4, 255, 0])];
        excesses.map(|(token, streams)| {
            let (start, size) = ([0, 1, 4, b'a', 4, token], [overflow.len() as u8]);
            ([&start, streams, &size, &overflow, &[0, 0]].concat(), 1000)
        })
    });
    assert_eq!(compare(Codec::Lz77, payloads), 0);
}
