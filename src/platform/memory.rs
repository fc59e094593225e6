//! Large arrays on huge pages: faulting in 4 KiB pages costs more than decoding into them.

use bytemuck::Pod;
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut};

const HUGE_PAGE: usize = 2 << 20;
/// Clearing one huge page costs about as much as faulting in this many bytes of small ones.
const WORTH_A_HUGE_PAGE: usize = 384 << 10;

/// The allocator clears what it hands out, and so touches every page; a mapping only costs the pages used.
const WORTH_A_MAPPING: usize = 64 << 10;

/// Scratch space below this size is cheap to make again.
const SMALL: usize = 8 << 10;

/// An array that starts as zeros.
pub struct Pages<T>(Storage<T>);

enum Storage<T> {
    Heap(Vec<T>),
    Mapped { map: MmapMut, bytes: usize },
}

impl<T: Pod> Pages<T> {
    pub fn zeroed(len: usize) -> Self {
        let bytes = len * size_of::<T>();
        let mapped = if bytes >= WORTH_A_HUGE_PAGE {
            bytes.next_multiple_of(HUGE_PAGE)
        } else {
            bytes
        };
        if bytes >= WORTH_A_MAPPING
            && let Ok(map) = MmapMut::map_anon(mapped)
        {
            // Only advice: without it the same memory comes in small pages. A short tail, such as
            // the slack after a block, is not worth a huge page of its own.
            #[cfg(target_os = "linux")]
            if let huge @ 1.. = (bytes + HUGE_PAGE - WORTH_A_HUGE_PAGE) / HUGE_PAGE {
                let _ = map.advise_range(memmap2::Advice::HugePage, 0, huge * HUGE_PAGE);
            }
            return Self(Storage::Mapped { map, bytes });
        }
        Self(Storage::Heap(vec![T::zeroed(); len]))
    }

    /// The first `len` items, cleared.
    pub fn cleared(&mut self, len: usize) -> &mut [T] {
        self.clear_start(len, len);
        &mut self[..len]
    }

    /// Clears the first `len` items, and makes sure that there are `total`.
    pub fn clear_start(&mut self, len: usize, total: usize) {
        if self.len() < total {
            *self = Self::zeroed(total);
        } else {
            self[..len].fill(T::zeroed());
        }
    }

    /// At least `len` items, with any content.
    pub fn scratch(&mut self, len: usize) -> &mut [T] {
        if self.len() < len {
            // Growing faults in every page again, so what is not small gets a mapping that it will seldom outgrow.
            let len = len.max(2 * self.len());
            let roomy = match len * size_of::<T>() {
                ..SMALL => 0,
                SMALL..WORTH_A_HUGE_PAGE => WORTH_A_HUGE_PAGE - 1,
                _ => HUGE_PAGE,
            };
            *self = Self::zeroed(len.max(roomy / size_of::<T>()));
        }
        self
    }
}

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Self(Storage::Heap(Vec::new()))
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Heap(items) => items,
            Storage::Mapped { map, bytes } => bytemuck::cast_slice(&map[..*bytes]),
        }
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Storage::Heap(items) => items,
            Storage::Mapped { map, bytes } => bytemuck::cast_slice_mut(&mut map[..*bytes]),
        }
    }
}

/// A growable run of bytes whose spare room can be written without being cleared first.
#[derive(Default)]
pub struct Buffer {
    pages: Pages<u8>,
    len: usize,
}

impl Buffer {
    /// Makes room for `more` bytes after the content.
    pub fn reserve(&mut self, more: usize) {
        if self.pages.len() - self.len < more {
            let mut larger = Pages::zeroed((self.len + more).max(2 * self.len));
            larger[..self.len].copy_from_slice(self);
            self.pages = larger;
        }
    }

    /// The room after the content: at least `least` bytes, to be claimed with [`Self::advance`].
    pub fn spare(&mut self, least: usize) -> &mut [u8] {
        self.reserve(least);
        &mut self.pages[self.len..]
    }

    /// The content and all the room after it.
    pub fn with_spare(&mut self) -> &mut [u8] {
        &mut self.pages
    }

    /// The most room that takes no more memory than `len` bytes do.
    pub fn room_for(len: usize) -> usize {
        match len {
            WORTH_A_HUGE_PAGE.. => len.next_multiple_of(HUGE_PAGE),
            _ => len,
        }
    }

    /// The memory that it takes once its content has been written.
    pub fn resident_bytes(&self) -> usize {
        match self.pages.len() {
            WORTH_A_HUGE_PAGE.. => self.len.next_multiple_of(HUGE_PAGE),
            room => room,
        }
    }

    pub fn advance(&mut self, written: usize) {
        self.set_len(self.len + written);
    }

    pub fn set_len(&mut self, len: usize) {
        assert!(len <= self.pages.len());
        self.len = len;
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn extend_from_slice(&mut self, bytes: &[u8]) {
        self.spare(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    pub fn push(&mut self, byte: u8) {
        self.extend_from_slice(&[byte]);
    }
}

impl Extend<u8> for Buffer {
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        bytes.into_iter().for_each(|byte| self.push(byte));
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.pages[..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.pages[..self.len]
    }
}
