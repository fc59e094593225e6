//! Codes the delta that an edit adds to its word as one byte, since a few deltas keep recurring.
//!
//! In a program, a word that changes is usually a relative address of something that has moved. Its
//! neighbours have moved as far, so the word's old target predicts the delta.

/// The delta is the one that the old target predicts.
const PREDICTED: u8 = 0;
/// The delta is stored explicitly.
pub const NEW: u8 = 255;
const TARGET_SHIFT: u32 = 9;
const TARGETS: usize = 1 << 16;

/// Where an edit's word comes from.
#[derive(Clone, Copy)]
pub struct EditSite {
    /// In the block.
    pub position: usize,
    pub address: u64,
    pub word: u32,
    /// Whether the source is the old version. Only then does the word affect predictions, because
    /// an earlier block may be lost to damage.
    pub is_old: bool,
}

pub struct DeltaModel {
    /// The latest delta for each symbol, which is a hash of it.
    known: [u32; 256],
    /// How far each range of targets has moved.
    moves: Vec<u32>,
}

impl Default for DeltaModel {
    fn default() -> Self {
        Self {
            known: [0; 256],
            moves: vec![0; TARGETS],
        }
    }
}

fn symbol_of(delta: u32) -> usize {
    1 + (((delta.wrapping_mul(0x9E37_79B1) >> 16) * 254) >> 16) as usize
}

impl EditSite {
    fn target(self) -> usize {
        ((self.address as u32).wrapping_add(self.word) >> TARGET_SHIFT) as usize % TARGETS
    }

    /// How far the word itself has moved.
    fn shift(self) -> u32 {
        (self.position as u32).wrapping_sub(self.address as u32)
    }
}

impl DeltaModel {
    fn predicted(&self, site: EditSite) -> u32 {
        if site.is_old {
            self.moves[site.target()].wrapping_sub(site.shift())
        } else {
            0
        }
    }

    fn learn(&mut self, site: EditSite, delta: u32) {
        self.known[symbol_of(delta)] = delta;
        if site.is_old {
            self.moves[site.target()] = delta.wrapping_add(site.shift());
        }
    }

    pub fn encode(&mut self, site: EditSite, delta: u32) -> u8 {
        let symbol = match symbol_of(delta) {
            _ if self.predicted(site) == delta => PREDICTED,
            symbol if self.known[symbol] == delta => symbol as u8,
            _ => NEW,
        };
        self.learn(site, delta);
        symbol
    }

    pub fn decode(&mut self, site: EditSite, symbol: u8, explicit: impl FnOnce() -> u32) -> u32 {
        let delta = match symbol {
            PREDICTED => self.predicted(site),
            NEW => explicit(),
            _ => self.known[usize::from(symbol)],
        };
        self.learn(site, delta);
        delta
    }
}
