//! `--recover`

use crate::support::*;
use lzc::internals::format::lzc::BlockEncoder;
use serde_json::{Value, json};

/// Returns the output and the list of losses.
fn recover(file: &[u8]) -> (Vec<u8>, Value) {
    let dir = Sandbox::new();
    dir.write("a.lzc", file);
    let assert = dir.run("decompress --recover --json -T2 a.lzc");
    let report = assert.json()[0].take();
    assert_eq!(report["error"], Value::Null);
    let losses = report["lost"].as_array().unwrap().len();
    assert_eq!(assert.messages().matches("a.lzc: lost ").count(), losses);
    assert.code(i32::from(losses > 0));
    assert_eq!(dir.read("a.lzc"), file);
    (dir.read("a"), report["lost"].clone())
}

/// Expects exactly these blocks of `content` to be zeros, and to be listed.
#[track_caller]
fn assert_loses(file: &[u8], content: &[u8], blocks: &[usize]) {
    let (mut expected, mut ranges) = (content.to_vec(), Vec::new());
    for run in blocks.chunk_by(|one, next| one + 1 == *next) {
        let (start, length) = (run[0] * BLOCK, run.len() * BLOCK);
        expected[start..start + length].fill(0);
        ranges.push(json!({"start": start, "length": length}));
    }
    let (output, lost) = recover(file);
    assert_eq!(lost, Value::Array(ranges));
    assert!(output == expected);
}

fn spliced(file: &[u8], range: std::ops::Range<usize>, with: &[u8]) -> Vec<u8> {
    [&file[..range.start], with, &file[range.end..]].concat()
}

#[test]
fn an_intact_file_loses_nothing() {
    let member = Member::of_text(3, 1);
    assert_loses(&member.bytes, &member.content, &[]);
    assert_loses(&pack("lzc", b""), b"", &[]);
}

#[test]
fn a_changed_removed_or_inserted_byte_costs_its_block_at_most() {
    let Member {
        content,
        bytes,
        blocks,
    } = Member::of_text(3, 2);
    let near_edge =
        |at: usize, block: &std::ops::Range<usize>| at < block.start + 8 || at + 2 > block.end;
    for at in 0..bytes.len() {
        let hit = blocks.iter().position(|block| block.contains(&at));
        if hit.is_some_and(|hit| !near_edge(at, &blocks[hit])) && at % 29 != 0 {
            continue;
        }
        assert_loses(
            &spliced(&bytes, at..at + 1, &[!bytes[at]]),
            &content,
            hit.as_slice(),
        );
        // What is left of a block may equal it, when its last byte is also the next one.
        if bytes.get(at + 1) != Some(&bytes[at]) {
            assert_loses(&spliced(&bytes, at..at + 1, &[]), &content, hit.as_slice());
        }
        let split = hit.filter(|&hit| blocks[hit].start < at);
        assert_loses(
            &spliced(&bytes, at..at, &[!bytes[at]; 3]),
            &content,
            split.as_slice(),
        );
    }
}

#[test]
fn wide_damage_costs_the_blocks_it_touches() {
    let Member {
        content,
        bytes,
        blocks,
    } = Member::of_text(6, 3);
    let middle = |block: usize| blocks[block].start + blocks[block].len() / 2;
    for (range, lost) in [
        (0..middle(1), &[0, 1][..]),
        (middle(1)..middle(3), &[1, 2, 3]),
        (blocks[2].clone(), &[2]),
        (blocks[4].start..blocks[5].end, &[4, 5]),
        (middle(5)..bytes.len(), &[5]),
        (blocks[5].end..bytes.len(), &[]),
        (blocks[0].start..blocks[5].end, &[0, 1, 2, 3, 4, 5]),
    ] {
        for filler in [Vec::new(), vec![0; range.len()], noise(range.len(), 9)] {
            assert_loses(&spliced(&bytes, range.clone(), &filler), &content, lost);
        }
    }
    assert_loses(
        &spliced(&bytes, middle(2)..middle(2), &noise(3 << 20, 1)),
        &content,
        &[2],
    );
    assert_loses(
        &spliced(&bytes, blocks[2].end..blocks[2].end, &noise(5000, 1)),
        &content,
        &[],
    );
}

#[test]
fn a_cut_keeps_what_came_before_and_is_reported() {
    let Member {
        content,
        bytes,
        blocks,
    } = Member::of_text(4, 4);
    for (cut, kept, written) in [
        (6, 0, 0),
        (blocks[1].end, 2, 2),
        (blocks[2].start + 9, 2, 2),
        (blocks[2].end - 1, 2, 3),
    ] {
        let (output, lost) = recover(&bytes[..cut]);
        assert_eq!(
            output,
            [&content[..kept * BLOCK], &vec![0; (written - kept) * BLOCK]].concat()
        );
        assert_eq!(
            lost.as_array().unwrap().last().unwrap(),
            &json!({"start": written * BLOCK, "length": null})
        );
    }
    for left in [1, 4, 6, 15] {
        let (output, lost) = recover(&[&bytes, &bytes[..left]].concat());
        assert_eq!(
            (output, lost),
            (
                content.clone(),
                json!([{"start": 4 * BLOCK, "length": null}])
            )
        );
    }
}

