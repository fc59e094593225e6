//! What changes when standard output is a terminal.

use crate::PROGRAM;
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};
use std::io::Read;
use std::process::Command;

const COLUMNS: u16 = 40;

fn on_terminal(arguments: &[&str], no_color: &str) -> String {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller)
        .and_then(|()| unlockpt(&controller))
        .unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let terminal = rustix::fs::open(&*name, flags, Mode::empty()).unwrap();
    let size = Winsize {
        ws_row: 24,
        ws_col: COLUMNS,
        ws_xpixel: 0,
        ws_ypixel: 0,
    };
    tcsetwinsize(&terminal, size).unwrap();
    let mut child = Command::new(PROGRAM)
        .args(arguments)
        .envs([("TERM", "xterm"), ("NO_COLOR", no_color)])
        .env_remove("COLUMNS")
        .stdout(terminal)
        .spawn()
        .unwrap();
    let mut shown = Vec::new();
    // Linux ends a terminal's output with an error rather than an end of file.
    let _ = std::fs::File::from(controller).read_to_end(&mut shown);
    assert!(child.wait().unwrap().success());
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_terminal_gets_colour_and_its_width_unless_no_color_is_set() {
    let arguments = ["parse", "--explain", "--text", "abracadabrarabarbar"];
    assert!(on_terminal(&arguments, "").contains("\x1b[36m"));
    let plain = on_terminal(&arguments, "1");
    assert!(!plain.contains('\x1b'));
    let widest = plain.lines().map(|row| row.chars().count()).max();
    assert_eq!(widest, Some(COLUMNS.into()));
}

#[test]
fn decoded_text_cannot_steer_a_terminal() {
    let shown = on_terminal(&["unparse", "--text", r#"(0,"\u001b") (0,c)"#], "");
    assert_eq!(shown.trim_end(), r"\x1bc");
}
