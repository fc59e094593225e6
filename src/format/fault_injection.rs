//! Makes every encoder fail, for the tests of `--verify`. It is built only with the feature `internals`.
//!
//! `LZC_TEST_FAULT=content:N` has the part with byte N of the input encoded with that byte changed, which gives a valid
//! stream of the wrong content. `LZC_TEST_FAULT=output:N` damages the middle of that part's output.

use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub enum Fault {
    None,
    /// At this index of the part.
    Content(usize),
    Output,
}

/// Whether the fault is in the content, and its position.
static ASKED: LazyLock<Option<(bool, u64)>> = LazyLock::new(|| {
    let value = std::env::var("LZC_TEST_FAULT").ok()?;
    let (kind, position) = value.split_once(':')?;
    Some((kind == "content", position.parse().ok()?))
});

/// For the part whose `content` starts at `position`.
pub fn before_encoding(position: u64, content: &mut [u8]) -> Fault {
    let part = position..position + content.len() as u64;
    match ASKED.filter(|(_, asked)| part.contains(asked)) {
        None => Fault::None,
        Some((false, _)) => Fault::Output,
        Some((true, asked)) => {
            let index = (asked - position) as usize;
            content[index] ^= 1;
            Fault::Content(index)
        }
    }
}

impl Fault {
    pub fn after_encoding(self, content: &mut [u8], packed: &mut [u8]) {
        match self {
            // An encoder that does not verify may have taken the content away.
            Self::Content(index) if index < content.len() => content[index] ^= 1,
            Self::None | Self::Content(_) => {}
            Self::Output => packed[packed.len() / 2] ^= 0x55,
        }
    }
}
