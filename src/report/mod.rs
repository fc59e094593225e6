//! Tables, JSON, CSV, trees, plots and pages: rendering only.

pub mod inspect;
pub mod listing;
pub mod measure;
pub mod safe;
