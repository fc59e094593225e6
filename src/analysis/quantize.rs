//! Turning a series of numbers into symbols.

/// How numbers become symbols. Each rule looks at the whole series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantizer {
    /// Every distinct number is a symbol of its own.
    Distinct,
    /// 1 above the median, else 0.
    Median,
    /// 1 above the mean, else 0.
    Mean,
    /// 1 where the next number is greater, else 0: one symbol fewer than there are numbers.
    Rise,
    /// This many bins of equal width between the extremes; an edge belongs to the bin above it.
    Bins(u32),
}

impl Quantizer {
    /// `values` are finite.
    pub fn apply(self, values: &[f64]) -> Vec<u32> {
        if values.is_empty() {
            return Vec::new();
        }
        let above = |threshold: f64| {
            values
                .iter()
                .map(|&value| u32::from(value > threshold))
                .collect()
        };
        match self {
            Self::Distinct => ranks(values),
            Self::Median => above(lower_median(values)),
            Self::Mean => above(mean(values)),
            Self::Rise => values
                .windows(2)
                .map(|pair| u32::from(pair[1] > pair[0]))
                .collect(),
            Self::Bins(count) => bins(values, count),
        }
    }
}

fn ranks(values: &[f64]) -> Vec<u32> {
    let mut distinct = values.to_vec();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    values
        .iter()
        .map(|value| distinct.partition_point(|other| other < value) as u32)
        .collect()
}

/// No value lies between the two middle ones, so the lower splits a series as their mean would.
fn lower_median(values: &[f64]) -> f64 {
    *values
        .to_vec()
        .select_nth_unstable_by((values.len() - 1) / 2, f64::total_cmp)
        .1
}

/// A factor that keeps sums over `values` finite. It is a power of two, so it rounds nothing.
fn safe_scale(values: &[f64]) -> f64 {
    const LARGE: f64 = 1e280;
    if values.iter().any(|value| value.abs() > LARGE) {
        1.0 / (1u128 << 100) as f64
    } else {
        1.0
    }
}

/// Summed with compensation: rounding must not move the mean across a value that equals it.
fn mean(values: &[f64]) -> f64 {
    let scale = safe_scale(values);
    let (mut sum, mut lost) = (0.0, 0.0);
    for value in values.iter().map(|value| value * scale) {
        let rounded = sum + value;
        let added = rounded - sum;
        lost += (sum - (rounded - added)) + (value - added);
        sum = rounded;
    }
    let count = values.len() as f64;
    let estimate = sum / count;
    (estimate + (estimate.mul_add(-count, sum) + lost) / count) / scale
}

fn bins(values: &[f64], count: u32) -> Vec<u32> {
    // Decimal fractions are inexact: 0.3 must still reach the edge three tenths of the way up.
    const EDGE_TOLERANCE: f64 = 1e-9;
    let scale = safe_scale(values);
    let scaled = || values.iter().map(|value| value * scale);
    let low = scaled().fold(f64::INFINITY, f64::min);
    let range = scaled().fold(f64::NEG_INFINITY, f64::max) - low;
    if range == 0.0 {
        return vec![0; values.len()];
    }
    let bin = |value: f64| ((value - low) / range * f64::from(count) + EDGE_TOLERANCE) as u32;
    scaled().map(|value| bin(value).min(count - 1)).collect()
}

#[cfg(test)]
mod tests {
    use super::Quantizer::{Bins, Distinct, Mean, Median, Rise};

    #[test]
    fn each_rule_on_one_series() {
        let values = [3.0, -1.0, 100.0, 3.0, 4.0, 49.5];
        assert_eq!(Distinct.apply(&values), [1, 0, 4, 1, 2, 3]);
        assert_eq!(Median.apply(&values), [0, 0, 1, 0, 1, 1]);
        assert_eq!(Mean.apply(&values), [0, 0, 1, 0, 0, 1]);
        assert_eq!(Rise.apply(&values), [0, 1, 0, 1, 1]);
        assert_eq!(Bins(4).apply(&values), [0, 0, 3, 0, 0, 2]);
    }

    #[test]
    fn rounding_does_not_decide_ties() {
        assert_eq!(Mean.apply(&[0.1, 0.2, 0.3]), [0, 0, 1]);
        assert_eq!(Mean.apply(&[0.1; 1000]), [0; 1000]);
        assert_eq!(Bins(3).apply(&[0.1, 0.2, 0.3, 0.4]), [0, 1, 2, 2]);
        assert_eq!(Distinct.apply(&[0.0, -0.0, 1.0]), [0, 0, 1]);
    }

    #[test]
    fn extreme_series() {
        assert_eq!(Bins(2).apply(&[f64::MIN, f64::MAX, -1e300]), [0, 1, 0]);
        assert_eq!(Mean.apply(&[f64::MAX, f64::MAX, 0.0]), [1, 1, 0]);
        assert_eq!(Bins(8).apply(&[5.0, 5.0]), [0, 0]);
        assert!(Rise.apply(&[5.0]).is_empty());
    }
}
