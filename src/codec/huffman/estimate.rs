//! Estimates of coded sizes, by Shannon entropy.

/// The base-2 logarithm to about 0.001. It uses basic arithmetic alone, so that every machine makes
/// the same choices.
#[inline(always)]
pub fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() >> 23) as i32 - 127;
    let fraction = f32::from_bits(value.to_bits() & 0x007F_FFFF | 0x3F80_0000) - 1.0;
    exponent as f32 + fraction + fraction * (1.0 - fraction) * (0.4228 - 0.1563 * fraction)
}

/// The total bits that symbols with these counts take in an ideal code. The length of `counts` is a
/// multiple of eight.
#[inline(always)]
pub fn entropy(counts: &[u32]) -> f32 {
    let weighted = |count: u32| count as i32 as f32 * log2(count as i32 as f32);
    // Eight sums in a fixed order: they fill a vector, and round alike in every build.
    let mut lanes = [0.0; 8];
    for group in counts.as_chunks::<8>().0 {
        for (lane, &count) in lanes.iter_mut().zip(group) {
            *lane += weighted(count);
        }
    }
    weighted(counts.iter().sum()) - lanes.iter().sum::<f32>()
}
