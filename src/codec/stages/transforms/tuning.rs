//! The thresholds of the decision about transforms, each with its trade-off. Those that vary by
//! level are in `levels.rs`.
//!
//! An effect is that of one change on its own, at level 3 unless another is named. It is the
//! geometric mean over a group of real files, on the first 8 MiB of each.
//!
//! | group | files |
//! |---|---|
//! | structured | 9 tables, JSON files, logs, reads, arrays and ARM64 programs |
//! | wide | 19 of further kinds: event logs, XML, SQL, genomes, weights, grids, databases, sound |
//! | plain | 6 of source code, HTML, programs, a database, fonts and prose |

/// A candidate is accepted if its ratio, corrected for long repeats, is below this. The margin
/// covers the error of a sample, and the slower decoding. At 0.90, wide data is 0.6% larger.
pub const ACCEPT_BELOW: f32 = 0.93;

/// The ratio of noisy floats is multiplied by this, which takes that margin back: their byte planes
/// are faster than LZ77, and all that float32 weights can gain is a tenth.
pub const NOISY_FLOAT_BONUS: f32 = 0.95;

/// A doubtful candidate is accepted only if it covers more than this share of the block, because
/// the block may then be compressed twice. At 0, structured data is no smaller.
pub const MIN_VERIFIED_SHARE: f32 = 0.25;

/// Row groups that come out below this share of the estimate for their text are kept unverified.
/// Text that repeats itself learns from more than a sample holds, so its estimate is too high.
/// Verifying every block changes no file of the groups, but daily snapshots of one table need it.
pub const CLEAR_GAIN: f32 = 0.8;
/// The same for arrays, and for text whose sample repeats almost nothing.
pub const CLEAR_GAIN_WITHOUT_REPEATS: f32 = 0.93;

/// That estimate comes from a sample of this length, in which a repeat of earlier bytes costs what
/// a match does: these bytes with a new offset, and with that of the match before it.
pub const REPEAT_SAMPLE: usize = 32 << 10;
pub const MATCH_COST: usize = 3;
pub const REPEAT_OFFSET_COST: usize = 1;

/// A trial does not see what a preset saves, so a block with one is always verified below this
/// length. In a longer block, a preset saves too little to change the outcome. Not measured.
pub const VERIFY_WITH_PRESET_BELOW: usize = 1 << 20;

/// A shorter block or region gets no transform. It is the length of one sample for sniffing a
/// dialect.
pub const MIN_REGION: usize = crate::codec::stages::columns::SNIFF_LEN;

/// Long repeats are tested for once in this many bytes. If arrays ignore them, fonts are 3.4%
/// larger at level 6.
pub const REPEAT_TEST_INTERVAL: usize = 16 << 10;

/// A repeat whose period divides this is a run of one value, and does not count as a long repeat.
/// With 1 in its place, an Arrow file is 3.4% larger at level 1.
pub const MAX_HARMLESS_PERIOD: usize = 8;

/// Text is sniffed at places this far apart, of which every second is skipped if its neighbours
/// agree. With half the distance, structured data is 0.2% smaller and wide data 0.1% larger.
pub const TEXT_PROBE_INTERVAL: usize = 64 << 10;

/// A trial of columns samples this fraction of its region, but at least `MIN_COLUMN_SAMPLE` bytes.
/// A larger sample spreads the cost of templates and tables over more rows, and so is less biased.
/// The minimum matters only to short regions: half of it changes no file of the groups.
pub const COLUMN_SAMPLE_DIVISOR: usize = 16;
pub const MIN_COLUMN_SAMPLE: usize = 24 << 10;

/// A column of text gets a trial of the second pass from this length on, with this fraction of it
/// as the sample. Without that pass, wide data is 3.8% larger and a VCF file 59%. With four times
/// the minimum, structured data is 0.5% larger.
pub const MIN_PARTS_STREAM: usize = 6 << 10;
pub const PARTS_SAMPLE_DIVISOR: usize = 12;

/// Four symbols are packed in runs of at least this length. That saves a genome only 1%, but leaves
/// LZ77 a quarter of the bytes.
pub const MIN_PACKED: usize = 16 << 10;
/// They are not packed if more than this share repeats. Overlapping reads would be 19% larger.
pub const MAX_PACKED_REPEATS: f32 = 0.03;

/// BCJ gets no trial, because its gain comes from targets that repeat across more code than a
/// sample holds. This nominal ratio stands in for one, and with the penalty it rejects code of
/// which more than 29% repeats: absolute targets differ between two copies of a function. With a
/// penalty of 1, programs are 0.3% larger at level 6.
pub const BCJ_RATIO: f32 = 0.85;
pub const BCJ_REPEAT_PENALTY: f32 = 0.3;

/// The detectors of code and arrays need this many bytes to sample.
pub const MIN_FILTER_WINDOW: usize = 16 << 10;

/// A longer array is split into candidates that each get their own layout and trial, since a file
/// often holds several. Without the split, one recording of music is 1% larger.
pub const MAX_ARRAY_CANDIDATE: usize = 2 << 20;

/// A trial of an array samples this fraction of its region, but at least `MIN_ARRAY_SAMPLE` bytes.
/// The minimum matters only to short regions: half of it changes no file of the groups.
pub const ARRAY_SAMPLE_DIVISOR: usize = 32;
pub const MIN_ARRAY_SAMPLE: usize = 8 << 10;

/// A shorter array of integer records gets no trial as columns. It is most likely a table in a
/// program, which columns make larger though its sample gets smaller.
pub const MIN_INTEGER_COLUMNS: usize = 256 << 10;

/// From this length on, each piece of an array's sample is a row group of its own. That saves 4% on
/// an Arrow file at level 9, and 1% on a grid.
pub const MIN_SPLIT_SAMPLE: usize = 40 << 10;

/// A filter must beat columns by this many bytes. The sample of a nearly constant array shows only
/// the header of its row group, while the whole array is far smaller as columns.
pub const FILTER_MARGIN: f32 = 32.0;

/// A trial of the match policies samples this fraction of its segment, within these bounds. At level
/// 6, with the minimum alone an Arrow file is 4% larger. Half the minimum costs 0.02%, and a higher
/// maximum saves nothing.
pub const POLICY_SAMPLE_DIVISOR: usize = 24;
pub const MIN_POLICY_SAMPLE: usize = 8 << 10;
pub const MAX_POLICY_SAMPLE: usize = 16 << 10;
