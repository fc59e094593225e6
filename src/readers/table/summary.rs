//! Rows of totals.

use super::TableError;
use super::rows::Row;

/// Notices rows of totals under the data, which would pass for more values.
#[derive(Default)]
pub(super) struct SummaryWatch {
    /// The first of the labelled rows that end the table so far.
    trailing: Option<(usize, String)>,
    seen_data: bool,
    /// A label that also occurs among the data is just a value.
    labels_are_data: bool,
}

impl SummaryWatch {
    pub fn see(&mut self, row: &Row) {
        const LABELS: [&str; 9] = [
            "total",
            "totals",
            "grand total",
            "sum",
            "summe",
            "gesamt",
            "mean",
            "average",
            "median",
        ];
        let is_label = |cell: &&str| {
            LABELS
                .iter()
                .any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
        };
        match row.cells().find(is_label) {
            Some(label) => {
                self.trailing
                    .get_or_insert_with(|| (row.number, label.to_owned()));
            }
            None => {
                self.labels_are_data |= self.trailing.take().is_some();
                self.seen_data = true;
            }
        }
    }

    pub fn finish(self) -> Result<(), TableError> {
        match self.trailing {
            Some((row, label)) if self.seen_data && !self.labels_are_data => {
                Err(TableError::SummaryRow { row, label })
            }
            _ => Ok(()),
        }
    }
}
