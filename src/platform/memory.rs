//! Large arrays and buffers. They use huge pages, because faulting in 4 KiB pages costs more than
//! decoding into them.

use super::mapping::{HUGE_PAGE, MIN_HUGE, Mapping};
use bytemuck::Pod;
use std::ops::{Deref, DerefMut};

/// An array that starts as zeros.
pub struct Pages<T>(Storage<T>);

enum Storage<T> {
    Heap(Vec<T>),
    Mapped(Mapping),
}

impl<T: Pod> Pages<T> {
    pub fn zeroed(len: usize) -> Self {
        let bytes = len * size_of::<T>();
        if bytes >= MIN_HUGE
            && let Ok(mapping) = Mapping::new(bytes)
        {
            return Self(Storage::Mapped(mapping));
        }
        Self(Storage::Heap(vec![T::zeroed(); len]))
    }

    /// Frees the old items before it allocates, so that both never count against a limit at once.
    fn replace_with_zeros(&mut self, len: usize) {
        *self = Self::default();
        *self = Self::zeroed(len);
    }

    /// See [`Mapping::try_grow`].
    fn try_grow(&mut self, len: usize, kept: usize) -> bool {
        match &mut self.0 {
            Storage::Heap(_) => false,
            Storage::Mapped(map) => map.try_grow(len * size_of::<T>(), kept * size_of::<T>()),
        }
    }

    /// The first `len` items, cleared.
    pub fn cleared(&mut self, len: usize) -> &mut [T] {
        self.clear_start(len, len);
        &mut self[..len]
    }

    /// Clears the first `len` items, and makes sure that there are `total`.
    pub fn clear_start(&mut self, len: usize, total: usize) {
        if self.len() < total {
            self.replace_with_zeros(total);
        } else {
            self[..len].fill(T::zeroed());
        }
    }

    /// At least `len` items, with any content.
    pub fn scratch(&mut self, len: usize) -> &mut [T] {
        if self.len() < len
            && !self.try_grow(Buffer::room_for(len * size_of::<T>()) / size_of::<T>(), 0)
        {
            // A new allocation is cleared again, so it gets room to spare.
            let roomy = len.max(2 * self.len());
            self.replace_with_zeros(Buffer::room_for(roomy * size_of::<T>()) / size_of::<T>());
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
            Storage::Mapped(mapping) => bytemuck::cast_slice(mapping),
        }
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Storage::Heap(items) => items,
            Storage::Mapped(mapping) => bytemuck::cast_slice_mut(mapping),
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
            self.grow(self.len + more);
        }
    }

    /// A mapping grows cheaply, so a quarter more is enough. What has to be copied doubles.
    #[cold]
    fn grow(&mut self, needed: usize) {
        let roomy = needed.max(Self::room_for(self.len + self.len / 4));
        if self.pages.try_grow(roomy, self.len) {
            return;
        }
        if self.len == 0 {
            return self.pages.replace_with_zeros(needed);
        }
        let mut larger = Pages::zeroed(needed.max(2 * self.len));
        larger[..self.len].copy_from_slice(self);
        self.pages = larger;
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

    /// The largest capacity that takes no more memory than `len` bytes do.
    pub fn room_for(len: usize) -> usize {
        match len {
            MIN_HUGE.. => len.next_multiple_of(HUGE_PAGE),
            _ => len,
        }
    }

    /// The memory that it takes once its content has been written.
    pub fn resident_bytes(&self) -> usize {
        match self.pages.len() {
            MIN_HUGE.. => self.len.next_multiple_of(HUGE_PAGE),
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
