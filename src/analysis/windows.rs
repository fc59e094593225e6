//! Cutting a series into windows, by symbols or by time.

use super::series::Label;
use std::num::NonZeroUsize;
use std::ops::Range;

/// The size of a window or of a step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Extent {
    Symbols(NonZeroUsize),
    /// Positive and finite.
    Seconds(f64),
}

/// Windows as they are asked for, before a series' rate is known.
#[derive(Debug, Clone, Copy)]
pub struct Windowing {
    pub size: Extent,
    pub step: Extent,
}

/// Windows of `size` symbols that start `step` apart. Only complete ones count.
#[derive(Debug, Clone, Copy)]
pub struct Windows {
    pub size: usize,
    pub step: usize,
    pub count: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum WindowError {
    #[error(
        "a length in seconds needs the sampling rate of an EDF or BDF recording; give --window and --step in symbols"
    )]
    NoRate,
    #[error("{seconds} s hold no sample of channel {name:?}, which has {rate} in a second")]
    NoSample {
        seconds: f64,
        name: String,
        rate: f64,
    },
}

impl Extent {
    /// A time is rounded to the nearest number of samples.
    fn in_symbols(self, label: &Label) -> Result<usize, WindowError> {
        match (self, label.rate) {
            (Self::Symbols(count), _) => Ok(count.get()),
            (Self::Seconds(_), None) => Err(WindowError::NoRate),
            (Self::Seconds(seconds), Some(rate)) => match (seconds * rate).round() as usize {
                0 => Err(WindowError::NoSample {
                    seconds,
                    name: label.name.clone().unwrap_or_default(),
                    rate,
                }),
                count => Ok(count),
            },
        }
    }
}

impl Windowing {
    /// The windows of a series of `length` symbols.
    pub fn over(self, label: &Label, length: usize) -> Result<Windows, WindowError> {
        let (size, step) = (self.size.in_symbols(label)?, self.step.in_symbols(label)?);
        Ok(Windows {
            size,
            step,
            count: length.checked_sub(size).map_or(0, |room| room / step + 1),
        })
    }
}

impl Windows {
    pub fn span(self, index: usize) -> Range<usize> {
        index * self.step..index * self.step + self.size
    }

    /// How many of `length` symbols are in no window because the next is incomplete.
    pub fn leftover(self, length: usize) -> usize {
        self.count.checked_sub(1).map_or(0, |last| {
            let start = last * self.step;
            (length - start).saturating_sub(self.size.max(self.step))
        })
    }
}
