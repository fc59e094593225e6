//! The decoder's state machine, driven by hand with no reader behind it.

use crate::data;
use crate::support::*;
use lzc::internals::format::lzc::{Block, BlockDecoder, Decoder, Event, Index, Role, Step};
use lzc::internals::format::{EncodeOptions, Format};
use lzc::internals::platform::Cpu;
use std::io::Cursor;
use std::ops::Range;

/// Gives the machine no byte that it has not asked for, and a payload in pieces. Returns the blocks that were wanted.
fn drive(mut machine: Decoder, file: &[u8]) -> Vec<(u64, Vec<u8>)> {
    let mut decoder = BlockDecoder::new(Cpu::best(), &Default::default());
    let (mut block, mut blocks, mut given) = (Block::default(), Vec::new(), 0..0);
    loop {
        let is_last = given.end == file.len();
        let (consumed, step) = machine
            .step(&file[given.clone()], is_last, &mut block)
            .unwrap();
        given.start += consumed;
        match step {
            Step::NeedsInput(len) => given.end = (given.start + len).clamp(given.end, file.len()),
            Step::NeedsPayload(len) => given.end += len.div_ceil(2),
            Step::NeedsSeek(offset) => given = offset as usize..offset as usize,
            Step::Event(Event::Block) => {
                decoder.decode(&mut block).unwrap();
                if block.role == Role::Content {
                    blocks.push((block.frame.position, block.content.to_vec()));
                }
            }
            Step::Event(Event::End) => return blocks,
            Step::Event(_) => {}
        }
    }
}

#[test]
fn it_gives_the_blocks_of_any_range_with_and_without_an_index() {
    const MIB: u64 = 1 << 20;
    let sparse = |seed| [data::noise(20_000, seed), vec![1; (1 << 20) - 20_000]].concat();
    let parts = [
        b"short".to_vec(),
        [sparse(1), sparse(2), sparse(1), sparse(2)].concat(),
        vec![],
        b"end".to_vec(),
    ];
    let pack = |part: &Vec<u8>| {
        let long = (part.len() > 100).then_some(1 << 30);
        compress(
            part,
            EncodeOptions {
                long,
                ..options(Format::Lzc, 0)
            },
        )
    };
    let (content, file) = (
        parts.concat(),
        parts.iter().flat_map(pack).collect::<Vec<_>>(),
    );
    let starts = [0, 5, 5 + MIB, 5 + 2 * MIB, 5 + 3 * MIB, 5 + 4 * MIB];
    let cases: [(Range<u64>, &[u64]); 4] = [
        (0..u64::MAX, &starts),
        (4..6, &starts[..2]),
        (3 * MIB..4 * MIB, &starts[3..5]),
        (5 + 4 * MIB..u64::MAX, &starts[5..]),
    ];
    for (wanted, expected) in cases {
        let mut indexed = Decoder::indexed(Index::read(&mut Cursor::new(&file), 0).unwrap());
        indexed.seek(wanted.clone());
        for machine in [Decoder::sequential(0, 0, wanted), indexed] {
            let blocks = drive(machine, &file);
            assert!(blocks.iter().map(|block| &block.0).eq(expected));
            for (position, block) in blocks {
                assert!(content[position as usize..].starts_with(&block));
            }
        }
    }
}
