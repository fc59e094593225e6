//! Carries out the accepted candidates, and builds the text that goes on to LZ77.
//!
//! That text is the bytes outside all column regions, with their filters applied, followed by the
//! row groups. Values that are made of parts go through the columns transform a second time.

use super::decision::Decision;
use super::packing::pack_values;
use super::parts::split_values;
use super::workspace::Workspace;
use crate::codec::SLACK;
use crate::codec::matching::Segment;
use crate::codec::stages::columns::{self, ColumnRegion, Output};
use crate::codec::stages::filter::FilterRegion;
use crate::codec::stages::levels::{Level, TransformEffort};
use crate::codec::stages::list::{Transform, max_output_len, max_text_len};
use crate::platform::Cpu;

pub struct Rewriter {
    workspace: Workspace,
    /// Only the row groups, until the rest of the text is put before them.
    out: Output,
}

/// A block after its transforms.
pub struct Rewritten<'a> {
    pub text: &'a [u8],
    pub segments: &'a [Segment],
    pub row_groups_start: usize,
    /// See [`Decision::clear_gain_below`].
    pub clear_gain_below: Option<usize>,
}

impl Rewriter {
    pub fn new(cpu: Cpu, level: Level, effort: TransformEffort) -> Self {
        Self {
            workspace: Workspace::new(cpu, level, effort),
            out: Output::default(),
        }
    }

    /// Chooses and applies the transforms, and appends them to the list. `None` if none pays.
    pub fn rewrite(&mut self, content: &[u8], list: &mut Vec<Transform>) -> Option<Rewritten<'_>> {
        let mut decision = Decision::new(content, &mut self.workspace);
        decision.run_detectors();
        let (clear_gain_below, accepted) = (decision.clear_gain_below(), decision.accepted);
        if accepted.is_empty() {
            return None;
        }
        self.out.clear();
        self.out.text.reserve(max_output_len(content.len()) + SLACK);
        let (columns, mut filters) = self.workspace.apply(content, accepted, &mut self.out);
        let gaps_len: usize = columns::gaps(&columns, content.len())
            .map(|gap| gap.len())
            .sum();
        if gaps_len + self.out.text.len() > max_output_len(content.len()) {
            return None;
        }
        let mut parts = split_values(&mut self.workspace, &mut self.out);
        let longest = gaps_len + self.out.text.len();
        let mut packed = pack_values(&mut self.workspace, &mut self.out);
        if longest > max_output_len(content.len())
            || gaps_len + self.out.text.len() > max_text_len(content.len())
        {
            return None;
        }
        self.prepend_gaps(content, gaps_len, &columns, &mut filters);
        for range in (parts.iter_mut().map(|it| &mut it.range))
            .chain(packed.iter_mut().map(|it| &mut it.range))
        {
            *range = gaps_len + range.start..gaps_len + range.end;
        }
        let passes = [columns, parts].into_iter().filter(|it| !it.is_empty());
        list.extend(passes.map(Transform::Columns));
        list.extend((!packed.is_empty()).then_some(Transform::Packing(packed)));
        list.extend((!filters.is_empty()).then_some(Transform::Filters(filters)));
        let Output { text, segments, .. } = &mut self.out;
        (self.workspace.compressor).choose_match_policies(text, segments);
        Some(Rewritten {
            text,
            segments,
            row_groups_start: gaps_len,
            clear_gain_below,
        })
    }

    /// Puts the bytes outside the `columns` before the row groups, and applies the `filters` to
    /// them.
    fn prepend_gaps(
        &mut self,
        content: &[u8],
        gaps_len: usize,
        columns: &[ColumnRegion],
        filters: &mut [FilterRegion],
    ) {
        let (Output { text, segments, .. }, workspace) = (&mut self.out, &mut self.workspace);
        let row_groups_len = text.len();
        text.advance(gaps_len);
        text.copy_within(..row_groups_len, gaps_len);
        segments.iter_mut().for_each(|it| it.start += gaps_len);
        let (mut at, mut pending) = (0, filters.iter_mut().peekable());
        for gap in columns::gaps(columns, content.len()) {
            text[at..at + gap.len()].copy_from_slice(&content[gap.clone()]);
            while let Some(region) = pending.next_if(|it| it.range.start < gap.end) {
                region.move_back(gap.start - at);
                region.convert::<false>(workspace.cpu, text, &mut workspace.filter_scratch);
            }
            at += gap.len();
        }
        segments.splice(..0, filters.iter().flat_map(FilterRegion::segments));
    }
}
