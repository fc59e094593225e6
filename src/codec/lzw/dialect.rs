//! The variants of LZW, and the widths and padding of their codes.

use crate::bits::bit_length;

/// The parameters that tell one LZW format from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// The codes below this stand for themselves.
    pub roots: usize,
    /// The number of codes in a full dictionary.
    pub capacity: usize,
    pub max_width: u32,
    pub has_clear: bool,
    /// Streams start with a clear code and stop at an end code, and some of their readers cannot
    /// cope with a full dictionary.
    pub has_end: bool,
    /// Codes widen one code before they must.
    pub early_change: bool,
    pub msb_first: bool,
    /// A clear code or a change of width pads to a multiple of eight codes.
    pub padded: bool,
}

impl Dialect {
    pub const LZC: Self = Self {
        padded: false,
        ..Self::unix(16, true)
    };

    /// TIFF always changes early; PDF may say otherwise.
    pub const fn tiff(early_change: bool) -> Self {
        Self {
            early_change,
            msb_first: true,
            ..Self::gif(8)
        }
    }

    /// `.Z`. In its classic form a 9-bit file widens to 10 bits, though no code needs them.
    pub const fn unix(max_bits: u32, block_mode: bool) -> Self {
        Self {
            roots: 256,
            capacity: 1 << max_bits,
            max_width: if max_bits == 9 { 10 } else { max_bits },
            has_clear: block_mode,
            has_end: false,
            early_change: false,
            msb_first: false,
            padded: true,
        }
    }

    pub const fn gif(min_code_size: u32) -> Self {
        Self {
            roots: 1 << min_code_size,
            has_end: true,
            padded: false,
            ..Self::unix(12, true)
        }
    }

    /// The roots that fit a byte. A GIF may reserve more, but has no colours for them.
    pub fn byte_roots(&self) -> usize {
        self.roots.min(256)
    }

    pub const fn clear_code(&self) -> u16 {
        self.roots as u16
    }

    pub const fn end_code(&self) -> u16 {
        self.roots as u16 + 1
    }

    /// The code of the first phrase that is learned.
    pub const fn first_free(&self) -> usize {
        self.roots + self.has_clear as usize + self.has_end as usize
    }

    /// The number of codes after which a segment has completed the last phrase of its dictionary.
    pub const fn growth(&self) -> usize {
        self.capacity - self.first_free() + 1
    }

    /// The width of the code that follows `count` others in its segment, and how many codes have it
    /// from there on.
    pub fn width_after(&self, count: usize) -> (u32, usize) {
        let largest = (self.first_free() + count.min(self.capacity) - 1
            + usize::from(self.early_change))
        .max(self.roots);
        match bit_length(largest as u32) {
            width if width >= self.max_width => (self.max_width, usize::MAX),
            width => (width, self.codes_up_to(width) - count),
        }
    }

    /// How many codes of a segment are at most `width` bits wide, for a `width` below the greatest.
    fn codes_up_to(&self, width: u32) -> usize {
        (1 << width) + 1 - self.first_free() - usize::from(self.early_change)
    }

    /// The bits of padding after the code that follows `count` others, if it clears or is the last
    /// of its width.
    pub fn padding_after(&self, count: usize) -> usize {
        if !self.padded {
            return 0;
        }
        let (width, _) = self.width_after(count);
        let narrower = if width == self.width_after(0).0 {
            0
        } else {
            self.codes_up_to(width - 1)
        };
        (7 - (count - narrower) % 8) * width as usize
    }

    /// The bits that the first `count` codes of a segment take, without padding.
    pub fn bits(&self, count: usize) -> usize {
        let (mut done, mut bits) = (0, 0);
        while done < count {
            let (width, most) = self.width_after(done);
            let run = most.min(count - done);
            bits += run * width as usize;
            done += run;
        }
        bits
    }
}
