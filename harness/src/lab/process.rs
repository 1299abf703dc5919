//! Running a user's program under a time limit, in a process group of its own.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group};

use crate::files::MIB;
use crate::text::{printable, show};

const MAX_OUTPUT: u64 = 256 * MIB;

/// Runs `command` with both of its outputs going to `log`. Afterwards no process of its group is
/// left. The error says how it ended; an interrupt ends it too.
pub(super) fn run(mut command: Command, log: &Path, seconds: f64) -> Result<(), String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let mut start = || {
        let output = File::create(log)?;
        command
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(output)
            .process_group(0)
            .spawn()
    };
    let mut child = start().map_err(|error| format!("cannot run `{program}`: {error}"))?;
    let started = Instant::now();
    let ending = loop {
        match child.try_wait() {
            Ok(Some(status)) if status.success() => break Ok(()),
            Ok(Some(status)) => break Err(format!("the program failed ({status})")),
            Err(error) => break Err(format!("cannot wait for the program: {error}")),
            Ok(None) if started.elapsed().as_secs_f64() > seconds => {
                break Err(format!(
                    "the program timed out after {} s and was killed",
                    show(seconds)
                ));
            }
            Ok(None) if log.metadata().is_ok_and(|log| log.len() > MAX_OUTPUT) => {
                break Err(format!(
                    "the program printed more than the limit of {} MiB and was killed",
                    MAX_OUTPUT / MIB
                ));
            }
            Ok(None) if super::is_interrupted() => break Err("the run was interrupted".into()),
            Ok(None) => std::thread::sleep(
                (started.elapsed() / 10).clamp(Duration::from_millis(1), Duration::from_millis(20)),
            ),
        }
    };
    // These fail only when nothing is left to kill or to wait for.
    let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
    let _ = child.kill();
    let _ = child.wait();
    ending
}

/// The last lines of `log`.
pub(super) fn tail(log: &Path) -> String {
    let mut bytes = Vec::new();
    let read = |mut file: File| {
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(2000)))?;
        file.take(2000).read_to_end(&mut bytes)
    };
    let _ = File::open(log).and_then(read);
    let text = printable(&String::from_utf8_lossy(&bytes).replace('\r', ""));
    let lines: Vec<&str> = text.trim_end().lines().collect();
    lines[lines.len().saturating_sub(15)..].join("\n")
}
