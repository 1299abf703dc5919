//! From random numbers to a placement on a claim's mesh. Looks at the geometry, and solves nothing.

use std::sync::{Arc, Mutex, PoisonError};

use gfem::Mesh;
use gfem::general::Placement as Survey;

use super::placement::MOST_MOVES;
use super::{Claim, Draw, ForAll, Placement, Vary};
use crate::case::Case;

use crate::spec::flow;
use crate::strategy::{Domain, Family, Numbers, Range, runner};
use crate::text::show;

/// How often a placement is drawn, at most, until the claim admits it.
const ATTEMPTS: usize = 100;
/// A family has placements if this many of [`ATTEMPTS`] are admitted; with fewer, draws would run out.
const FEWEST_ADMITTED: usize = 5;
/// A program's mesh is not looked at beyond this many nodes, unless the claim is about it.
const MOST_NODES: usize = 1 << 24;

/// Places a claim's draws against the first mesh of a series.
pub(crate) struct Placer<'a> {
    pub claim: &'a Claim,
    pub for_all: &'a ForAll,
    /// The claim's series, or the part of it that these placements are for.
    pub vary: Option<Vary>,
    /// The δ that placements keep, if the series is over `mesh_distance`.
    pub distance: Option<f64>,
    /// One for each family, or one for the parameters alone.
    strategies: Vec<Numbers>,
    /// The last mesh, under its keys. Most sweeps have only one.
    mesh: Mutex<Option<(String, Arc<Mesh>)>>,
}

impl<'a> Placer<'a> {
    pub fn new(claim: &'a Claim, for_all: &'a ForAll, vary: Option<Vary>) -> Self {
        let distance =
            vary.as_ref().filter(|vary| vary.is_distance()).and_then(|vary| vary.number(0));
        let (strategies, mesh) = Default::default();
        let mut placer = Self { claim, for_all, vary, distance, strategies, mesh };
        let strategy = |turn: usize| {
            let parameters = for_all.parameters.iter().map(|drawn| drawn.range.clone());
            let own = placer.family(turn).into_iter().flat_map(|own| own.ranges(placer.domain()));
            let slides = distance.map(|_| Range::OneOf(vec![0.0, 1.0]));
            Numbers::new(parameters.chain(own).chain(slides))
        };
        placer.strategies = (0..for_all.families.len().max(1)).map(strategy).collect();
        placer
    }

    fn family(&self, turn: usize) -> Option<Family> {
        self.for_all.families.get(turn).copied()
    }

