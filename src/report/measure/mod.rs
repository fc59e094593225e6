//! The reports of `stats`, `complexity` and `predict`.
