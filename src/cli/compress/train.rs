//! `--train`.

use super::coding;
use super::console::{Console, Verbosity};
use super::files::walk;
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
    let paths = options.files.iter().cloned();
    let operands = walk::expand(paths, options.recursive, |_, is_file| is_file);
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
        let reader = Reader::new(&source, console);
        read_samples(reader, training.by_lines, &mut samples).with_context(|| operand.name())?;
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
    sink.begin(&origins[0])?;
    Blocking(&sink.file)
        .write_all(&dictionary)
        .with_context(|| format!("{}: cannot write", sink.name))?;
    let name = sink.name.clone();
    // It holds parts of every sample, so it gets no permission that one of them lacks.
    let (inputs, modified) = (&Vec::from_iter(&origins), None);
    sink.commit(Inherited { inputs, modified }, InputFate::Kept)?;
    if let Some(remark) = remark
        && options.verbosity != Verbosity::Quiet
    {
        console.say(&format!("lzc: {name}: {remark}"));
    }
    if options.verbosity == Verbosity::Verbose {
        console.say(&format!("lzc: {name}: {summary}"));
    }
    Ok(ExitCode::SUCCESS)
}

fn read_samples(reader: Reader, by_lines: bool, samples: &mut Samples) -> io::Result<()> {
    let (mut reader, mut sample) = (BufReader::new(reader), Vec::new());
    loop {
        sample.clear();
        let mut rest = (&mut reader).take(Samples::LONGEST as u64);
        match by_lines {
            true => rest.read_until(b'\n', &mut sample)?,
            false => rest.read_to_end(&mut sample)?,
        };
        if sample.is_empty() {
            return Ok(());
        }
        samples.push(&sample);
    }
}
