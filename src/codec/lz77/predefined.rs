//! The predefined Huffman tables, which spare a small text from storing its own. They are part of
//! the format.

use super::symbols::STREAMS;
use crate::codec::huffman::table::Lengths;

/// A hexadecimal digit for each symbol's code length. They suit source code, settings and notes of
/// up to 3 KB.
const DIGITS: [&str; STREAMS] = [
    "bbbbbbbbbb5bbbbbbbbbbbbbbbbbbbbb3b78bbb888bb776677777878787a98bb\
     b797778a97bb88778b7778bbbbbbbbb7b565546665b856556b55467787bbbbbb\
     bbbbbbbbbbb",
    "bbbbbbbb879ba9984566666355677774577788855788899668899996688999b6\
     68999bb7789bb9b779abbb9779bb9bb88bbbbbb98bbb9bb98bbbbbb98bbbbbb9\
     8bbbbbb99bbbbbb99bbbbbbb9bbbbbbb9bbbbbbb9bbbbbbbbbbbbbbb9bbbbbbb\
     9bbbbbb9bbbbbbbbbbbbbbbb9bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb699b9bb7",
    "334444555556666666666777777a77977bb8bbbbbbbbbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb\
     00000000bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb0000bbbbbbbbbbbbb",
    "4444554555555566657677667777778778776b87687bbb78b7bb7bbbbb8bbbbb\
     abbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb000bbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbb0000000000000000000000000000000bbbbbbbbbbbbb",
    "4567bbb99b877777776656666665555556565666656666666667667766688888\
     878bbbbbbbbbbbbbbbbbbbb",
];

pub fn tables() -> [Lengths; STREAMS] {
    DIGITS.map(|digits| {
        let mut table = [0; 256];
        for (length, digit) in table.iter_mut().zip(digits.chars()) {
            *length = digit.to_digit(16).expect("it is a digit") as u8;
        }
        table
    })
}
