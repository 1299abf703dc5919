//! Running a plan: each case once, each block of draws once, on as many threads as allowed.

mod options;
mod series;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
pub(crate) use options::{Options, gibibytes};
use rayon::prelude::*;
use series::Series;
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use crate::error::{Error, Result};
use crate::judge::judge;
use crate::lab::{self, Lab, memory};
use crate::plan::{Claim, Plan};
use crate::record::{self, ClaimRecord, Provenance, Record, Shard};
use crate::sweep::saved::{self, Saved};
use crate::sweep::{self, Block};
use crate::{files, text};

pub(crate) struct Run {
    pub claims: Vec<Claim>,
    saved: Vec<Vec<Saved>>,
    series: Series,
    lab: Lab,
    seed: u64,
    shard: Option<Shard>,
    provenance: Provenance,
    started: Instant,
}

enum Job {
    /// A case of some series.
    Case(usize),
    /// Draws of the claim with this index.
    Draws(usize, Range<u64>),
}

impl Run {
    /// Refuses what cannot be run. Solves nothing.
    pub fn new(plan: Plan, options: &Options, shard: Option<Shard>) -> Result<Self> {
        let Plan { mut claims, inputs } = plan;
        let lab = Lab::new(options.eigensolver, options.cache.as_deref(), options.memory)?;
        for claim in &mut claims {
            admit(claim, options, &lab)?;
            claim
                .for_all
                .iter_mut()
                .for_each(|for_all| for_all.cases = options.cases.unwrap_or(for_all.cases));
            claim.about.rerun = rerun_command(claim, options);
        }
        let program = format!("gfem-verify {}", env!("CARGO_PKG_VERSION"));
        let names: Vec<&String> = claims.iter().map(|claim| &claim.name).collect();
        let contents: Vec<&String> = inputs.values().collect();
        let provenance = Provenance {
            plan: files::digest(
                serde_json::json!([
                    program,
                    contents,
                    names,
                    options.seed,
                    options.cases,
                    lab.engine_name()
                ])
                .to_string(),
            ),
            program,
            eigensolver: lab.engine_name().into(),
            machine: machine(),
            seconds: 0.0,
            inputs,
        };
        let is_ours = |index: usize| takes(shard, index);
        Ok(Self {
            saved: claims.iter().map(saved::load).collect::<Result<_>>()?,
            series: Series::new(&claims, is_ours)?,
            claims,
            lab,
            seed: options.seed,
            shard,
            provenance,
            started: Instant::now(),
        })
    }

    pub fn plan_digest(&self) -> &str {
        &self.provenance.plan
    }

    /// The blocks of claim `index` that this shard runs.
    fn blocks(&self, index: usize) -> impl Iterator<Item = Range<u64>> + Send {
        let blocks = self.claims[index].for_all.iter().flat_map(sweep::blocks).enumerate();
        blocks.filter(move |(block, _)| takes(self.shard, index + block)).map(|(_, draws)| draws)
    }

    fn run_block(
        &self,
        index: usize,
        draws: Range<u64>,
        record: &Mutex<ClaimRecord>,
        tick: impl Fn(),
    ) {
        let claim = &self.claims[index];
        if let Some(for_all) = claim.for_all.as_ref().filter(|_| !lab::is_interrupted()) {
            let part = Block { claim, for_all, draws, seed: self.seed, saved: &self.saved[index] }
                .run(&self.lab, tick);
            record.lock().unwrap_or_else(PoisonError::into_inner).absorb(part);
        }
    }

    fn finish(&self, index: usize, record: Mutex<ClaimRecord>) -> ClaimRecord {
        let mut record = record.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.series.fill(index, &self.claims[index], &self.lab, &mut record);
        judge(&mut record);
        record
    }

    /// Runs one claim. Cases that other claims have measured are not measured again.
    pub fn claim(&self, index: usize) -> ClaimRecord {
        let record = Mutex::new(self.claims[index].empty_record());
        self.blocks(index)
            .par_bridge()
            .for_each(|draws| self.run_block(index, draws, &record, || {}));
        self.finish(index, record)
    }

