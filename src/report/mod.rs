//! Tables, JSON, CSV, trees, plots and pages: rendering only.

pub mod inspect;
mod json;
pub mod line;
pub mod listing;
pub mod measure;
pub mod page;
pub mod parse;
pub mod safe;
pub mod screen;
pub mod table;
