//! The library's two ways in: as tests, and as the command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use clap::Parser;
use libtest_mimic::{Arguments, Completion, Trial};

use crate::case::Registry;
use crate::error::{Error, Result};
use crate::plan::{Claim, Plan};
use crate::record::ClaimRecord;
use crate::report::{self, terminal};
use crate::run::{Options, Run};
use crate::spec::discover;

/// The harness, with any methods of your own.
#[derive(Clone, Default)]
pub struct Suite {
    registry: Registry,
    allow_commands: bool,
}

impl Suite {
    /// The harness with the built-in methods.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets specs say `method: name`. It takes the place of a built-in method of that name.
    #[must_use]
    pub fn method(mut self, name: &str, method: impl gfem::Method + 'static) -> Self {
        self.registry.add(name, Arc::new(method));
        self
    }

    /// Lets the specs of [`Suite::test`] run programs.
    #[must_use]
    pub fn allow_commands(self) -> Self {
        Self { allow_commands: true, ..self }
    }

    /// Runs the `gfem-verify` command line. The first of `arguments` is the program's name.
    pub fn command_line(
        &self,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> ExitCode {
        exit_code(crate::cli::run(&self.registry, arguments.into_iter().map(Into::into).collect()))
    }

    /// Runs each claim in `specs`, a file or a folder, as a test, and writes a report under `target`.
    ///
    /// The process's arguments are read as libtest reads them. Claims tagged `slow` are ignored tests.
    /// `GFEM_VERIFY_SEED`, `GFEM_VERIFY_CASES` and the like stand in for the flags of `check`.
    pub fn test(&self, specs: impl AsRef<Path>) -> ExitCode {
        exit_code(self.run_trials(specs.as_ref(), &Arguments::from_args()))
    }

    fn run_trials(&self, specs: &Path, arguments: &Arguments) -> Result<bool> {
        let mut plan = Plan::new(&discover::documents(&[specs.to_owned()])?, &self.registry)?;
        let (run, results) = (Arc::new(OnceLock::new()), Arc::new(Mutex::new(Vec::new())));
        let trials: Vec<Trial> =
            plan.claims.iter().map(|claim| trial(claim, run.clone(), results.clone())).collect();
        // Only the selected claims are planned, so that a shared case measures nothing for the others.
        let mut is_selected = trials
            .iter()
            .map(|trial| !arguments.is_filtered_out(trial) && !arguments.is_ignored(trial));
        plan.claims.retain(|_| is_selected.next() == Some(true) && !arguments.list);
        let mut options = Options::try_parse_from(["test"]).map_err(|error| {
            Error::new(format!(
                "a GFEM_VERIFY_… variable has an {}",
                error.to_string().trim_start_matches("error: ").lines().next().unwrap_or_default()
            ))
        })?;
        options.allow_commands |= self.allow_commands;
        let planned = Run::new(plan, &options, None)?;
        let run = run.get_or_init(|| planned);

        let conclusion = libtest_mimic::run(arguments, trials);
        let mut results =
            std::mem::take(&mut *results.lock().unwrap_or_else(PoisonError::into_inner));
        if !results.is_empty() {
            results.sort_by_key(|(index, _)| *index);
            let record = run.record(results.into_iter().map(|(_, claim)| claim).collect());
            run.save_counterexamples(&record);
            // nextest runs each test in a process of its own.
            let alone = arguments.exact.then(|| report::anchor(&record.claims[0].name));
            let folder = report_folder().join(alone.unwrap_or_default());
            report::write(&record, &folder)?;
            eprintln!("report: {}", folder.join("index.html").display());
        }
        Ok(!conclusion.has_failed())
    }
}

fn trial(
    claim: &Claim,
    run: Arc<OnceLock<Run>>,
    results: Arc<Mutex<Vec<(usize, ClaimRecord)>>>,
) -> Trial {
    let name = claim.name.clone();
    let test = move || {
        let found = run
            .get()
            .and_then(|run| Some((run, run.claims.iter().position(|claim| claim.name == name)?)));
        let (run, index) = found.ok_or("the claim was not planned")?;
        let record = run.claim(index);
        let complaint = format!("{}\n{}", record.verdict, terminal::explanation(&record));
        let outcome = match (record.passed, record.fails()) {
            (true, _) => Ok(Completion::Completed),
            (false, false) => {
                Ok(Completion::ignored_with(format!("{}, not gating", record.verdict)))
            }
            (false, true) => Err(complaint.into()),
        };
        results.lock().unwrap_or_else(PoisonError::into_inner).push((index, record));
        outcome
    };
    Trial::ignorable_test(&claim.name, test).with_ignored_flag(claim.is_slow())
}

/// `target/gfem-verify/NAME` for the test executable `target/PROFILE/deps/NAME-HASH`.
fn report_folder() -> PathBuf {
    let program = std::env::current_exe().unwrap_or_default();
    let name = program.file_stem().unwrap_or_default().to_string_lossy();
    let is_in_target = program.parent().is_some_and(|folder| folder.ends_with("deps"));
    let target =
        program.ancestors().nth(if is_in_target { 3 } else { 1 }).unwrap_or(Path::new("target"));
    target.join("gfem-verify").join(name.rsplit_once('-').map_or(&*name, |(name, _)| name))
}

/// 0 if all passed, 1 if not, 2 for bad input or usage.
fn exit_code(result: Result<bool>) -> ExitCode {
    match result {
        Ok(has_passed) => ExitCode::from(u8::from(!has_passed)),
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
