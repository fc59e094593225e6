//! A parsed range of text, which parsers produce and entropy coders consume.

/// Literals are gathered by copying this many bytes, however short their run is.
pub const COPY_WIDTH: usize = 32;

/// The bytes at `start` repeat those `offset` earlier. What no match covers is literal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    pub start: u32,
    pub len: u32,
    pub offset: u32,
}

impl Match {
    #[inline(always)]
    pub fn new(start: usize, len: usize, offset: usize) -> Self {
        Self {
            start: start as u32,
            len: len as u32,
            offset: offset as u32,
        }
    }

    #[inline(always)]
    pub fn end(&self) -> usize {
        self.start as usize + self.len as usize
    }
}

/// The bytes `start..end` of a text, and the matches in them.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub text: &'a [u8],
    pub start: usize,
    pub end: usize,
    pub matches: &'a [Match],
}

impl<'a> Chunk<'a> {
    /// Each sequence: a run of literals, which may be empty, and the match after it.
    #[inline(always)]
    pub fn sequences(&self) -> impl Iterator<Item = (&'a [u8], Match)> + use<'a> {
        let (text, mut position) = (self.text, self.start);
        self.matches.iter().map(move |&found| {
            let literals = &text[position..found.start as usize];
            position = found.end();
            (literals, found)
        })
    }

    /// Adds the literals to `counts`. It gathers them first, because a loop over each run would end
    /// in a mispredicted branch.
    #[inline(always)]
    pub fn count_literals(&self, counts: &mut [u32; 256]) {
        const ROOM: usize = 2048;
        let mut add = |bytes: &[u8]| {
            let (fours, tail) = bytes.as_chunks::<4>();
            fours
                .iter()
                .for_each(|four| four.iter().for_each(|&byte| counts[usize::from(byte)] += 1));
            tail.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        };
        let (mut gathered, mut len, mut start) = ([0; ROOM + COPY_WIDTH], 0, self.start);
        for found in self.matches {
            let run = found.start as usize - start;
            match self.text.get(start..start + COPY_WIDTH) {
                Some(source) if run <= COPY_WIDTH => {
                    gathered[len % ROOM..][..COPY_WIDTH].copy_from_slice(source);
                    len += run;
                }
                _ => add(&self.text[start..][..run]),
            }
            if len >= ROOM {
                add(&gathered[..std::mem::take(&mut len)]);
            }
            start = found.end();
        }
        add(&gathered[..len]);
        add(self.last_literals());
    }

    /// The literals after the last match.
    pub fn last_literals(&self) -> &'a [u8] {
        &self.text[self.matches.last().map_or(self.start, Match::end)..self.end]
    }
}
