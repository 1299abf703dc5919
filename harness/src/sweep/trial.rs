//! One placement: drawing it, measuring its series and judging that.

use std::cell::Cell;

use proptest::prelude::{BoxedStrategy, Strategy};
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use sha2::{Digest, Sha256};

use super::saved::Saved;
use crate::case::{Bindings, Case};
use crate::judge;
use crate::lab::Lab;
use crate::plan::range::Range;
use crate::plan::{Claim, ForAll};
use crate::record::{Finding, Point, Status};
use crate::spec::case::InterfaceSpec;
use crate::spec::claim::Family;

/// The random numbers of one placement: those of the parameters, then those of the family.
#[derive(Clone)]
pub(super) struct Draw {
    pub index: u64,
    pub numbers: Vec<f64>,
}

#[derive(Clone, Default)]
pub(super) struct Trial {
    /// None for a saved counterexample.
    pub draw: Option<Draw>,
    pub found_by: &'static str,
    pub family: Option<Family>,
    pub drawn: Bindings,
    pub interface: Option<InterfaceSpec>,
    pub cases: Vec<Case>,
    pub points: Vec<Point>,
    /// One for each check.
    pub findings: Vec<Finding>,
}

impl Trial {
    /// The checks that could be judged, with their findings.
    pub fn judged(&self) -> impl Iterator<Item = (usize, &Finding)> {
        self.findings.iter().enumerate().filter(|(_, finding)| finding.status != Status::Skipped)
    }

    /// The worst of those.
    pub fn decisive(&self) -> Option<(usize, &Finding)> {
        self.judged().min_by(|a, b| b.1.severity(a.1))
    }

    pub fn is_refuted(&self) -> bool {
        self.decisive().is_some_and(|(_, finding)| finding.status == Status::Refuted)
    }

    pub fn family_name(&self) -> String {
        self.family.map_or("parameters".into(), Family::name)
    }

    /// One of its points, with the interface and the number of the draw.
    pub fn labelled_point(&self, index: usize) -> Point {
        let mut point = self.points.get(index).cloned().unwrap_or_default();
        if let Some(mut interface) =
            self.cases.get(index).and_then(|case| serde_json::to_value(case.interface()?).ok())
        {
            interface
                .get_mut("line")
                .and_then(|line| line.as_object_mut())
                .into_iter()
                .for_each(|line| line.retain(|_, v| !v.is_null()));
            point.parameters.insert("interface".into(), interface);
        }
        Point { draw: self.draw.as_ref().map(|draw| draw.index), ..point }
    }
}

/// The ranges of a draw's numbers, and the strategy over them.
struct Space {
    family: Option<Family>,
    ranges: Vec<Range>,
    strategy: Vec<BoxedStrategy<f64>>,
}

/// Every method returns None if the run is interrupted.
pub(super) struct Attacker<'a> {
    claim: &'a Claim,
    for_all: &'a ForAll,
    pub lab: &'a Lab,
    /// One for each family, or one for the parameters alone.
    spaces: Vec<Space>,
    config: Config,
    pub probes: Cell<u64>,
}

impl<'a> Attacker<'a> {
    pub fn new(claim: &'a Claim, for_all: &'a ForAll, lab: &'a Lab) -> Self {
        let mut families: Vec<_> = for_all.families.iter().copied().map(Some).collect();
        families.resize(families.len().max(1), None);
        let space = |family: Option<Family>| {
            let parameters = for_all.parameters.iter().map(|(_, range)| range.value.clone());
            let ranges: Vec<Range> =
                parameters.chain(family.into_iter().flat_map(Family::ranges)).collect();
            Space { family, strategy: ranges.iter().map(Range::strategy).collect(), ranges }
        };
        let config = Config { failure_persistence: None, ..Config::default() };
        Self {
            claim,
            for_all,
            lab,
            spaces: families.into_iter().map(space).collect(),
            config,
            probes: Cell::new(0),
        }
    }

    /// The families take turns.
    fn space(&self, index: u64) -> &Space {
        &self.spaces[(index % self.spaces.len() as u64) as usize]
    }

    pub fn ranges(&self, draw: &Draw) -> &[Range] {
        &self.space(draw.index).ranges
    }

    /// Draw `index`, whose generator is seeded by `seed`, the claim's name and `index` alone.
    pub fn draw(&self, seed: u64, index: u64) -> Option<Trial> {
        let key = Sha256::new()
            .chain_update(seed.to_le_bytes())
            .chain_update(index.to_le_bytes())
            .chain_update(&self.claim.name);
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &key.finalize());
        let tree = self
            .space(index)
            .strategy
            .new_tree(&mut TestRunner::new_with_rng(self.config.clone(), random));
        let numbers = tree.expect("these strategies reject nothing").current();
        self.run(self.place(Draw { index, numbers }, "draw"))
    }

    pub fn replay(&self, saved: &Saved) -> Option<Trial> {
        let (family, drawn, interface) =
            (saved.family, saved.parameters.clone(), saved.interface.clone());
        self.run(Trial { found_by: "saved", family, drawn, interface, ..Trial::default() })
    }

    /// The placement for `draw`, not yet measured. With `vary`, the interface is placed on the
    /// first mesh of the series and stays there.
    pub fn place(&self, draw: Draw, found_by: &'static str) -> Trial {
        let (parameters, numbers) = draw.numbers.split_at(self.for_all.parameters.len());
        let drawn: Bindings = self
            .for_all
            .parameters
            .iter()
            .map(|(name, _)| name.clone())
            .zip(parameters.iter().copied())
            .collect();
        let family = self.space(draw.index).family;
        // A case that cannot be resolved keeps the specimen, and `run` reports why.
        let interface = family.map(|family| {
            let specimen = family.specimen();
            let bindings =
                self.claim.bindings(&drawn).ok().and_then(|series| series.into_iter().next());
            let case = bindings.and_then(|(bindings, at)| {
                self.claim.template.resolve_at(&bindings, Some(&specimen), at).ok()
            });
            case.and_then(|case| case.mesh().ok())
                .map_or(specimen, |mesh| family.place(numbers, &mesh))
        });
        Trial { draw: Some(draw), found_by, family, drawn, interface, ..Trial::default() }
    }

    /// Measures and judges a placement.
    pub fn run(&self, mut trial: Trial) -> Option<Trial> {
        let claim = self.claim;
        let setups = match claim.setups(&trial.drawn, trial.interface.as_ref()) {
            Ok(setups) => setups,
            Err(fault) => {
                let measured = format!("with {}, {fault}", crate::spec::flow(&trial.drawn));
                trial.findings =
                    vec![
                        Finding { status: Status::Error, margin: -1.0, measured, point: 0 };
                        claim.checks.len()
                    ];
                return Some(trial);
            }
        };
        let measure =
            |case: &Case, names: &[String]| Some(self.lab.measure(case, names)?.restricted(names));
        trial.points =
            setups.iter().map(|setup| claim.point(setup, measure)).collect::<Option<_>>()?;
        trial.cases = setups.into_iter().map(|setup| setup.case).collect();
        let varied = claim.about.varied.as_deref();
        trial.findings =
            claim.checks.iter().map(|check| judge::finding(check, &trial.points, varied)).collect();
        Some(trial)
    }
}
