//! Names the amount that an edit adds to its word by one byte, since few amounts keep coming back.
//!
//! In a program, a word that changes is mostly the distance to something that has moved. What stands near that
//! has moved as far, so the word's old target tells the amount.

/// The amount is what the old target suggests.
const PREDICTED: u8 = 0;
/// The amount is spelled out.
pub const NEW: u8 = 255;
const TARGET_SHIFT: u32 = 9;
const TARGETS: usize = 1 << 16;

/// Where an edit's word comes from.
#[derive(Clone, Copy)]
pub struct Place {
    /// In the block.
    pub position: usize,
    pub address: u64,
    pub word: u32,
    /// Only the old version is sure to be there. The words of an earlier block may be lost, and must not steer others.
    pub is_old: bool,
}

pub struct Amounts {
    /// The latest amount with each symbol.
    known: [u32; 256],
    /// How far each stretch of targets has moved.
    moves: Vec<u32>,
}

impl Default for Amounts {
    fn default() -> Self {
        Self {
            known: [0; 256],
            moves: vec![0; TARGETS],
        }
    }
}

fn symbol_of(amount: u32) -> usize {
    1 + (((amount.wrapping_mul(0x9E37_79B1) >> 16) * 254) >> 16) as usize
}

impl Place {
    fn target(self) -> usize {
        ((self.address as u32).wrapping_add(self.word) >> TARGET_SHIFT) as usize % TARGETS
    }

    /// How far the word itself has moved.
    fn shift(self) -> u32 {
        (self.position as u32).wrapping_sub(self.address as u32)
    }
}

impl Amounts {
    fn predicted(&self, place: Place) -> u32 {
        if place.is_old {
            self.moves[place.target()].wrapping_sub(place.shift())
        } else {
            0
        }
    }

    fn learn(&mut self, place: Place, amount: u32) {
        self.known[symbol_of(amount)] = amount;
        if place.is_old {
            self.moves[place.target()] = amount.wrapping_add(place.shift());
        }
    }

    pub fn encode(&mut self, place: Place, amount: u32) -> u8 {
        let symbol = match symbol_of(amount) {
            _ if self.predicted(place) == amount => PREDICTED,
            symbol if self.known[symbol] == amount => symbol as u8,
            _ => NEW,
        };
        self.learn(place, amount);
        symbol
    }

    pub fn decode(&mut self, place: Place, symbol: u8, spelled: impl FnOnce() -> u32) -> u32 {
        let amount = match symbol {
            PREDICTED => self.predicted(place),
            NEW => spelled(),
            _ => self.known[usize::from(symbol)],
        };
        self.learn(place, amount);
        amount
    }
}
