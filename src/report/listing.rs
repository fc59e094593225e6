//! The reports of `list`, `test` and `decompress --recover`.
