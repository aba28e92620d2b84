//! Drives `murec` through a real terminal.

use std::process::Command;

use rexpect::session::{Options, PtySession, spawn_with_options};

use crate::support::{MUREC, Scratch, root};

const PATIENCE_MS: u64 = 30_000;

pub struct Terminal {
    pub session: PtySession,
    prompt: &'static str,
}

/// `murec` in the project's top folder, with its history kept in `home`.
fn command(home: &Scratch, arguments: &[&str]) -> Command {
    let mut command = Command::new(MUREC);
    command.current_dir(root()).args(arguments);
    command.env("TERM", "xterm").env("XDG_STATE_HOME", home.path("")).env_remove("NO_COLOR");
    command
}

fn spawn(command: Command) -> PtySession {
    spawn_with_options(command, Options { timeout_ms: Some(PATIENCE_MS), strip_ansi_escape_codes: false })
        .unwrap()
}

impl Terminal {
    /// Starts a command, and waits for its first prompt.
    pub fn start(home: &Scratch, arguments: &[&str], prompt: &'static str) -> Terminal {
        let mut terminal = Terminal { session: spawn(command(home, arguments)), prompt };
        terminal.expect(prompt);
        terminal
    }

    pub fn press(&mut self, keys: &str) {
        self.session.send(keys).unwrap();
        self.session.flush().unwrap();
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        self.session.exp_string(&text.replace('\n', "\r\n")).unwrap();
    }

    /// Types a line, and waits for `answer` and then the next prompt.
    #[track_caller]
    pub fn ask(&mut self, keys: &str, answer: &str) {
        self.press(&format!("{keys}\r"));
        self.expect("\n");
        self.expect(answer);
        self.expect(self.prompt);
    }

    /// Types a line whose command does not end, and stops it with Ctrl-C.
    pub fn interrupt(&mut self, keys: &str) {
        self.press(&format!("{keys}\r"));
        self.expect("\n");
        std::thread::sleep(std::time::Duration::from_millis(500));
        self.session.send_control('c').unwrap();
        self.expect("interrupted");
        self.expect(self.prompt);
    }

    pub fn quit(mut self) {
        self.session.send_control('d').unwrap();
        self.session.exp_eof().unwrap();
        let status = self.session.process.wait().unwrap();
        assert!(matches!(status, rexpect::process::wait::WaitStatus::Exited(_, 0)), "{status:?}");
    }
}

#[test]
fn colour_appears_only_on_a_terminal_without_no_color() {
    let home = Scratch::with(&[]);
    let wrong = || command(&home, &["eval", "f["]);
    let mut plain = wrong();
    plain.env("NO_COLOR", "1");
    assert!(spawn(wrong()).exp_eof().unwrap().contains('\x1b'));
    assert!(!spawn(plain).exp_eof().unwrap().contains('\x1b'));
    assert!(!wrong().output().unwrap().stderr.contains(&0x1b));
}
