//! "Stream" and "Huffman table".

use super::{Cursor, Seen, ans, bits_of, require, unzigzag};
use std::collections::BTreeMap;

/// Code lengths; 0 for an unused symbol.
pub type Table = [usize; 256];

/// The previous tables of one kind of stream.
#[derive(Clone)]
pub struct Tables {
    huffman: Table,
    ans: Option<ans::Tables>,
}

impl Tables {
    pub fn starting_with(table: Option<&Table>) -> Self {
        Self {
            huffman: table.copied().unwrap_or([0; 256]),
            ans: None,
        }
    }

    /// For a compact chunk.
    pub fn read_headerless(&self, cursor: &mut Cursor, count: usize) -> Option<Vec<u8>> {
        let code = canonical_code(&self.huffman);
        require(!code.is_empty() && count <= 1 << 18)?;
        (0..count).map(|_| read_symbol(cursor, &code)).collect()
    }
}

pub fn read_stream(
    cursor: &mut Cursor,
    tables: &mut Tables,
    side: &[u8],
    seen: &mut Seen,
) -> Option<Vec<u8>> {
    let (header, table) = (cursor.varint()?, &mut tables.huffman);
    let (count, mode) = (header % (1 << 21) / 4, header % 4 + 4 * (header >> 21));
    require(count <= 1 << 18 && mode < 8)?;
    seen.insert(format!("stream mode {mode}"));
    match mode {
        0 => return Some(cursor.take(count)?.to_vec()),
        1 => return Some(vec![cursor.bits(8)? as u8; count]),
        2 => {
            *table = read_table(cursor, table, 11, seen)?;
            let shares = table
                .iter()
                .filter(|&&length| length > 0)
                .map(|length| 2048 >> length);
            require(shares.sum::<usize>() == 2048)?;
        }
        3 => require(*table != [0; 256])?,
        _ => return ans::read(cursor, mode, count, &mut tables.ans, side, seen),
    }

    let substreams = if count < 1024 { 1 } else { 8 };
    seen.insert(format!("{substreams} parts"));
    let sizes: Vec<usize> = (1..substreams)
        .map(|_| cursor.bits(bits_of(55 * count.div_ceil(40))))
        .collect::<Option<_>>()?;
    let (code, mut bytes) = (canonical_code(table), vec![0; count]);
    for substream in 0..substreams {
        let start = cursor.bit;
        for index in (0..count).filter(|index| index / 5 % substreams == substream) {
            bytes[index] = read_symbol(cursor, &code)?;
        }
        require(
            sizes
                .get(substream)
                .is_none_or(|&size| size == cursor.bit - start),
        )?;
    }
    cursor.end_bit_string();
    Some(bytes)
}

/// From a code's length and value to its symbol.
fn canonical_code(table: &Table) -> BTreeMap<(usize, usize), u8> {
    let (mut code, mut next) = (BTreeMap::new(), 0);
    for length in 1..=11 {
        for symbol in (0..=255).filter(|&symbol| table[usize::from(symbol)] == length) {
            code.insert((length, next), symbol);
            next += 1;
        }
        next *= 2;
    }
    code
}

fn read_symbol(cursor: &mut Cursor, code: &BTreeMap<(usize, usize), u8>) -> Option<u8> {
    let (mut length, mut value) = (0, 0);
    loop {
        (length, value) = (length + 1, 2 * value + cursor.bits(1)?);
        if let Some(&symbol) = code.get(&(length, value)) {
            return Some(symbol);
        }
    }
}

pub fn read_table(
    cursor: &mut Cursor,
    previous: &Table,
    longest: i64,
    seen: &mut Seen,
) -> Option<Table> {
    let (predictor, k) = (cursor.bits(2)?, cursor.bits(1)?);
    seen.extend([format!("predictor {predictor}"), format!("k {k}")]);
    let mut changed = Vec::new();
    while changed.len() < 257 {
        let end = changed.len() + cursor.gamma()?;
        require(end <= 257)?;
        changed.resize(end, changed.last() == Some(&false));
    }

    let (mut table, mut latest) = ([0; 256], 7);
    for symbol in 0..256usize {
        let was_used = predictor == 0 && previous[symbol] > 0;
        if was_used == changed[1 + symbol] {
            continue;
        }
        let predicted = match predictor {
            0 => previous[symbol],
            _ => symbol
                .checked_sub([1, 2, 8][predictor - 1])
                .map_or(0, |earlier| table[earlier]),
        };
        let difference = unzigzag(((cursor.zeros()? << k) + cursor.bits(k)?) as u64);
        let length = if predicted == 0 { latest } else { predicted } as i64 + difference;
        require((1..=longest).contains(&length))?;
        latest = length as usize;
        table[symbol] = latest;
    }
    Some(table)
}
