//! Running the shards of a check as a Slurm job array.
//!
//! A task counts as done only when its record is there, whole and of this plan. So no accounting
//! database is needed, and no state that Slurm reports can turn a lost task into a pass.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::record::{Record, Shard};
use crate::text::shell_line;
use crate::{files, lab};

const ATTEMPTS: usize = 3;

/// How long the controller may stay out of reach.
const PATIENCE: Duration = Duration::from_secs(300);

pub(super) struct Slurm<'a> {
    pub tasks: u64,
    /// For sbatch.
    pub options: &'a [String],
    /// For `check` in each task.
    pub arguments: Vec<OsString>,
    pub plan: &'a str,
}

impl Slurm<'_> {
    /// Runs all tasks in a new folder within `out`, and returns their folders.
    pub fn run(&self, out: &Path) -> Result<Vec<PathBuf>> {
        let folder = (1..)
            .map(|run| out.join(format!("slurm-{run}")))
            .find(|folder| !folder.exists())
            .unwrap_or_default();
        let script = folder.join("task.sh");
        files::write(&script, self.script(&folder)?)?;
        let task_folder = |task: u64| folder.join(task.to_string());
        let mut open: Vec<u64> = (1..=self.tasks).collect();
        for attempt in 1..=ATTEMPTS {
            let tasks = open.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
            let job = self.submit(&script, &folder, &tasks)?;
            eprintln!(
                "submitted Slurm job {job} with tasks {tasks} (attempt {attempt} of {ATTEMPTS})"
            );
            wait(&job).map_err(|cause| {
                Error::new(format!("{cause}; finished shards are in {}", folder.display()))
            })?;
            // A shared file system may show a new file a little late.
            for pause in [0, 1, 3] {
                std::thread::sleep(Duration::from_secs(if open.is_empty() { 0 } else { pause }));
                open.retain(|&task| !self.is_done(task, &task_folder(task)));
            }
            if open.is_empty() {
                return Ok((1..=self.tasks).map(task_folder).collect());
            }
        }
        Err(Error::new(format!(
            "Slurm tasks {open:?} failed {ATTEMPTS} times; their logs and the finished shards are in {}",
            folder.display()
        )))
    }

    fn script(&self, folder: &Path) -> Result<String> {
        let cannot = |error: std::io::Error| {
            Error::new(format!("cannot tell the tasks what to run: {error}"))
        };
        let quoted =
            |words: &[OsString]| shell_line(words.iter().map(|word| word.to_string_lossy()));
        let [here, program] =
            [std::env::current_dir().map_err(cannot)?, std::env::current_exe().map_err(cannot)?];
        let [here, program, folder] =
            [here, program, folder.to_owned()].map(|path| quoted(&[path.into()]));
        let (task, tasks, rest) = ("\"$SLURM_ARRAY_TASK_ID\"", self.tasks, quoted(&self.arguments));
        Ok(format!(
            "#!/bin/sh\ncd {here} || exit 2\nexec {program} check --shard={task}/{tasks} --out={folder}/{task} {rest}\n"
        ))
    }

    /// The user's options may replace the name and the log, but not the array.
    fn submit(&self, script: &Path, folder: &Path, tasks: &str) -> Result<String> {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        // sbatch reads % in a log's name as a pattern.
        let log = format!(
            "--output={}/%A_%a.log",
            absolute(folder).display().to_string().replace('%', "%%")
        );
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--job-name=gfem-verify", &log]).args(self.options);
        let reply =
            output(sbatch.args(["--parsable", &format!("--array={tasks}")]).arg(absolute(script)))
                .map_err(Error::new)?;
        // The reply is `ID` or `ID;CLUSTER`.
        let job = reply.lines().last().unwrap_or_default().trim();
        let is_job = job.starts_with(|c: char| c.is_ascii_digit());
        if is_job {
            Ok(job.to_owned())
        } else {
            Err(Error::new(format!("sbatch gave no job number: {reply}")))
        }
    }

    fn is_done(&self, task: u64, folder: &Path) -> bool {
        let shard = Some(Shard { index: task, count: self.tasks });
        Record::read(&folder.join("results.json")).is_ok_and(|record| {
            !record.partial && record.shard == shard && record.provenance.plan == self.plan
        })
    }
}

/// Waits until the queue no longer lists `job`. An interrupt cancels it.
fn wait(job: &str) -> Result<(), String> {
    let (id, cluster) = job
        .split_once(';')
        .map_or((job, None), |(id, cluster)| (id, Some(format!("--clusters={cluster}"))));
    let (started, mut last_answer) = (Instant::now(), Instant::now());
    loop {
        // Asking less often as time passes spares the controller.
        let next = Instant::now()
            + (started.elapsed() / 10).clamp(Duration::from_secs(1), Duration::from_secs(30));
        while Instant::now() < next && !lab::is_interrupted() {
            std::thread::sleep(Duration::from_millis(100));
        }
        if lab::is_interrupted() {
            output(Command::new("scancel").args(&cluster).arg(id))?;
            return Err(format!("interrupted, and cancelled job {id}"));
        }
        // SQUEUE_… variables could hide a job that still runs.
        let mut squeue = Command::new("squeue");
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_"))
        {
            squeue.env_remove(name);
        }
        match output(squeue.args(&cluster).args([
            "--noheader",
            "--format=%F",
            &format!("--jobs={id}"),
        ])) {
            Ok(listing) if listing.lines().any(|line| line.trim() == id) => {
                last_answer = Instant::now()
            }
            Ok(_) => return Ok(()),
            // The controller forgets a job some minutes after its end.
            Err(complaint) if complaint.contains("Invalid job id") => return Ok(()),
            Err(complaint) if last_answer.elapsed() > PATIENCE => return Err(complaint),
            Err(_) => {}
        }
    }
}

fn output(command: &mut Command) -> Result<String, String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .map_err(|error| format!("cannot run `{program}`, which --slurm needs: {error}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => {
            Err(format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim()))
        }
    }
}