    fn domain(&self) -> Domain<'a> {
        let ForAll { dimension, outline, .. } = self.for_all;
        Domain { dimension: *dimension, outline, distance: self.distance }
    }

    pub fn strategy(&self, draw: &Draw) -> &Numbers {
        &self.strategies[draw.turn]
    }

    /// Whether only some placements count, and the others are drawn again. On a domain that is no
    /// box, many would miss it.
    fn is_selective(&self) -> bool {
        self.for_all.resolved || self.distance.is_some() || !self.for_all.outline.is_box()
    }

    /// Draw `index`, which depends on `seed`, `index` and the claim's name alone. The families take
    /// turns.
    pub fn draw(&self, seed: u64, index: u64) -> Placement {
        let attempts = if self.is_selective() { ATTEMPTS } else { 1 };
        let mut last = Placement::default();
        for placement in self.attempts(seed, index).take(attempts) {
            last = placement;
            if last.objection.is_none() {
                break;
            }
        }
        last
    }

    /// Shared draws have a stream for each parameter and one for the interface, so that they agree
    /// even where one claim draws more than another.
    fn attempts(&self, seed: u64, index: u64) -> impl Iterator<Item = Placement> {
        let turn = (index % self.strategies.len() as u64) as usize;
        let ranges = self.strategies[turn].ranges();
        let mut streams = Vec::new();
        if let Some(name) = &self.for_all.draws {
            let stream = |part: &str| runner(seed, index, &format!("{name}\n{part}"));
            let parameters = self.for_all.parameters.iter();
            streams.extend(parameters.map(|p| (Numbers::new([p.range.clone()]), stream(&p.name))));
            let own = Numbers::new(ranges[streams.len()..].iter().cloned());
            streams.push((own, stream("interface")));
        } else {
            streams.push((self.strategies[turn].clone(), runner(seed, index, &self.claim.name)));
        }
        std::iter::repeat_with(move || {
            let parts = streams.iter_mut().flat_map(|(strategy, runner)| strategy.draw(runner));
            let mut numbers: Vec<f64> = parts.collect();
            self.claim.prove.iter().for_each(|prove| prove.aim(index, &mut numbers));
            self.place(Draw { index, turn, numbers })
        })
    }

    /// The families of which the claim admits next to no placement.
    pub fn emptied(&self) -> Vec<Family> {
        let is_emptied = |turn: usize| {
            let attempts = self.attempts(0, turn as u64).take(ATTEMPTS);
            let mut admitted = attempts.filter(|placement| placement.objection.is_none());
            admitted.nth(FEWEST_ADMITTED - 1).is_none()
        };
        let families = self.for_all.families.iter().enumerate();
        families.filter(|&(turn, _)| is_emptied(turn)).map(|(_, &family)| family).collect()
    }

    /// The degenerate placements of all families, which take turns, with the parameters of `like`.
    pub fn tour(&self, like: &Draw) -> Vec<Draw> {
        let parameters = &like.numbers[..self.for_all.parameters.len()];
        let drawn = self.for_all.bindings(parameters.iter().copied());
        let mut stops = Vec::new();
        for (turn, &family) in self.for_all.families.iter().enumerate() {
            let case =
                self.claim.first_case_of(self.vary.as_ref(), &drawn, family.specimen().as_ref());
            let cell = case.ok().and_then(|case| case.cells).map_or(0.1, f64::recip);
            for (rank, own) in family.stops(self.domain(), cell).into_iter().enumerate() {
                let slides = self.distance.map(|_| 1.0);
                let numbers = parameters.iter().copied().chain(own).chain(slides).collect();
                stops.push((rank, Draw { index: like.index, turn, numbers }));
            }
        }
        stops.sort_by_key(|&(rank, _)| rank);
        stops.into_iter().map(|(_, draw)| draw).collect()
    }

    /// What becomes here of a placement that `other` made at another point of the series.
    pub fn carried_over(&self, draw: &Draw, other: &Self) -> Vec<Draw> {
        let (Some(distance), Some(before)) = (self.distance, other.distance) else {
            return vec![draw.clone()];
        };
        let (ranges, ratio) = (self.strategy(draw).ranges(), distance / before);
        // It slides to δ; or its distances shrink with δ; or its tilts and depths do so too.
        let variant = |scales: fn(&Range) -> bool, slides: Option<f64>| {
            let mut draw = draw.clone();
            let own = draw.numbers.iter_mut().zip(ranges).skip(self.for_all.parameters.len());
            for (number, range) in own {
                let [low, high] = range.ends();
                *number = (*number * if scales(range) { ratio } else { 1.0 }).clamp(low, high);
            }
            draw.numbers.last_mut().into_iter().zip(slides).for_each(|(last, to)| *last = to);
            draw
        };
        vec![
            variant(|_| false, Some(1.0)),
            variant(|range| matches!(range, Range::Near(_)), None),
            variant(|range| matches!(range, Range::Near(_) | Range::LogUniform(..)), None),
        ]
    }

    /// A case that cannot be resolved gets no objection, so that measuring it reports why.
    pub fn place(&self, draw: Draw) -> Placement {
        let (parameters, numbers) = draw.numbers.split_at(self.for_all.parameters.len());
        let family = self.family(draw.turn);
        let mut placement = Placement {
            family,
            drawn: self.for_all.bindings(parameters.iter().copied()),
            interface: family.and_then(Family::specimen),
            ..Placement::default()
        };
        let (numbers, slides) = match (self.distance, numbers) {
            (Some(_), [own @ .., slides]) => (own, *slides == 1.0),
            _ => (numbers, false),
        };
        if let Some((case, mesh)) = self.ground(&placement) {
            match family {
                Some(family) if family.shifts() => placement.shift_by(numbers, &case, &mesh),
                Some(family) => {
                    let interface = family.place(numbers, &mesh, &self.for_all.outline);
                    // A shift that the claim gives its problem must not undo the aim.
                    let back = case.shift().map(|part| 0.0 - part);
                    placement.interface =
                        Some(if back == [0.0; 3] { interface } else { interface.translated(back) });
                }
                None => {}
            }
            let most_moves = if family.is_some_and(Family::can_slide) { MOST_MOVES } else { 0 };
            self.examine(&mut placement, &case, &mesh, most_moves, slides);
        }
        Placement { draw: Some(draw), ..placement }
    }

    /// A placement that is given, with any objection to it.
    pub fn examined(&self, mut placement: Placement) -> Placement {
        if let Some((case, mesh)) = self.ground(&placement) {
            self.examine(&mut placement, &case, &mesh, 0, false);
        }
        placement
    }

    /// The case that the placement changes, and its mesh. None if it has none.
    fn ground(&self, placement: &Placement) -> Option<(Case, Arc<Mesh>)> {
        let Placement { drawn, interface, .. } = placement;
        let case = self.claim.first_case_of(self.vary.as_ref(), drawn, interface.as_ref()).ok()?;
        case.interface().filter(|_| case.spec.cells.is_some() || case.resources.mesh.is_some())?;
        let key = flow(&(case.dimension(), &case.spec.cells, &case.spec.mesh));
        let last = || self.mesh.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|(known, _)| *known == key);
        let mesh = known.map(|(_, mesh)| mesh).or_else(|| case.mesh().ok().map(Arc::new))?;
        *last() = Some((key, mesh.clone()));
        Some((case, mesh))
    }

    /// Slides Γ to where it keeps δ, or with `slides` to where it just does, and looks for objections.
    fn examine(
        &self,
        placement: &mut Placement,
        case: &Case,
        mesh: &Mesh,
        most_moves: usize,
        slides: bool,
    ) {
        let uses_mesh = case.subject().uses_mesh();
        // Where only parameters are drawn, measuring finds the one objection that there can be.
        let is_needless =
            case.is_internal() && self.for_all.families.is_empty() && !self.is_selective();
        if is_needless || !uses_mesh && mesh.node_count() > MOST_NODES {
            return;
        }
        // Coordinates are rounded, so Γ aims a little beyond δ.
        let largest = mesh.bounding_box().as_flattened().iter().fold(0.0, |a, b| b.abs().max(a));
        let slack = 2.0 * f64::EPSILON * largest;
        let least = self.distance.unwrap_or(0.0) * mesh.h();
        let is_kept = |gap: f64| gap >= least * (1.0 - 1e-9);
        for moves in 0..=most_moves {
            let placed = placement.applied_to(case);
            let Ok(survey) = placed.placement_on(mesh) else { return };
            let gap = survey.mesh_distance.map_or(f64::INFINITY, |distance| distance * mesh.h());
            let is_too_far = slides && moves == 0 && gap > least + 2.0 * slack;
            if let Some((node, signed)) = survey.nearest_node
                && moves < most_moves
                && (is_too_far || !is_kept(gap))
            {
                let to = (least + slack).copysign(signed);
                placement.approach(&placed, node, to);
                continue;
            }
            placement.distance = survey.mesh_distance;
            placement.objection = self.objection(survey, uses_mesh, is_kept(gap));
            return;
        }
    }

    fn objection(&self, survey: Survey, uses_mesh: bool, keeps_distance: bool) -> Option<String> {
        if survey.ruled_out.is_some() && uses_mesh {
            survey.ruled_out
        } else if !survey.cuts && !self.for_all.families.is_empty() {
            Some("the interface cuts no element".into())
        } else if self.for_all.resolved && !survey.is_resolved {
            Some("no placement was found that is `resolved`".into())
        } else {
            let missed =
                |distance| format!("no placement was found that keeps δ = {}", show(distance));
            self.distance.filter(|_| !keeps_distance).map(missed)
        }
    }
}
