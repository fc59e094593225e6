//! Encodes a block: decides from trials on samples which stages pay, and runs them.

use super::columns::{self, Dialect, Output, Run};
use super::filter::{self, Filter};
use super::repeats::{Repeats, share_of_rare_words};
use super::trial::Trial;
use super::wariness::Wariness;
use super::{Level, Stages};
use crate::codec::SLACK;
use crate::codec::lz77::{self, Preset};
use crate::codec::matching::Segment;
use crate::platform::{Buffer, Cpu};
use std::cell::OnceCell;
use std::sync::Arc;

/// A shorter run of text with fields does not pay for its templates.
const LEAST_RUN: usize = 2048;
/// What a filter for machine code leaves of its size, about.
const CODE_RATIO: f32 = 0.85;
/// What a match saves of a word's eight bytes, about.
const WORD_SAVING: f32 = 0.6;
/// A rewrite that a sample says leaves more than this of the size may yet lose.
const SURE_RATIO: f32 = 0.93;
/// If the mere steps of an array's bytes take so many times its size, no layout is likely to make up for that.
const HOPELESS_STEPS: f32 = 1.75;
const SHORT_ARRAY: usize = 256 << 10;

pub struct Encoder {
    cpu: Cpu,
    level: Level,
    has_preset: bool,
    chunks: lz77::Encoder,
    /// Most small blocks never need these.
    rewriter: Option<Box<Rewriter>>,
}

struct Rewriter {
    cpu: Cpu,
    level: Level,
    trial: Trial,
    columns: columns::Encoder,
    scratch: filter::Scratch,
    /// What goes on to LZ77.
    text: Buffer,
    segments: Vec<Segment>,
    /// Whether the block may be smaller without any rewrite.
    is_in_doubt: bool,
}

impl Encoder {
    pub fn new(cpu: Cpu, level: Level, preset: Option<Arc<Preset>>) -> Self {
        Self {
            cpu,
            level,
            has_preset: preset.is_some(),
            chunks: lz77::Encoder::new(cpu, preset),
            rewriter: None,
        }
    }

    /// Whether the next blocks may use a second thread. That does not change their payloads.
    pub fn set_spare_thread(&mut self, has_spare_thread: bool) {
        self.level.search.has_spare_thread = has_spare_thread;
    }

    /// Appends the payload for `content`, and returns the stages that it has.
    pub fn encode(&mut self, content: &[u8], out: &mut Buffer) -> Stages {
        let (cpu, level, start) = (self.cpu, self.level, out.len());
        let plain = Stages {
            dictionary: self.has_preset,
            ..Stages::default()
        };
        let mut encode = |text: &[u8], segments: &[Segment], out: &mut Buffer| {
            self.chunks.encode(
                text,
                level.search_for(text.len(), !self.has_preset),
                level.effort,
                segments,
                out,
            )
        };
        if level.filter_step.is_none() || content.len() < LEAST_RUN {
            encode(content, &[], out);
            return plain;
        }
        let rewriter = self
            .rewriter
            .get_or_insert_with(|| Box::new(Rewriter::new(cpu, level)));
        let stages = Stages {
            dictionary: self.has_preset,
            ..rewriter.rewrite(content, out)
        };
        if stages != plain {
            encode(&rewriter.text, &rewriter.segments, out);
            // Trials know nothing of what a preset saves.
            if !(rewriter.is_in_doubt || self.has_preset && content.len() < 1 << 20) {
                return stages;
            }
        }
        let end = out.len();
        encode(content, &[], out);
        if end > start && end - start < out.len() - end {
            out.set_len(end);
            return stages;
        }
        if end > start {
            out.copy_within(end.., start);
            out.set_len(out.len() - (end - start));
        }
        plain
    }
}

impl Rewriter {
    fn new(cpu: Cpu, level: Level) -> Self {
        Self {
            cpu,
            level,
            trial: Trial::new(cpu, level),
            columns: columns::Encoder::new(cpu),
            scratch: filter::Scratch::default(),
            text: Buffer::default(),
            segments: Vec::new(),
            is_in_doubt: false,
        }
    }

    /// Writes the lists of the stages that are of use. If there are any, the text is ready.
    fn rewrite(&mut self, content: &[u8], out: &mut Buffer) -> Stages {
        self.is_in_doubt = false;
        self.text.clear();
        self.segments.clear();
        let regions = self.make_row_groups(content);
        let row_groups_len = self.text.len();
        let rest_len = columns::text_len(&regions, content.len()) - row_groups_len;
        if !regions.is_empty() {
            columns::write_list(&regions, out);
            self.text.reserve(rest_len);
            self.text.advance(rest_len);
            self.text.copy_within(..row_groups_len, rest_len);
            let mut at = 0;
            for gap in columns::gaps(&regions, content.len()) {
                self.text[at..at + gap.len()].copy_from_slice(&content[gap.clone()]);
                at += gap.len();
            }
            self.segments
                .iter_mut()
                .for_each(|segment| segment.start += rest_len);
        }
        let filters = self.choose_filters((regions.is_empty()).then_some(content), rest_len);
        if !filters.is_empty() {
            filter::write_list(&filters, out);
            if regions.is_empty() {
                self.text.reserve(content.len() + SLACK);
                self.text.extend_from_slice(content);
            }
            for region in &filters {
                region.convert::<false>(self.cpu, &mut self.text, &mut self.scratch);
            }
            self.segments
                .splice(..0, filters.iter().flat_map(filter::FilterRegion::segments));
        }
        self.trial
            .judge_match_policies(&self.text, &mut self.segments);
        Stages {
            columns: !regions.is_empty(),
            filters: !filters.is_empty(),
            ..Stages::default()
        }
    }

