//! Writes EDF, BDF and `.npy` files for tests, benchmarks and the fuzzer's seeds.
#![allow(dead_code)]

pub struct Signal {
    pub label: String,
    /// Samples in each record.
    pub samples: usize,
    pub physical: [i32; 2],
}

impl Signal {
    pub fn new(label: &str, samples: usize) -> Self {
        Self {
            label: label.to_owned(),
            samples,
            physical: [-200, 200],
        }
    }
}

/// For records of one second. `kind` is empty or like `EDF+C`; one that starts with `B` makes it BDF.
pub fn edf_header(kind: &str, records: i64, signals: &[Signal]) -> Vec<u8> {
    let (version, largest): (&[u8], _) = match kind.starts_with('B') {
        true => (b"\xFFBIOSEMI", (1 << 23) - 1),
        false => (b"0       ", (1 << 15) - 1),
    };
    let (length, count) = (256 * (1 + signals.len()), signals.len());
    let mut text = format!(
        "{:80}{:80}01.02.0304.05.06{length:<8}{kind:44}{records:<8}{:<8}{count:<4}",
        "X X X X", "Startdate X X X X", 1
    );
    let mut field = |width: usize, value: &dyn Fn(&Signal) -> String| {
        text.extend(
            signals
                .iter()
                .map(|signal| format!("{:width$}", value(signal))),
        );
    };
    field(16, &|signal| signal.label.clone());
    field(80, &|_| String::new());
    field(8, &|_| "uV".to_owned());
    field(8, &|signal| signal.physical[0].to_string());
    field(8, &|signal| signal.physical[1].to_string());
    field(8, &|_| (-largest - 1).to_string());
    field(8, &|_| largest.to_string());
    field(80, &|_| String::new());
    field(8, &|signal| signal.samples.to_string());
    field(32, &|_| String::new());
    [version, text.as_bytes()].concat()
}

/// `descr` and `shape` are Python's literals.
pub fn npy(descr: &str, fortran_order: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let text = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}");
    let text = format!("{text:117}\n");
    [
        b"\x93NUMPY\x01\0",
        &(text.len() as u16).to_le_bytes()[..],
        text.as_bytes(),
        data,
    ]
    .concat()
}
