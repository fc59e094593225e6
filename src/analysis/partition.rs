//! Partition refinement: positions are grouped by what they have in common, and split further one
//! key at a time.

/// Counts keys below a fixed bound, and is emptied in time proportional to the keys it saw.
pub(super) struct Tally {
    counts: Vec<u32>,
    seen: Vec<u32>,
}

impl Tally {
    pub fn new(bound: usize) -> Self {
        Self {
            counts: vec![0; bound],
            seen: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, key: u32) {
        let count = &mut self.counts[key as usize];
        if *count == 0 {
            self.seen.push(key);
        }
        *count += 1;
    }

    /// Passes each count to `visit`, in order of first appearance, and forgets it.
    pub fn drain(&mut self, mut visit: impl FnMut(u32)) {
        for key in self.seen.drain(..) {
            visit(std::mem::take(&mut self.counts[key as usize]));
        }
    }
}

/// Groups of positions. A position alone in its group is dropped: it adds nothing to an entropy
/// or to a sum of c log c, so long contexts get cheaper as they become unique.
pub(super) struct Partition {
    members: Vec<u32>,
    sizes: Vec<u32>,
}

impl Partition {
    pub fn whole(members: Vec<u32>) -> Self {
        Self {
            sizes: vec![members.len() as u32],
            members,
        }
    }

    pub fn groups(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.members[..];
        (self.sizes.iter()).map_while(move |&size| rest.split_off(..size as usize))
    }

    /// Splits every group by `key`, whose values are below `bound`.
    pub fn refine(&mut self, bound: usize, key: impl Fn(u32) -> u32) {
        const DROPPED: u32 = u32::MAX;
        // Gathered first, so that the cache misses overlap.
        let keys: Vec<u32> = self.members.iter().map(|&member| key(member)).collect();
        let mut keys = keys.as_slice();
        let mut refined = Self {
            members: Vec::with_capacity(self.members.len()),
            sizes: Vec::new(),
        };
        let mut tally = Tally::new(bound);
        for group in self.groups() {
            let group_keys;
            (group_keys, keys) = keys.split_at(group.len());
            group_keys.iter().for_each(|&key| tally.add(key));
            // Each count becomes the slot where the key's next member goes.
            let mut end = refined.members.len() as u32;
            for &key in &tally.seen {
                let size = std::mem::replace(&mut tally.counts[key as usize], DROPPED);
                if size > 1 {
                    tally.counts[key as usize] = end;
                    refined.sizes.push(size);
                    end += size;
                }
            }
            refined.members.resize(end as usize, 0);
            for (&member, &key) in group.iter().zip(group_keys) {
                let slot = &mut tally.counts[key as usize];
                if *slot != DROPPED {
                    refined.members[*slot as usize] = member;
                    *slot += 1;
                }
            }
            tally.drain(|_| ());
        }
        *self = refined;
    }
}
