//! "tANS".

use super::streams::{Table, read_table};
use super::{Cursor, Seen, bits_of, require};

#[derive(Clone)]
pub struct Tables {
    mode: usize,
    table_log: usize,
    map: Vec<usize>,
    costs: Vec<Table>,
}

pub fn read(
    cursor: &mut Cursor,
    mode: usize,
    count: usize,
    previous: &mut Option<Tables>,
    side: &[u8],
    seen: &mut Seen,
) -> Option<Vec<u8>> {
    if mode != 7 {
        let tables = read_tables(cursor, mode, previous.as_ref(), seen)?;
        require(count >= 256 * tables.costs.len())?;
        *previous = Some(tables);
    }
    let Tables {
        mode,
        table_log,
        map,
        costs,
    } = previous.as_ref()?;
    require(*mode != 6 || side.len() == count)?;
    let states: Vec<_> = costs
        .iter()
        .map(|table| states(table, *table_log))
        .collect();

    cursor.end_bit_string();
    require(cursor.zeros()? < 8)?;
    let mut lanes: Vec<usize> = (0..8)
        .map(|_| cursor.bits(*table_log))
        .collect::<Option<_>>()?;
    let (mut bytes, lane_len) = (vec![0; count], count / 64 * 8);
    let in_turns = (0..lane_len).flat_map(|index| (0..8).map(move |lane| (lane, index)));
    for (lane, index) in in_turns.chain((lane_len..count - 7 * lane_len).map(|index| (7, index))) {
        let position = lane * lane_len + index;
        let context = match mode {
            5 if index > 0 => bytes[position - 1],
            6 => side[position],
            _ => 0,
        };
        let (symbol, sub_state) = states[map[usize::from(context)]][lanes[lane]];
        let width = table_log + 1 - bits_of(sub_state);
        lanes[lane] = (sub_state << width) - (1 << table_log) + cursor.bits(width)?;
        bytes[position] = symbol;
    }
    cursor.end_bit_string();
    Some(bytes)
}

fn read_tables(
    cursor: &mut Cursor,
    mode: usize,
    previous: Option<&Tables>,
    seen: &mut Seen,
) -> Option<Tables> {
    let (table_log, mut count, mut map) = (8 + cursor.bits(2)?, 1, vec![0; 256]);
    if mode != 4 {
        count += cursor.bits(4)?;
        map.clear();
        if cursor.bits(1)? == 1 {
            seen.insert("same map".into());
            map = previous?.map.clone();
        }
        while map.len() < 256 {
            let table = cursor.bits(bits_of(count - 1))?;
            map.resize(map.len() + cursor.gamma()?, table);
        }
    }
    require(map.len() == 256 && map.iter().all(|&table| table < count))?;
    let mut costs: Vec<Table> = Vec::new();
    for number in 0..count {
        let same = previous.and_then(|previous| previous.costs.get(number));
        let table = read_table(cursor, same.or(costs.last()).unwrap_or(&[0; 256]), 23, seen)?;
        require(table != [0; 256])?;
        costs.push(table);
    }
    Some(Tables {
        mode,
        table_log,
        map,
        costs,
    })
}

/// Each state's symbol and sub-state.
fn states(costs: &Table, table_log: usize) -> Vec<(u8, usize)> {
    let size = 1 << table_log;
    let weights = costs.map(|cost| match cost {
        0 => 0,
        _ => [128, 181][(23 - cost) % 2] << ((23 - cost) / 2),
    });
    let total: usize = weights.iter().sum();
    let mut counts =
        weights.map(|weight| ((weight * size + total / 2) / total).max(usize::from(weight > 0)));
    while counts.iter().sum::<usize>() != size {
        let largest = *counts.iter().max().unwrap();
        for symbol in 0..256 {
            let sum: usize = counts.iter().sum();
            if 2 * counts[symbol] > largest {
                counts[symbol] = counts[symbol] + usize::from(sum < size) - usize::from(sum > size);
            }
        }
    }
    let sorted: Vec<u8> = (0..=255)
        .flat_map(|symbol| vec![symbol; counts[usize::from(symbol)]])
        .collect();
    let stride = [159, 317, 633, 1267][table_log - 8];
    let state = |number: usize| {
        let symbol = sorted[(number + 1) * stride % size];
        counts[usize::from(symbol)] += 1;
        (symbol, counts[usize::from(symbol)] - 1)
    };
    (0..size).map(state).collect()
}
