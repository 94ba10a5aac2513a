//! Runs that are signalled, or whose disk is full.

use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::{BINARY, Finished, Folder};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A process that is killed if the test ends first.
pub(crate) struct Running(Option<Child>);

impl Folder {
    pub(crate) fn start(&self, line: &str) -> Running {
        Running::start(self.command(line))
    }

    /// Returns once the file exists and differs from `old`.
    #[track_caller]
    pub(crate) fn wait_for_change(&self, name: &str, old: &[u8]) {
        let start = Instant::now();
        while !std::fs::read(self.path(name)).is_ok_and(|new| new != old) {
            assert!(start.elapsed() < PATIENCE, "{name} did not change");
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// Runs a command that can create files but cannot put a byte in them.
    pub(crate) fn run_on_full_disk(&self, line: &str) -> Finished {
        let script = format!("ulimit -f 0; exec \"$0\" {line}");
        self.program("sh").args(["-c", &script, BINARY]).output().unwrap().into()
    }
}

impl Running {
    pub(crate) fn start(mut command: Command) -> Self {
        Self(Some(command.spawn().unwrap()))
    }

    /// Sends a signal such as `INT`.
    pub(crate) fn send(&self, name: &str) {
        let script = format!("kill -{name} {}", self.0.as_ref().unwrap().id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    /// Sends a signal, and waits for the process to end.
    pub(crate) fn signal(mut self, name: &str) -> Finished {
        self.send(name);
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}
