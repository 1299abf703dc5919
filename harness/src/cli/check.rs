//! `gfem-verify check`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::value_parser;

use super::slurm::Slurm;
use crate::case::Registry;
use crate::error::Result;
use crate::plan::Selection;
use crate::record::Shard;
use crate::run::{Options, Run};
use crate::{files, lab};

const MAX_SHARDS: u64 = 1000;

#[derive(clap::Args)]
pub(super) struct Check {
    /// Spec files or folders [default: ./specs if it exists, else the built-in claims]
    paths: Vec<PathBuf>,
    /// The folder for the record and the reports
    #[arg(long, value_name = "DIR", default_value = "reports/latest")]
    out: PathBuf,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    options: Options,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Run part I of N, with I from 1; `report` merges the parts
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Run as a Slurm job array of N shards, wait, and merge
    #[arg(long, value_name = "N", conflicts_with = "shard", value_parser = value_parser!(u64).range(1..=MAX_SHARDS))]
    slurm: Option<u64>,
    /// An option for sbatch, as in --sbatch=--time=30 (may be repeated)
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

fn shard(text: &str) -> Result<Shard, String> {
    let shard = text.split_once('/').and_then(|(index, count)| {
        Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? })
    });
    let is_valid =
        |shard: &Shard| (1..=shard.count).contains(&shard.index) && shard.count <= MAX_SHARDS;
    shard.filter(is_valid).ok_or(format!("expected I/N with 1 ≤ I ≤ N ≤ {MAX_SHARDS}, such as 2/4"))
}

impl Check {
    pub fn run(&self, registry: &Registry) -> Result<bool> {
        let plan = super::selected(&self.paths, &self.selection, registry)?;
        let mut options = self.options.clone();
        // Each task knows the memory of its own node; that of the login node says nothing.
        options.memory = options.memory.or(self.slurm.map(|_| f64::INFINITY));
        let run = Run::new(plan, &options, self.shard)?;
        files::require_writable(&self.out)?;
        lab::catch_interrupts();
        let record = match self.slurm {
            Some(tasks) => {
                let slurm = Slurm {
                    tasks,
                    options: &self.sbatch,
                    arguments: self.task_arguments(),
                    plan: run.plan_digest(),
                };
                super::merged(&slurm.run(&self.out)?)?
            }
            None => run.all(self.jobs.map(usize::from))?,
        };
        let has_passed = super::publish(&record, &self.out);
        // A shard must not change what its siblings read.
        if self.shard.is_none() {
            run.save_counterexamples(&record);
        }
        has_passed
    }

    /// This command again, without `--out`, `--slurm` and `--sbatch`.
    fn task_arguments(&self) -> Vec<OsString> {
        let Options { seed, cases, eigensolver, allow_commands, cache, memory } = &self.options;
        let Selection { filter, tag, all } = &self.selection;
        let mut flags = vec![format!("--seed={seed}")];
        flags.extend(filter.iter().map(|text| format!("--filter={text}")));
        flags.extend(tag.iter().map(|tag| format!("--tag={tag}")));
        flags.extend(all.then(|| "--all".into()));
        flags.extend(cases.map(|cases| format!("--cases={cases}")));
        flags.extend(eigensolver.map(|engine| format!("--eigensolver={}", engine.name())));
        flags.extend(allow_commands.then(|| "--allow-commands".into()));
        flags.extend(memory.map(|gib| format!("--memory={gib}")));
        flags.extend(self.jobs.map(|jobs| format!("--jobs={jobs}")));
        let cache = cache.iter().flat_map(|folder| ["--cache".into(), folder.into()]);
        let paths = self.paths.iter().map(OsString::from);
        flags
            .into_iter()
            .map(OsString::from)
            .chain(cache)
            .chain(["--".into()])
            .chain(paths)
            .collect()
    }
}
