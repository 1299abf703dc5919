//! How much memory a case takes, and admitting cases so that together they fit.

use std::sync::{Condvar, Mutex, PoisonError};

use gfem::Quantity;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use crate::case::Case;
use crate::spec::case::{InnerSpec, NodesSpec, SolverName};

const GIB: f64 = (1_u64 << 30) as f64;

/// An upper estimate of the peak, in bytes. The constants are bytes a node; docs/performance.md
/// sets them beside measured peaks.
pub(crate) fn estimate(case: &Case, names: &[String]) -> f64 {
    if !case.is_internal() {
        return 0.0;
    }
    let spec = &case.spec;
    let file = case.resources.mesh.as_ref().map(|file| &file.contents);
    if case.is_one_dimensional() {
        return 1000.0 * nodes(case);
    }
    let nodes = nodes(case);
    let asks = |quantities: &[Quantity]| {
        quantities.iter().any(|quantity| names.iter().any(|name| name == quantity.name()))
    };
    let nodes_spec =
        spec.method.enrichment.as_ref().and_then(|enrichment| enrichment.nodes.as_ref());
    let is_widely_enriched =
        spec.method.name.as_ref().is_some_and(|name| name.value == "geometric")
            || matches!(nodes_spec, Some(NodesSpec::Radius(_)));
    let factors = spec.solver.name == SolverName::Direct
        || spec.solver.inner == Some(InnerSpec::Exact)
        || asks(&[Quantity::Angle, Quantity::ConditionFem, Quantity::Contraction]);
    // Multigrid factors the level at which halving stops.
    let coarsest = match (file, &spec.cells) {
        (None, Some(cells)) => {
            f64::from(cells.number() as u32 >> (cells.number() as u32).trailing_zeros()).powi(2)
        }
        _ => file.map_or(0.0, |mesh| mesh.node_count() as f64),
    };
    let factor = |nodes: f64| nodes * (300.0 + 50.0 * nodes.max(2.0).log2());
    let mut bytes = 220.0 * nodes + factor(coarsest);
    if file.is_some() || spec.mesh.perturb.is_some() {
        bytes += 600.0 * nodes;
    }
    if asks(&[Quantity::Condition, Quantity::ConditionEnriched]) {
        bytes += 300.0 * nodes;
    }
    if is_widely_enriched {
        bytes += 2000.0 * nodes + 6.0 * factor(nodes);
    } else if factors {
        bytes += factor(nodes) * if asks(&[Quantity::Contraction]) { 2.0 } else { 1.0 };
    }
    bytes
}

/// What `solve --export` takes on top of that.
pub(crate) fn of_export(case: &Case) -> f64 {
    1200.0 * nodes(case)
}

fn nodes(case: &Case) -> f64 {
    match &case.resources.mesh {
        Some(file) => file.contents.node_count() as f64 * (file.contents.h() / case.h).powi(2),
        None => (1.0 / case.h + 1.0).powi(if case.is_one_dimensional() { 1 } else { 2 }),
    }
}

pub(crate) struct Budget {
    total: f64,
    in_use: Mutex<f64>,
    freed: Condvar,
}

/// Holds part of the budget until it is dropped.
pub(super) struct Lease<'a> {
    budget: &'a Budget,
    bytes: f64,
}

impl Budget {
    pub fn new(gib: Option<f64>) -> Self {
        let total = gib.map_or_else(available, |gib| gib * GIB).floor();
        Self { total, in_use: Mutex::new(0.0), freed: Condvar::new() }
    }

    /// Why a case of `bytes` cannot run, if it cannot.
    pub fn refusal(&self, bytes: f64) -> Option<String> {
        let [needed, limit] = [bytes, self.total].map(|bytes| crate::text::show(bytes / GIB));
        (bytes > self.total).then(|| format!("needs about {needed} GiB of memory, and the limit is {limit} GiB; use a coarser mesh, or set --memory"))
    }

    /// Waits until `bytes` are free. More than the total takes all of it.
    pub(super) fn lease(&self, bytes: f64) -> Lease<'_> {
        // Whole numbers, so that what is given back is exactly what was taken.
        let bytes = bytes.min(self.total).ceil();
        let in_use = self.in_use.lock().unwrap_or_else(PoisonError::into_inner);
        let mut in_use = self
            .freed
            .wait_while(in_use, |in_use| *in_use + bytes > self.total)
            .unwrap_or_else(PoisonError::into_inner);
        *in_use += bytes;
        Lease { budget: self, bytes }
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        *self.budget.in_use.lock().unwrap_or_else(PoisonError::into_inner) -= self.bytes;
        self.budget.freed.notify_all();
    }
}

/// Nine tenths of the least of: free memory, the container's limit, Slurm's grant and `ulimit -v`.
fn available() -> f64 {
    let only_memory = RefreshKind::nothing().with_memory(MemoryRefreshKind::everything());
    let system = System::new_with_specifics(only_memory).ok();
    let granted = std::env::var("SLURM_MEM_PER_NODE").ok().and_then(|mib| mib.parse::<u64>().ok());
    let limits = [
        system.as_ref().map(System::available_memory),
        system.as_ref().and_then(System::cgroup_limits).map(|limits| limits.total_memory),
        granted.map(|mib| mib.saturating_mul(1 << 20)),
        rustix::process::getrlimit(rustix::process::Resource::As).current,
    ];
    0.9 * limits.into_iter().flatten().filter(|&bytes| bytes > 0).min().unwrap_or(4 << 30) as f64
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn cases_that_do_not_fit_together_never_overlap() {
        let (budget, running) = (Budget::new(Some(1.0)), AtomicUsize::new(0));
        std::thread::scope(|scope| {
            for _ in 0..6 {
                scope.spawn(|| {
                    let _lease = budget.lease(0.4 * GIB);
                    assert!(running.fetch_add(1, SeqCst) < 2);
                    std::thread::sleep(std::time::Duration::from_millis(10));
                    running.fetch_sub(1, SeqCst);
                });
            }
        });
        assert!(budget.refusal(0.9 * GIB).is_none() && budget.refusal(1.1 * GIB).is_some());
    }
}
