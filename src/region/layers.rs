//! Layers and bumps so thin that every point of a rule may miss them.
//!
//! Samples cannot show these, but a field that knows its own formula can say where it may have one.
//! There a piece is divided until its parts resolve it.

use nalgebra::{Matrix3x4, Matrix4, Vector3};

use crate::geometry::{Side, Vector};
use crate::quadrature::adaptive::{Integral, Integrand, Region, on_part};
use crate::quadrature::{Rule, rule};
use crate::space::{ElementKind, Space};

/// Whether samples show all that the data of a side do in the box between two corners.
pub(crate) type IsResolved<'a> = &'a (dyn Fn(Side, [Vector; 2]) -> bool + Sync);

/// A piece that needs more parts than this has no integral. In 2-D that is a layer of about h/1000.
const MOST_PARTS: usize = 2000;

/// So many elements in a row are looked at together before they are looked at one by one.
const GROUP: usize = 32;

fn box_around(points: impl Iterator<Item = Vector3<f64>>) -> [Vector; 2] {
    let empty = [Vector3::repeat(f64::INFINITY), Vector3::repeat(f64::NEG_INFINITY)];
    points.fold(empty, |[low, high], point| [low.inf(&point), high.sup(&point)]).map(Into::into)
}

/// The active elements in which the data may hide something, ascending.
pub(crate) fn unresolved_elements(space: &Space, is_resolved: IsResolved) -> Vec<usize> {
    let (cut, mesh) = (space.cut, space.cut.mesh);
    let vertices =
        |index: usize| mesh.nodes_of(index).into_iter().take(mesh.shape().vertex_count());
    let mut found = Vec::new();
    for side in Side::BOTH.into_iter().filter(|&side| cut.domain.has(side)) {
        if is_resolved(side, mesh.bounding_box()) {
            continue;
        }
        let resolves = |elements: &[usize]| {
            let nodes = elements.iter().flat_map(|&index| vertices(index));
            is_resolved(side, box_around(nodes.map(|node| mesh.node(node))))
        };
        let reaches_side = |&index: &usize| {
            space.kinds[index] != ElementKind::Inactive
                && vertices(index).any(|node| side.sign() * cut.phi[node] >= 0.0)
        };
        let elements: Vec<usize> = (0..mesh.element_count()).filter(reaches_side).collect();
        // A field that is unsure even of a point has nothing to tell.
        let tells = |index: usize| {
            vertices(index).all(|node| is_resolved(side, [mesh.node(node).into(); 2]))
        };
        for group in elements.chunks(GROUP).filter(|group| !resolves(group)) {
            found.extend(group.iter().filter(|&&index| !resolves(&[index]) && tells(index)));
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// A simplex within a region.
#[derive(Clone, Copy)]
struct Part {
    /// The barycentric coordinates of its corners, a column for each.
    corners: Matrix4<f64>,
    singular: [bool; 4],
    share: f64,
}

/// As [`Region::integrate`], on parts of `region` that resolve the data.
pub(super) fn integrate(
    region: Region,
    is_resolved: impl Fn([Vector; 2]) -> bool,
    integrand: &mut dyn Integrand,
) -> Integral {
    let positions = Matrix3x4::from_columns(&region.corners);
    let Some(parts) = divide(&region, is_resolved) else {
        let sums = integrand.sums(rule(region.dimension, region.degree));
        return Integral { error_estimate: vec![f64::INFINITY; sums.len()], sums };
    };
    let over_part = |part: Part| {
        let own = Region {
            corners: std::array::from_fn(|k| positions * part.corners.column(k)),
            singular: part.singular,
            ..region
        };
        own.integrate(&mut OnPart { part, integrand })
    };
    let sum = |mut total: Integral, part: Integral| {
        total.add(&part);
        total
    };
    parts.into_iter().map(over_part).reduce(sum).expect("a region has a part")
}

/// Bisects longest edges until every part is resolved; None if that takes too many.
fn divide(region: &Region, is_resolved: impl Fn([Vector; 2]) -> bool) -> Option<Vec<Part>> {
    let whole = Part { corners: Matrix4::identity(), singular: region.singular, share: 1.0 };
    let (mut waiting, mut parts) = (vec![whole], Vec::new());
    while let Some(part) = waiting.pop() {
        let positions = Matrix3x4::from_columns(&region.corners) * part.corners;
        if is_resolved(box_around((0..=region.dimension).map(|k| positions.column(k).into()))) {
            parts.push(part);
            continue;
        }
        let length =
            |&(a, b): &(usize, usize)| positions.column(a).metric_distance(&positions.column(b));
        let edges = (0..=region.dimension).flat_map(|a| (0..a).map(move |b| (a, b)));
        let (a, b) = edges.max_by(|e, f| length(e).total_cmp(&length(f)))?;
        for moved in [a, b] {
            let mut half = Part { share: part.share / 2.0, ..part };
            half.corners
                .set_column(moved, &((part.corners.column(a) + part.corners.column(b)) / 2.0));
            half.singular[moved] = part.singular[a] && part.singular[b];
            waiting.push(half);
        }
        if parts.len() + waiting.len() > MOST_PARTS {
            return None;
        }
    }
    Some(parts)
}

struct OnPart<'a> {
    part: Part,
    integrand: &'a mut dyn Integrand,
}

impl Integrand for OnPart<'_> {
    fn sums(&mut self, rule: &Rule) -> Vec<f64> {
        self.integrand.sums(&on_part(rule, &self.part.corners.into(), self.part.share))
    }

    fn checking_sums(&mut self, rule: &Rule) -> Vec<f64> {
        self.integrand.checking_sums(&on_part(rule, &self.part.corners.into(), self.part.share))
    }

    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        self.integrand.discrepancy(one, other, whole)
    }
}
