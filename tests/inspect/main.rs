//! `lzc inspect`, and the walk behind it.

mod commands;
mod damage;
mod deflate;
mod frozen;
mod manual;
mod page;
mod support;
mod tokens;
