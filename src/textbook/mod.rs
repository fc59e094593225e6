//! The schemes as published, over any alphabet, written to be read.
