//! Proposes BCJ (branch, call, jump) filters for x86 and ARM64 machine code.

use super::probing::probe_windows;
use super::tuning::{BCJ_RATIO, BCJ_REPEAT_PENALTY, MIN_FILTER_WINDOW};
use super::{Candidate, Detector, Estimate, Rewrite, Workspace};
use crate::codec::stages::filter::{Filter, arm64, x86};
use crate::platform::widest_hot_loop;
use std::ops::Range;

/// The start of a region of ARM64 code from which its page boundaries are inferred.
const PHASE_SAMPLE: usize = 128 << 10;

pub struct Bcj;

#[derive(Clone, Copy, PartialEq)]
pub enum Architecture {
    X86,
    /// `skip` bytes come before the first instruction.
    Arm64 {
        skip: usize,
    },
}

impl Detector for Bcj {
    type Hint = Architecture;

    fn detect(workspace: &Workspace, bytes: &[u8]) -> Vec<(Range<usize>, Architecture)> {
        let window_len = workspace.effort.filter_window;
        probe_windows(bytes, window_len, MIN_FILTER_WINDOW, |window| {
            widest_hot_loop!(workspace.cpu, |cpu| match x86::is_code(cpu, window) {
                true => Some(Architecture::X86),
                false => arm64::alignment(window).map(|skip| Architecture::Arm64 { skip }),
            })
        })
    }

    fn propose(
        _: &mut Workspace,
        content: &[u8],
        mut range: Range<usize>,
        architecture: Architecture,
    ) -> Candidate {
        let filter = match architecture {
            Architecture::X86 if x86::is_64_bit(&content[range.clone()]) => Filter::X86_64,
            Architecture::X86 => Filter::X86,
            Architecture::Arm64 { skip } => {
                range.start += skip;
                let sample = &content[range.start..][..range.len().min(PHASE_SAMPLE)];
                let phase = arm64::page_phase(sample, range.start);
                Filter::Arm64 { phase }
            }
        };
        Candidate {
            range,
            rewrite: Rewrite::Filter(filter),
            estimate: Estimate {
                ratio: BCJ_RATIO,
                best_case: None,
                repeat_penalty: BCJ_REPEAT_PENALTY,
            },
        }
    }
}
