//! `--train`.

use super::coding;
use super::console::{Console, Verbosity};
use super::files::walk::{self, Operand};
use super::files::{Inherited, InputFate, Overwrite, Reader, Sink, Source};
use super::options::{Destination, Options, Training};
use crate::cli::streams::Blocking;
use crate::codec::training::{MIN_SAMPLES, Samples};
use crate::format::lzc::Dictionary;
use anyhow::{Context, Result};
use indicatif::HumanBytes;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::ExitCode;

pub fn run(options: &Options, training: Training) -> Result<ExitCode> {
    let console = &Console::new(false, None);
    // The inputs are listed first, so that the output's temporary file is not among them.
    let operands: Vec<Operand> = walk::expand(
        options.files.iter().cloned(),
        options.recursive,
        |_, is_file| is_file,
    );
    let sink = match &options.destination {
        Destination::Path(target) => {
            Sink::named(target, None, Overwrite::new(options.force, console))?
        }
        _ => Sink::stdout()?,
    };
    coding::refuse_terminal_output(&sink, options.force)?;
    let (mut samples, mut origins) = (Samples::default(), Vec::new());
    for operand in &operands {
        let source = Source::open(operand)?;
        sink.refuse_input(&source.origin)?;
        read_samples(
            Reader::new(&source, console),
            training.by_lines,
            &mut samples,
        )
        .with_context(|| operand.name())?;
        origins.push(source.origin);
    }
    let dictionary = Dictionary::train(&samples, training.size)?;
    let remark = match samples.sparseness() {
        _ if samples.count() < MIN_SAMPLES => Some(format!(
            "{} sample(s) are too few to train on, so the dictionary is simply their content; \
             give a hundred or more, or --lines if each line is one",
            samples.count()
        )),
        1 => None,
        sparseness => Some(format!(
            "the samples are more than training needs; drew one in {sparseness}, {}",
            HumanBytes(samples.bytes() as u64)
        )),
    };
    let summary = format!(
        "{} from {} samples of {} in all",
        HumanBytes(dictionary.len() as u64),
        samples.count(),
        HumanBytes(samples.bytes() as u64)
    );
    let lines = [
        remark,
        (options.verbosity == Verbosity::Verbose).then_some(summary),
    ];
    sink.begin(&origins[0])?;
    Blocking(&sink.file)
        .write_all(&dictionary)
        .with_context(|| format!("{}: cannot write", sink.name))?;
    let name = sink.name.clone();
    // It holds parts of every sample, so it gets no permission that one of them lacks.
    sink.commit(
        Inherited {
            inputs: &origins.iter().collect::<Vec<_>>(),
            modified: None,
        },
        InputFate::Kept,
    )?;
    for line in lines
        .into_iter()
        .flatten()
        .filter(|_| options.verbosity != Verbosity::Quiet)
    {
        console.say(&format!("lzc: {name}: {line}"));
    }
    Ok(ExitCode::SUCCESS)
}

fn read_samples(reader: Reader, by_lines: bool, samples: &mut Samples) -> io::Result<()> {
    let (mut reader, mut sample) = (BufReader::new(reader), Vec::new());
    loop {
        sample.clear();
        let mut rest = (&mut reader).take(Samples::LONGEST as u64);
        if 0 == if by_lines {
            rest.read_until(b'\n', &mut sample)
        } else {
            rest.read_to_end(&mut sample)
        }? {
            return Ok(());
        }
        samples.push(&sample);
    }
}
