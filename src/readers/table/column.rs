//! Collecting a column's numbers while its decimal mark is still to be found out.

use super::number::{self, DecimalMark, Reading};
use super::{Series, TableError, excerpt};

pub(super) struct Column {
    name: String,
    values: Vec<f64>,
    mark: Option<DecimalMark>,
    /// Cells such as `1,234` met before the mark was known: the index in `values`, which holds
    /// the reading with a decimal point, and the reading with a decimal comma.
    undecided: Vec<(usize, f64)>,
    first_undecided: Option<(usize, String)>,
}

impl Column {
    pub fn new(name: String, mark: Option<DecimalMark>) -> Self {
        Self {
            name,
            values: Vec::new(),
            mark,
            undecided: Vec::new(),
            first_undecided: None,
        }
    }

    pub fn push(&mut self, row: usize, cell: &str) -> Result<(), TableError> {
        let value = match self.mark {
            Some(mark) => number::parse(cell, mark),
            None => number::read(cell).map(|reading| self.learn(row, cell, reading)),
        };
        self.values
            .push(value.ok_or_else(|| self.fault(row, cell))?);
        Ok(())
    }

    fn learn(&mut self, row: usize, cell: &str, reading: Reading) -> f64 {
        match reading {
            Reading::Plain(value) => value,
            Reading::Decisive(mark, value) => {
                self.decide(mark);
                value
            }
            Reading::Ambiguous { point, comma } => {
                self.undecided.push((self.values.len(), comma));
                self.first_undecided
                    .get_or_insert_with(|| (row, cell.to_owned()));
                point
            }
        }
    }

    fn decide(&mut self, mark: DecimalMark) {
        self.mark = Some(mark);
        self.first_undecided = None;
        for (index, comma) in std::mem::take(&mut self.undecided) {
            if mark == DecimalMark::Comma {
                self.values[index] = comma;
            }
        }
    }

    fn fault(&self, row: usize, cell: &str) -> TableError {
        let column = excerpt(&self.name);
        if cell.is_empty() {
            TableError::EmptyCell { row, column }
        } else if number::is_number(cell) {
            TableError::OtherMark {
                row,
                column,
                cell: excerpt(cell),
            }
        } else {
            TableError::NotANumber {
                row,
                column,
                cell: excerpt(cell),
            }
        }
    }

    /// `table_mark` is the mark that other columns show; `points_are_decimal` says that nothing
    /// about the table suggests a country where points group thousands.
    pub fn finish(
        mut self,
        table_mark: Option<DecimalMark>,
        points_are_decimal: bool,
    ) -> Result<Series, TableError> {
        if let Some((row, cell)) = self.first_undecided.take() {
            let shown = if cell.contains(',') {
                DecimalMark::Comma
            } else {
                DecimalMark::Point
            };
            // When every cell is like this, the readings differ by a factor that no measure sees.
            let harmless = self.undecided.len() == self.values.len();
            let usual = shown == DecimalMark::Point && points_are_decimal;
            match table_mark.or((harmless || usual).then_some(shown)) {
                Some(mark) => self.decide(mark),
                None => {
                    return Err(TableError::AmbiguousMark {
                        row,
                        column: excerpt(&self.name),
                        cell,
                    });
                }
            }
        }
        Ok(Series {
            name: self.name,
            values: self.values,
        })
    }
}
