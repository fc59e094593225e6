//! `--range`

use crate::support::*;

/// From a file, from a pipe, and from a file as standard input.
fn assert_ranges(file: &[u8], content: &[u8], options: &str) {
    let (dir, len) = (Sandbox::new(), content.len());
    dir.write("a", file);
    let ranges = [
        (0, 0),
        (0, 1),
        (999, 2),
        (BLOCK, BLOCK),
        (1500, 4000),
        (len - 1, 1),
        (len - 5, 99),
        (len, 1),
    ];
    for (start, length) in ranges {
        let wanted = &content[start..len.min(start + length)];
        let arguments = format!("decompress {options} -T2 --range {start}:{length}");
        assert_eq!(
            dir.run(&format!("{arguments} a")).quietly(),
            wanted,
            "{arguments}"
        );
        assert_eq!(dir.pipe(&arguments, file).quietly(), wanted, "{arguments}");
    }
    assert_eq!(
        dir.script(&format!("$LZC -d {options} --range 2K: < a"))
            .quietly(),
        content[2048..]
    );
    let past = format!("decompress {options} --range {}:1", len + 1);
    dir.run(&format!("{past} a -o out"))
        .says(1, &format!("past the end of the content ({len} bytes)"));
    dir.pipe(&past, file).says(1, "past the end");
    assert_eq!(dir.names(), "a");
}

#[test]
fn every_format_gives_the_bytes_asked_for() {
    let member = Member::of_text(7, 1);
    assert_ranges(&member.bytes, &member.content, "");
    for format in FORMATS.into_iter().chain(RAW_FORMATS) {
        assert_ranges(
            &pack(format, &member.content),
            &member.content,
            &format!("--format {format}"),
        );
    }
}

#[test]
fn a_range_crosses_joined_files() {
    let content = text(7 * BLOCK, 2);
    let parts = [
        &content[..BLOCK],
        &[],
        &content[BLOCK..2500],
        &content[2500..],
        &[],
    ];
    for format in ["lzc", "gz"] {
        assert_ranges(&parts.map(|part| pack(format, part)).concat(), &content, "");
    }
}

#[test]
fn only_the_blocks_needed_are_read() {
    let (dir, member) = (Sandbox::new(), Member::of_text(5, 3));
    let mut second = member.bytes.clone();
    for block in [0, 1, 4] {
        second[member.blocks[block].clone()].fill(0);
    }
    let mut first = member.bytes.clone();
    first[member.blocks[0].start..member.blocks[4].end].fill(0);
    dir.write("a", [first, second].concat());
    assert_eq!(
        dir.run("-d --range 7000:2000 a").quietly(),
        member.content[2000..4000]
    );
    dir.run("-d --range 6999:2 a")
        .says(1, "damaged at byte")
        .stdout("");
}

#[test]
fn a_range_before_a_cut_needs_no_index() {
    let (dir, member) = (Sandbox::new(), Member::of_text(5, 4));
    dir.write("a", &member.bytes[..member.blocks[3].start + 10]);
    assert_eq!(
        dir.run("-d --range 1500:1500 a").quietly(),
        member.content[1500..3000]
    );
    dir.run("-d --range 1500:1501 a").says(1, "cut short");
}

#[test]
fn swapped_blocks_are_not_taken_for_each_other() {
    let (dir, member) = (Sandbox::new(), Member::new(noise(4 * BLOCK, 5)));
    let (one, two, mut file) = (
        member.blocks[1].clone(),
        member.blocks[2].clone(),
        member.bytes,
    );
    file[one.start..two.end].rotate_left(one.len());
    dir.write("a", file);
    dir.run("-d --range 1000:10 a")
        .says(1, "out of order")
        .stdout("");
}

#[test]
fn positions_go_beyond_4_gib() {
    let (dir, zeros) = (Sandbox::new(), pack("lzc", &vec![0; 8 << 20]));
    dir.write("a", [zeros.repeat(513), pack("lzc", b"the end")].concat());
    let size = 513 * (8 << 20) + 7_u64;
    assert_eq!(
        dir.run(&format!("-d --range {}:1M a", size - 9)).quietly(),
        b"\0\0the end"
    );
    assert_eq!(
        dir.run("list --json a").json()[0]["uncompressed_size"],
        size
    );
}
