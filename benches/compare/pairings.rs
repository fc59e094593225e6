//! Each format and level beside its closest peer.

use crate::race::{Side, joined, race};
use anyhow::Result;

/// lzc's options, the threads, and the peer.
const PAIRINGS: [(&str, usize, &str); 14] = [
    ("-0", 1, "lz4 -q -1"),
    ("-1", 1, "zstd -q -1 --single-thread"),
    ("-3", 1, "zstd -q -3 --single-thread"),
    ("-3", 2, "zstd -q -3 -T2"),
    ("-6", 1, "zstd -q -9 --single-thread"),
    ("-9", 2, "zstd -q -19 -T2"),
    ("--format Z", 1, "compress -f"),
    ("--format Z", 2, "compress -f"),
    ("--format Z -9", 2, "compress -f"),
    ("-a lzw", 2, "compress -f"),
    ("-a lz78", 2, "compress -f"),
    ("--format gz -1", 1, "igzip -1"),
    ("--format gz -6", 1, "libdeflate-gzip -6"),
    ("--format gz -6", 2, "pigz -6 -p2"),
];

pub fn compare(files: &[String]) -> Result<()> {
    let content = joined(files.iter().map(String::as_str))?;
    println!(
        "| lzc | peer | ratio | size vs peer | compress MB/s | vs peer | decompress MB/s | vs peer |"
    );
    println!("|---|---|---:|---:|---:|---:|---:|---:|");
    for (options, threads, peer) in PAIRINGS {
        let sides = [Side::lzc(options, threads), Side::peer(peer, "")];
        if !sides[1].is_installed() {
            eprintln!("no row for lzc {options} -T{threads}: `{peer}` is not installed");
            continue;
        }
        let figures = race(&sides, threads, &content)?;
        let (ours, theirs) = (figures[0], figures[1]);
        println!(
            "| `{options} -T{threads}` | `{}` | {:.3} | {:.3} | {:.1} | {:.2} | {:.0} | {:.2} |",
            peer.replace(" -q", "").replace(" --single-thread", ""),
            ours.ratio,
            theirs.ratio / ours.ratio,
            ours.compress,
            ours.compress / theirs.compress,
            ours.decompress,
            ours.decompress / theirs.decompress,
        );
    }
    Ok(())
}
