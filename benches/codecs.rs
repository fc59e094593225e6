//! The hot loops, in process and on one thread, in MB/s of content.
//!
//! `cargo bench --bench codecs [-- FILE...]` takes the first 4 MiB of each file, or else made-up inputs of
//! every kind, the hardest for the parsers included. `LZC_PORTABLE=1` times the portable build.

#[path = "../tests/support/data.rs"]
mod data;
#[path = "../tests/support/structured.rs"]
mod structured;

use lzc::internals::bits::ByteReader;
use lzc::internals::codec::deflate;
use lzc::internals::codec::streams::{Effort, StreamDecoder, StreamEncoder, Workspace};
use lzc::internals::format::lzc::{Block, BlockDecoder, BlockEncoder, Header};
use lzc::internals::format::{Algorithm, EncodeOptions};
use lzc::internals::platform::{Buffer, Cpu};
use std::hint::black_box;
use std::time::{Duration, Instant};

const LEN: usize = 4 << 20;
const BUDGET: Duration = Duration::from_millis(300);

/// The best rate of as many runs as fit the budget.
fn rate(bytes: usize, mut run: impl FnMut()) -> f64 {
    let (begun, mut best) = (Instant::now(), Duration::MAX);
    while begun.elapsed() < BUDGET {
        let start = Instant::now();
        run();
        best = best.min(start.elapsed());
    }
    bytes as f64 / best.as_secs_f64() / 1e6
}

/// The compressed size, and the rates of both directions.
type Figures = (usize, f64, Option<f64>);

fn streams(content: &[u8], effort: Effort) -> Figures {
    const STREAM: usize = 64 << 10;
    let (cpu, mut packed) = (Cpu::best(), Buffer::default());
    let encoding = rate(content.len(), || {
        let (mut encoder, mut workspace) = (StreamEncoder::default(), Workspace::new(cpu));
        packed.clear();
        content
            .chunks(STREAM)
            .for_each(|stream| encoder.write(&mut workspace, effort, stream, &[], &mut packed));
    });
    let decoding = rate(content.len(), || {
        let (mut decoder, mut input) = (StreamDecoder::default(), ByteReader::new(&packed));
        while !input.rest().is_empty() {
            black_box(decoder.read(cpu, &mut input, STREAM, 0, &[]).unwrap());
        }
    });
    (packed.len(), encoding, Some(decoding))
}

/// With the checksums, and a copy in place of reading.
fn block(content: &[u8], algorithm: Algorithm, level: u8) -> Figures {
    let (mut encoder, mut decoder) = (
        BlockEncoder::new(
            Cpu::best(),
            &EncodeOptions {
                algorithm,
                level,
                ..EncodeOptions::default()
            },
            None,
        ),
        BlockDecoder::new(Cpu::best(), &Default::default()),
    );
    let (mut block, mut payload, mut header) =
        (Block::default(), Buffer::default(), Header::default());
    let encoding = rate(content.len(), || {
        block.content.clear();
        block.content.extend_from_slice(content);
        header = encoder.encode(&mut block.content, Default::default(), &mut payload);
    });
    block.frame.header = header;
    let decoding = rate(content.len(), || {
        block.payload.clear();
        block.payload.extend_from_slice(&payload);
        decoder.decode(&mut block).unwrap();
    });
    assert!(block.content[..] == *content);
    (payload.len(), encoding, Some(decoding))
}

fn deflate(content: &[u8], level: u8) -> Figures {
    let (mut encoder, mut packed) = (deflate::Encoder::new(Cpu::best(), level), Buffer::default());
    let encoding = rate(content.len(), || {
        packed.clear();
        encoder.encode(content, true, &mut packed);
    });
    (packed.len(), encoding, None)
}

fn main() {
    let files: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let read = |name: &String| {
        let bytes = std::fs::read(name).unwrap_or_else(|error| panic!("{name}: {error}"));
        bytes[..bytes.len().min(LEN)].to_vec()
    };
    let inputs = match files.is_empty() {
        true => [data::kinds(LEN, 1), structured::kinds(LEN, 1)].concat(),
        false => files
            .iter()
            .map(|name| (name.as_str(), read(name)))
            .collect(),
    };
    println!("| input | codec | size | encode | decode |\n|---|---|---:|---:|---:|");
    for (name, content) in inputs.iter().filter(|(_, content)| !content.is_empty()) {
        let show = |codec: &str, (size, encoding, decoding): Figures| {
            let decoding = decoding.map_or(String::new(), |rate| format!("{rate:.0}"));
            println!(
                "| {name} | {codec} | {:.4} | {encoding:.1} | {decoding} |",
                size as f64 / content.len() as f64
            );
        };
        show("huffman", streams(content, Effort::Huffman));
        show("huffman or ans", streams(content, Effort::Ans));
        for level in [0, 1, 3, 6, 9] {
            show(
                &format!("lz77 -{level}"),
                block(content, Algorithm::Lz77, level),
            );
        }
        show("lz78", block(content, Algorithm::Lz78, 3));
        show("lzw", block(content, Algorithm::Lzw, 3));
        show("deflate -6", deflate(content, 6));
    }
}