    /// Runs every claim, with a progress bar on a terminal.
    pub fn all(&self, threads: Option<usize>) -> Result<Record> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
        let pool =
            pool.map_err(|error| Error::new(format!("cannot start the threads: {error}")))?;
        let mut jobs: Vec<Job> = self.series.largest_first().map(Job::Case).collect();
        jobs.extend(
            (0..self.claims.len())
                .flat_map(|index| self.blocks(index).map(move |draws| Job::Draws(index, draws))),
        );
        let size =
            |job: &Job| if let Job::Draws(_, draws) = job { draws.end - draws.start } else { 1 };
        let style = ProgressStyle::with_template(
            "{wide_bar} {human_pos}/{human_len} cases and draws, {elapsed}",
        );
        let progress = ProgressBar::new(jobs.iter().map(size).sum())
            .with_style(style.unwrap_or(ProgressStyle::default_bar()));
        let records: Vec<_> =
            self.claims.iter().map(|claim| Mutex::new(claim.empty_record())).collect();
        pool.install(|| {
            jobs.into_iter().par_bridge().for_each(|job| match job {
                Job::Case(slot) => {
                    self.series.measure(slot, &self.lab);
                    progress.inc(1);
                }
                Job::Draws(index, draws) => {
                    self.run_block(index, draws, &records[index], || progress.inc(1))
                }
            });
        });
        progress.finish_and_clear();
        Ok(self.record(
            records
                .into_iter()
                .enumerate()
                .map(|(index, record)| self.finish(index, record))
                .collect(),
        ))
    }

    pub fn record(&self, claims: Vec<ClaimRecord>) -> Record {
        let provenance =
            Provenance { seconds: self.started.elapsed().as_secs_f64(), ..self.provenance.clone() };
        let (seed, shard) = (self.seed, self.shard);
        Record {
            version: record::VERSION,
            seed,
            partial: lab::is_interrupted(),
            shard,
            provenance,
            claims,
        }
    }

    /// Saves the unexpected counterexamples of `record` beside their specs, and says so.
    pub fn save_counterexamples(&self, record: &Record) {
        for result in &record.claims {
            match self
                .claims
                .iter()
                .find(|claim| claim.name == result.name)
                .map(|claim| saved::store(claim, result))
            {
                Some(Ok(Some(path))) => {
                    eprintln!("saved a counterexample to {} in {}", result.name, path.display())
                }
                Some(Err(error)) => eprintln!(
                    "warning: the counterexample is only in the report: {}",
                    error.cause()
                ),
                _ => {}
            }
        }
    }
}

/// Whether `shard` runs the piece of work with this number.
fn takes(shard: Option<Shard>, number: usize) -> bool {
    shard.is_none_or(|shard| number as u64 % shard.count == shard.index - 1)
}

fn admit(claim: &Claim, options: &Options, lab: &Lab) -> Result<()> {
    let refuse = |cause: &str| {
        Error::new(format!(
            "{}: {} {cause}",
            claim.file().unwrap_or("built-in specs".into()),
            claim.name
        ))
    };
    if claim.runs_commands() && !options.allow_commands {
        return Err(refuse("runs a program; if you trust the spec, add --allow-commands"));
    }
    let setups = claim.extreme_setups().map_err(|fault| refuse(&fault.message))?;
    let needs = setups.iter().flatten().flat_map(|setup| claim.needs(setup));
    let peak = needs.map(|(case, names)| memory::estimate(case, names)).fold(0.0, f64::max);
    lab.budget.refusal(peak).map_or(Ok(()), |refusal| Err(refuse(&refusal)))
}

fn rerun_command(claim: &Claim, options: &Options) -> String {
    let mut words: Vec<String> = vec!["gfem-verify".into(), "check".into()];
    words.extend(claim.file());
    words.extend([
        "--filter".into(),
        claim.name.clone(),
        "--seed".into(),
        options.seed.to_string(),
    ]);
    words.extend(
        options.cases.filter(|_| claim.for_all.is_some()).map(|cases| format!("--cases={cases}")),
    );
    words.extend(options.eigensolver.map(|engine| format!("--eigensolver={}", engine.name())));
    words.extend(claim.is_slow().then(|| "--all".into()));
    words.extend(claim.runs_commands().then(|| "--allow-commands".into()));
    text::shell_line(words)
}

/// The kind of machine, without its name.
fn machine() -> String {
    let platform = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
    let wanted = RefreshKind::nothing()
        .with_memory(MemoryRefreshKind::everything())
        .with_cpu(CpuRefreshKind::nothing());
    let Ok(system) = System::new_with_specifics(wanted) else { return platform };
    let processor = system.cpus().first().map_or("", |cpu| cpu.brand().trim());
    let gib = system.total_memory() as f64 / f64::from(1 << 30);
    format!("{platform}, {processor}, {}, {gib:.0} GiB", text::counted(system.cpus().len(), "core"))
}