#[test]
fn blocks_out_of_order_or_repeated_go_back_to_their_places() {
    let Member {
        content,
        bytes,
        blocks,
    } = Member::of_text(4, 5);
    let orders: [&[usize]; 8] = [
        &[0, 2, 1, 3],
        &[1, 0, 2, 3],
        &[0, 1, 3, 2],
        &[3, 2, 1, 0],
        &[0, 1, 1, 2, 3],
        &[0, 1, 2, 0, 3],
        &[0, 1, 2, 3, 3],
        &[0, 1, 2, 3, 1],
    ];
    for order in orders {
        let body: Vec<u8> = order
            .iter()
            .flat_map(|&block| &bytes[blocks[block].clone()])
            .copied()
            .collect();
        let file = spliced(&bytes, blocks[0].start..blocks[3].end, &body);
        Sandbox::new().pipe("test", &file).code(1);
        println!("order {order:?}");
        assert_loses(&file, &content, &[]);
    }
}

#[test]
fn joined_files_keep_their_positions() {
    let first = Member::of_text(3, 6);
    let same_start = Member::new([&first.content[..BLOCK], &text(2 * BLOCK, 8)].concat());
    for second in [Member::of_text(3, 7), Member::of_text(3, 6), same_start] {
        let (file, content) = (
            [&first.bytes[..], &second.bytes].concat(),
            [&first.content[..], &second.content].concat(),
        );
        let seam = first.bytes.len();
        for (range, lost) in [
            (first.blocks[1].clone(), &[1][..]),
            (first.blocks[2].clone(), &[2]),
            (first.blocks[2].end..seam, &[]),
            (first.blocks[2].end..seam + 6, &[]),
            (seam..seam + second.blocks[0].end, &[3]),
            (
                first.blocks[2].end - 1..seam + second.blocks[0].end,
                &[2, 3],
            ),
        ] {
            println!("damage at {range:?}");
            assert_loses(
                &spliced(&file, range.clone(), &noise(range.len(), 1)),
                &content,
                lost,
            );
        }
    }
}

#[test]
fn the_index_of_an_equally_long_neighbour_is_not_taken_for_a_lost_one() {
    let first = Member::new(noise(BLOCK, 1));
    for (seed, filler) in [(1, 0), (2, 0), (2, 10)] {
        let second = Member::new(noise(BLOCK, seed));
        let seam = first.blocks[0].end..first.bytes.len() + 50;
        let file = [&first.bytes[..], &second.bytes].concat();
        let file = spliced(&file, seam.clone(), &vec![0; seam.len() + filler]);
        assert_loses(&file, &[&first.content[..], &second.content].concat(), &[1]);
    }
}

#[test]
fn a_wiped_file_does_not_hide_in_the_lost_start_of_the_next() {
    let member = Member::of_text(2, 1);
    let (_, lost) = recover(&spliced(&member.bytes, 0..20, &[0; 200]));
    assert_eq!(
        lost,
        json!([{"start": 0, "length": null}, {"start": 0, "length": BLOCK}])
    );
}

#[test]
fn a_joined_file_of_unknown_length_is_reported() {
    let (first, second) = (Member::of_text(3, 9), Member::of_text(2, 10));
    let (output, lost) = recover(&[&first.bytes[..first.blocks[1].end], &second.bytes].concat());
    assert_eq!(
        output,
        [&first.content[..2 * BLOCK], &second.content].concat()
    );
    assert_eq!(lost, json!([{"start": 2 * BLOCK, "length": null}]));
    let (output, lost) = recover(&[&first.bytes[..], &[0; 300], &second.bytes].concat());
    assert_eq!(output, [first.content, second.content].concat());
    assert_eq!(lost, json!([{"start": 3 * BLOCK, "length": null}]));
}

#[test]
fn a_file_inside_the_content_is_not_taken_for_blocks() {
    let inner = pack("lzc", &noise(300, 1));
    let mut content = noise(4 * BLOCK, 2);
    for block in content.chunks_mut(BLOCK) {
        block[100..100 + inner.len()].copy_from_slice(&inner);
    }
    let Member {
        content,
        bytes,
        blocks,
    } = Member::new(content);
    for (number, block) in blocks.iter().enumerate() {
        assert_loses(
            &spliced(&bytes, block.start..block.start + 60, &[0; 60]),
            &content,
            &[number],
        );
    }
    assert_loses(&bytes[blocks[0].start + 60..], &content, &[0]);
}

#[test]
fn blocks_of_full_size_come_back_from_a_pipe() {
    let size = BlockEncoder::block_size(lzc::Algorithm::Lz77, 1);
    let mut content = sample().repeat(2 * size / sample().len() + 1);
    let mut file = pack("lzc", &content);
    let at = blocks_of(&file)[1].end - 1;
    file[at] ^= 1;
    content[size..2 * size].fill(0);
    let dir = Sandbox::new();
    assert!(
        dir.pipe("-d --recover", &file)
            .says(1, &format!("stdin: lost {size}:{size} "))
            .output()
            == content
    );
    dir.pipe("test --recover", &file).says(1, "lost").stdout("");
    let part = dir
        .pipe(&format!("-d --recover --range {}:4", size - 2), &file)
        .says(1, &format!("lost {size}:2 "));
    assert_eq!(part.output(), content[size - 2..size + 2]);
}

#[test]
fn other_formats_give_what_precedes_the_fault() {
    let (one, two) = (text(5000, 1), text(5000, 2));
    let file = [pack("gz", &one), pack("gz", &two)].concat();
    let (output, lost) = recover(&file[..file.len() - 100]);
    assert!(output.len() >= one.len() && [one, two].concat().starts_with(&output));
    assert_eq!(lost, json!([{"start": output.len(), "length": null}]));

    let mut file = pack("Z", &sample());
    assert_eq!(recover(&file), (sample(), json!([])));
    file.truncate(500);
    file.extend([0xFF; 20]);
    let (output, lost) = recover(&file);
    assert_eq!(output[..500], sample()[..500]);
    assert_eq!(lost, json!([{"start": output.len(), "length": null}]));
}