    fn make_row_groups(&mut self, content: &[u8]) -> Vec<columns::ColumnRegion> {
        let Some(care) = self.level.columns else {
            return Vec::new();
        };
        let (mut regions, mut repeats) = (Vec::new(), None);
        let mut wariness = Wariness::new(self.level.is_hasty());
        // A sample of few rows pays for as many templates and tables as the whole run does.
        let most_ratio = if self.level.is_hasty() { 1.05 } else { 1.3 };
        for Run { dialect, mut range } in columns::find_runs(self.cpu, content) {
            if range.len() < LEAST_RUN {
                continue;
            }
            let judged = wariness.attempt(range.len(), || {
                let others = [Dialect::Log]
                    .into_iter()
                    .filter(|&other| care.tries_others && other != dialect);
                let ratios = std::iter::once(dialect).chain(others).map(|dialect| {
                    (
                        self.trial
                            .of_columns(&mut self.columns, content, dialect, &range),
                        dialect,
                    )
                });
                let (ratio, dialect) = ratios
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .filter(|best| best.0 < most_ratio)?;
                let repeats = repeats.get_or_insert_with(|| Repeats::find(content, &self.level));
                let is_in_doubt = ratio > SURE_RATIO * (1.0 - repeats.share(&range));
                // A doubtful gain on a small part is not worth encoding the block twice.
                (!is_in_doubt || 4 * range.len() > content.len()).then_some((dialect, is_in_doubt))
            });
            let Some((dialect, is_in_doubt)) = judged else {
                continue;
            };
            self.is_in_doubt |= is_in_doubt;
            // The row groups and the rest are together no longer than the content.
            self.text
                .reserve((content.len() + SLACK).saturating_sub(self.text.len()));
            while range.len() >= LEAST_RUN / 2 && regions.len() < columns::MAX_REGIONS {
                let (len, segments) = (self.text.len(), self.segments.len());
                let out = Output {
                    text: &mut self.text,
                    segments: &mut self.segments,
                };
                let region = self
                    .columns
                    .encode(content, dialect, range.clone(), care, out);
                range.start = if region.range.is_empty() {
                    range.end
                } else {
                    region.range.end
                };
                if (1..=region.range.len()).contains(&region.row_group_len()) {
                    regions.push(region);
                } else {
                    self.text.set_len(len);
                    self.segments.truncate(segments);
                }
            }
        }
        regions
    }

    /// For the first `len` bytes of the text, or for `content` if that has not been copied there.
    fn choose_filters(&mut self, content: Option<&[u8]>, len: usize) -> Vec<filter::FilterRegion> {
        let text = content.unwrap_or_else(|| &self.text[..len]);
        let step = self.level.filter_step.expect("the level has filters");
        let mut judge = ArrayJudge {
            text,
            level: &self.level,
            trial: &mut self.trial,
            scratch: &mut self.scratch,
            repeats: OnceCell::new(),
            is_in_doubt: false,
        };
        let wariness = Wariness::new(self.level.is_hasty());
        let mut regions = filter::choose(self.cpu, text, step, wariness, &mut judge);
        regions.retain(|it| {
            matches!(it.filter, Filter::Array(_))
                || CODE_RATIO < 1.0 - judge.repeated_share(it) / 2.0
        });
        self.is_in_doubt |= judge.is_in_doubt;
        regions
    }
}

struct ArrayJudge<'a> {
    text: &'a [u8],
    level: &'a Level,
    trial: &'a mut Trial,
    scratch: &'a mut filter::Scratch,
    repeats: OnceCell<Repeats>,
    is_in_doubt: bool,
}

impl ArrayJudge<'_> {
    fn repeated_share(&self, region: &filter::FilterRegion) -> f32 {
        let repeats = self
            .repeats
            .get_or_init(|| Repeats::find(self.text, self.level));
        repeats.share(&region.range)
    }
}

impl filter::Judge for ArrayJudge<'_> {
    fn may_pay(&mut self, array: &[u8], record_len: usize) -> bool {
        self.trial.of_steps(array, record_len) < HOPELESS_STEPS
    }

    fn pays(&mut self, region: &filter::FilterRegion) -> bool {
        let ratio = self.trial.of_filter(self.text, region, self.scratch);
        // A short array among other data that repeats in long pieces does so in short ones too, which no test sees.
        let is_short = region.range.len() < SHORT_ARRAY.min(self.text.len() / 4);
        let caution = if is_short { 2.0 } else { 1.0 };
        let pays = ratio < SURE_RATIO
            && ratio < SURE_RATIO * (1.0 - caution * self.repeated_share(region));
        if let (true, Filter::Array(layout)) = (pays, &region.filter) {
            let share = share_of_rare_words(&self.text[region.range.clone()], layout.record_len());
            self.is_in_doubt |= ratio > 1.0 - WORD_SAVING * share;
        }
        pays
    }
}
