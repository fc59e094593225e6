//! Kinds of data beside zstd and xz, on one thread.

use crate::picture::{self, Point};
use crate::race::{Figures, Side, joined, race};
use anyhow::{Result, ensure};

/// Programs and levels. The first four make the table, and all make the picture.
const CONTENDERS: [(&str, u8); 10] = [
    ("lzc", 3),
    ("zstd", 3),
    ("lzc", 9),
    ("xz", 6),
    ("lzc", 1),
    ("lzc", 6),
    ("zstd", 1),
    ("zstd", 9),
    ("zstd", 19),
    ("xz", 1),
];

fn side((program, level): (&str, u8), is_long: bool) -> Side {
    let long = |option| if is_long { option } else { "" };
    match program {
        "lzc" => Side::lzc(&format!("-{level} {}", long("--long")), 1),
        "zstd" => Side::peer(
            &format!("zstd -q --single-thread -{level}"),
            long("--long=31"),
        ),
        _ => Side::peer(&format!("{program} -T1 -{level}"), ""),
    }
}

/// Each kind is a name and its files. Versions stay out of the picture, since they need an option.
pub fn compare(kinds: &[(&str, &str)], picture: Option<&str>) -> Result<()> {
    println!(
        "| data | default: size vs `zstd -3` | compress | decompress | `-9`: size vs `xz -6` | compress | decompress |"
    );
    println!("|---|---:|---:|---:|---:|---:|---:|");
    let mut drawn = Vec::new();
    for (kind, files) in kinds {
        let is_long = files.contains('+');
        let count = if picture.is_some() && !is_long {
            CONTENDERS.len()
        } else {
            4
        };
        let sides: Vec<_> = CONTENDERS[..count]
            .iter()
            .map(|&contender| side(contender, is_long))
            .collect();
        let by_file = files
            .split(',')
            .map(|file| race(&sides, 1, &joined(file.split('+'))?));
        let figures = means(&by_file.collect::<Result<Vec<_>>>()?);
        let beside = |ours: Figures, theirs: Figures| {
            let (compress, decompress) = (
                ours.compress / theirs.compress,
                ours.decompress / theirs.decompress,
            );
            format!(
                "{:.2} | {compress:.1} | {decompress:.1}",
                theirs.ratio / ours.ratio
            )
        };
        println!(
            "| {kind} | {} | {} |",
            beside(figures[0], figures[1]),
            beside(figures[2], figures[3])
        );
        drawn.extend((!is_long).then_some(figures));
    }
    let Some(path) = picture else { return Ok(()) };
    ensure!(
        !drawn.is_empty(),
        "a picture needs a kind that is not versions"
    );
    let points = CONTENDERS
        .into_iter()
        .zip(means(&drawn))
        .map(|((program, level), figures)| Point {
            program,
            level,
            figures,
        });
    picture::draw(path, points.collect())
}

/// For each contender, over the races.
fn means(races: &[Vec<Figures>]) -> Vec<Figures> {
    let of = |contender: usize| races.iter().map(|race| race[contender]).collect::<Vec<_>>();
    (0..races[0].len())
        .map(|contender| Figures::geometric_mean(&of(contender)))
        .collect()
}
