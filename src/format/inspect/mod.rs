//! The tokens of a compressed file, and what each cost.
