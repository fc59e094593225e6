use lzc::internals::textbook::Symbol;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use tempfile::TempDir;

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        str::from_utf8(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    /// One field of every row of `complexity`.
    #[track_caller]
    pub fn column(&self, field: &str) -> Value {
        let report = self.json();
        let rows = report["results"].as_array().unwrap().iter();
        rows.map(|row| row[field].clone()).collect()
    }

    /// Asserts that each row of `complexity` has the measures of the text in its place.
    #[track_caller]
    pub fn assert_measures(&self, texts: &[&str]) {
        let fasta: String = texts.iter().map(|text| format!(">\n{text}\n")).collect();
        let as_letter = |digit: char| {
            digit
                .to_digit(10)
                .map_or(digit, |digit| char::from(b'a' + digit as u8))
        };
        let expected = run(
            "complexity --json --fasta",
            String::from_iter(fasta.chars().map(as_letter)),
        );
        for field in ["length", "distinct", "complexity", "normalized"] {
            assert_eq!(self.column(field), expected.column(field), "{field}");
        }
    }

    /// Asserts that the JSON counts just these omissions, and that stderr tells of each.
    #[track_caller]
    pub fn assert_left_out(&self, expected: &[(&str, u64)]) {
        let report = self.json();
        let mut found = Vec::new();
        for omission in report["left_out"].as_array().unwrap() {
            assert!(self.stderr.contains(omission["message"].as_str().unwrap()));
            found.push((
                omission["what"].as_str().unwrap(),
                omission["count"].as_u64().unwrap(),
            ));
        }
        assert_eq!(found, expected);
    }

    #[track_caller]
    pub fn assert_refused(&self, code: i32, cause: &str) {
        assert_eq!(self.code, Some(code), "{cause}: {}", self.stderr);
        assert!(self.stderr.contains(cause), "{cause}: {}", self.stderr);
        assert!(self.stdout.is_empty());
        assert!(
            code != 1 || self.stderr.lines().count() == 1,
            "{}",
            self.stderr
        );
    }
}

/// Runs `lzc` with the words of `command` as arguments.
pub fn run(command: &str, stdin: impl AsRef<[u8]>) -> Outcome {
    Folder::with(&[]).run(command, stdin)
}

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, content) in files {
            std::fs::write(folder.path().join(name), content).unwrap();
        }
        Self(folder)
    }

    pub fn run(&self, command: &str, stdin: impl AsRef<[u8]>) -> Outcome {
        self.run_with(command.split(' '), stdin)
    }

    pub fn run_with<'a>(
        &self,
        args: impl IntoIterator<Item = &'a str>,
        stdin: impl AsRef<[u8]>,
    ) -> Outcome {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_lzc"));
        let output = command
            .current_dir(&self.0)
            .args(args)
            .write_stdin(stdin.as_ref())
            .output()
            .unwrap();
        Outcome {
            code: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

/// Asserts that `actual` has every field of `expected`, with numbers equal to nine places.
#[track_caller]
pub fn assert_holds(actual: &Value, expected: &Value) {
    assert!(
        holds(actual, expected),
        "{actual}\ndoes not hold\n{expected}"
    );
}

fn holds(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Number(a), Value::Number(b)) => close(a.as_f64().unwrap(), b.as_f64().unwrap()),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| holds(a, b))
        }
        (Value::Object(a), Value::Object(b)) => b
            .iter()
            .all(|(key, b)| a.get(key).is_some_and(|a| holds(a, b))),
        _ => actual == expected,
    }
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-9
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect()
}

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1976),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// An alphabet's size and a text over it, made of repeated words so that long phrases occur.
pub fn texts() -> impl Strategy<Value = (usize, Vec<Symbol>)> {
    prop::sample::select(vec![1, 2, 2, 3, 5, 300]).prop_flat_map(|size: usize| {
        let word = prop::collection::vec(0..size as Symbol, 1..6);
        let run = (word, 1..5usize).prop_map(|(word, times)| word.repeat(times));
        prop::collection::vec(run, 0..25).prop_map(move |runs| (size, runs.concat()))
    })
}
