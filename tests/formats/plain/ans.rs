//! "ANS".

use super::streams::{Table, read_table};
use super::{Cursor, Seen, bits_of, require};

#[derive(Clone)]
pub struct Tables {
    mode: usize,
    state_bits: usize,
    map: Vec<usize>,
    rarities: Vec<Table>,
}

pub fn read(
    cursor: &mut Cursor,
    mode: usize,
    count: usize,
    previous: &mut Option<Tables>,
    guides: &[u8],
    seen: &mut Seen,
) -> Option<Vec<u8>> {
    if mode != 7 {
        let tables = read_tables(cursor, mode, previous.as_ref(), seen)?;
        require(count >= 256 * tables.rarities.len())?;
        *previous = Some(tables);
    }
    let Tables {
        mode,
        state_bits,
        map,
        rarities,
    } = previous.as_ref()?;
    require(*mode != 6 || guides.len() == count)?;
    let states: Vec<_> = rarities
        .iter()
        .map(|table| states(table, *state_bits))
        .collect();

    cursor.end_bit_string();
    require(cursor.zeros()? < 8)?;
    let mut lanes: Vec<usize> = (0..8)
        .map(|_| cursor.bits(*state_bits))
        .collect::<Option<_>>()?;
    let (mut bytes, lane_len) = (vec![0; count], count / 64 * 8);
    let in_turns = (0..lane_len).flat_map(|index| (0..8).map(move |lane| (lane, index)));
    for (lane, index) in in_turns.chain((lane_len..count - 7 * lane_len).map(|index| (7, index))) {
        let position = lane * lane_len + index;
        let context = match mode {
            5 if index > 0 => bytes[position - 1],
            6 => guides[position],
            _ => 0,
        };
        let (symbol, rank) = states[map[usize::from(context)]][lanes[lane]];
        let width = state_bits + 1 - bits_of(rank);
        lanes[lane] = (rank << width) - (1 << state_bits) + cursor.bits(width)?;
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
    let (state_bits, mut count, mut map) = (8 + cursor.bits(2)?, 1, vec![0; 256]);
    if mode != 4 {
        count += cursor.bits(4)?;
        map.clear();
        if cursor.bits(1)? == 1 {
            seen.insert("same map".into());
            map = previous?.map.clone();
        }
        while map.len() < 256 {
            let table = cursor.bits(bits_of(count - 1))?;
            map.resize(map.len() + cursor.run_length()?, table);
        }
    }
    require(map.len() == 256 && map.iter().all(|&table| table < count))?;
    let mut rarities: Vec<Table> = Vec::new();
    for number in 0..count {
        let same = previous.and_then(|previous| previous.rarities.get(number));
        let table = read_table(
            cursor,
            same.or(rarities.last()).unwrap_or(&[0; 256]),
            23,
            seen,
        )?;
        require(table != [0; 256])?;
        rarities.push(table);
    }
    Some(Tables {
        mode,
        state_bits,
        map,
        rarities,
    })
}

/// Each state's symbol and rank.
fn states(rarities: &Table, state_bits: usize) -> Vec<(u8, usize)> {
    let size = 1 << state_bits;
    let weights = rarities.map(|rarity| match rarity {
        0 => 0,
        _ => [128, 181][(23 - rarity) % 2] << ((23 - rarity) / 2),
    });
    let total: usize = weights.iter().sum();
    let mut shares =
        weights.map(|weight| ((weight * size + total / 2) / total).max(usize::from(weight > 0)));
    while shares.iter().sum::<usize>() != size {
        let largest = *shares.iter().max().unwrap();
        for symbol in 0..256 {
            let sum: usize = shares.iter().sum();
            if 2 * shares[symbol] > largest {
                shares[symbol] = shares[symbol] + usize::from(sum < size) - usize::from(sum > size);
            }
        }
    }
    let row: Vec<u8> = (0..=255)
        .flat_map(|symbol| vec![symbol; shares[usize::from(symbol)]])
        .collect();
    let stride = [159, 317, 633, 1267][state_bits - 8];
    let state = |number: usize| {
        let symbol = row[(number + 1) * stride % size];
        shares[usize::from(symbol)] += 1;
        (symbol, shares[usize::from(symbol)] - 1)
    };
    (0..size).map(state).collect()
}
