//! "Dictionary" and "Predefined tables".

use super::streams::Table;
use super::{Cursor, require};

#[derive(Clone, Default)]
pub struct Preset {
    pub id: Vec<u8>,
    pub text: Vec<u8>,
    /// None, or one for each kind of stream.
    pub tables: Vec<Table>,
}

/// No text, and the tables as the specification prints them.
pub fn predefined() -> Preset {
    static PREDEFINED: std::sync::LazyLock<Preset> = std::sync::LazyLock::new(read_predefined);
    PREDEFINED.clone()
}

fn read_predefined() -> Preset {
    let page = include_str!("../../../docs/format.md");
    let (_, section) = page.split_once("### Predefined tables").unwrap();
    let mut digits: Vec<String> = Vec::new();
    for line in section.split("```").nth(1).unwrap().lines().skip(1) {
        if !line.starts_with(' ') {
            digits.push(String::new());
        }
        *digits.last_mut().unwrap() += &line[16..];
    }
    let length = |digits: &str, symbol| {
        usize::from_str_radix(digits.get(symbol..=symbol).unwrap_or("0"), 16).unwrap()
    };
    Preset {
        tables: digits
            .iter()
            .map(|digits| std::array::from_fn(|symbol| length(digits, symbol)))
            .collect(),
        ..Preset::default()
    }
}

pub fn read(mut file: &[u8]) -> Option<Preset> {
    let (mut text, mut tables) = (&file[file.len().saturating_sub(8 << 20)..], Vec::new());
    if file.starts_with(b"\x89LZD") {
        let (body, crc) = file.split_last_chunk()?;
        let mut cursor = Cursor::new(body);
        require(crc32fast::hash(body) == u32::from_le_bytes(*crc) || cfg!(fuzzing))?;
        require(cursor.take(5)?[4] == 1)?;
        for _ in 0..5 * cursor.bits(8).filter(|&flags| flags <= 1)? {
            let table: Vec<usize> = (0..256).map(|_| cursor.bits(4)).collect::<Option<_>>()?;
            require(table.iter().all(|&length| length <= 11))?;
            require(
                table
                    .iter()
                    .filter(|&&length| length > 0)
                    .map(|length| 2048 >> length)
                    .sum::<usize>()
                    == 2048,
            )?;
            tables.push(table.try_into().ok()?);
        }
        text = cursor
            .take(cursor.bits_left() / 8)
            .filter(|text| text.len() <= 8 << 20)?;
    } else {
        file = text;
    }
    let id = twox_hash::XxHash3_64::oneshot(file).to_le_bytes()[..3].to_vec();
    Some(Preset {
        id,
        text: text.to_vec(),
        tables,
    })
}
