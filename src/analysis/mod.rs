//! Entropy, complexity, prediction and sampling.
