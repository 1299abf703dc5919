//! Quadrature on an element's part of Γ.

use std::cell::OnceCell;

use super::facets::{Facets, rule_for};
use super::trace::trace_constant;
use crate::cut::{Cutting, QuadraturePoint};
use crate::error::{Error, require};
use crate::geometry::{Side, show};
use crate::problem::{Material, Samples};
use crate::quadrature::{CORNERS, Rule, rule};
use crate::space::{Cell, Table};
use crate::term::{Branch, CutData, Points};

/// A function jumps if its branches differ by more than this share of its size. F − I F and a root on a
/// curved Γ lose some digits, so it lies well above rounding.
const LEAST_JUMP: f64 = 1e-9;

/// Makes the points of Γ, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct InterfaceRule {
    tables: [Table; 2],
    coefficients: [Samples; 2],
    means: [Vec<f64>; 2],
}

impl InterfaceRule {
    /// Visits the points of the cell's `facets`. The weights of the mean pass through `vary`.
    pub fn for_each(
        &mut self,
        cell: &Cell,
        facets: &[Facets],
        material: &Material,
        vary: impl Fn([f64; 2]) -> [f64; 2],
        mut visit: impl FnMut(&Points) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if facets.is_empty() {
            return Ok(());
        }
        let (only_side, traces) = (cell.space.cut.domain.side(), <[OnceCell<f64>; 2]>::default());
        let sides = Side::BOTH.map(|side| only_side.unwrap_or(side));
        let (measures, surface) = (cell.measures(), surface(cell, facets));
        let trace = |side: Side| {
            let side = sides[side.index()];
            let find = || trace_constant(cell, side, facets, material.law(side), surface);
            *traces[side.index()].get_or_init(find)
        };
        let volume = measures[0] + measures[1];
        let cut = CutData {
            a: [0.0; 2],
            share: sides.map(|side| measures[side.index()] / volume),
            size: cell.element.size(),
            volume,
            surface,
            degree: cell.space.method.degree,
            trace: &trace,
        };
        let count = if only_side.is_some() { 1 } else { 2 };
        let rule = rule_for(cell);
        for group in facets.chunks(cell.sharing_a_table(rule)) {
            self.fill_tables(cell, group, count, rule);
            for (side, coefficients) in sides.iter().zip(&mut self.coefficients).take(count) {
                material.sample(*side, &self.tables[0].positions, coefficients);
            }
            if only_side.is_none() {
                self.fill_means(cell, cut, &vary)?;
            }
            let branches = [0, 1].map(|k| Branch {
                values: &self.tables[k].values,
                first: 0,
                side: sides[k],
                law: material.law(sides[k]),
                a: &self.coefficients[k].a.value,
                mean: &self.means[k],
                sign: sides[k].sign(),
            });
            let Table { positions, weights, normals, .. } = &self.tables[0];
            visit(&Points {
                positions,
                weights,
                normals,
                size: cut.size,
                branches: &branches[..count],
                cut: Some(cut),
            })?;
        }
        Ok(())
    }

    /// Fills the tables of the first `count` branches. The first gets the normals from side 0 to side 1.
    fn fill_tables(&mut self, cell: &Cell, facets: &[Facets], count: usize, rule: &Rule) {
        for (branch, table) in self.tables[..count].iter_mut().enumerate() {
            table.on_facets(cell, &Vec::from_iter(facets.iter().map(|both| both[branch])), rule);
        }
        let [first, second] = &mut self.tables;
        let (outwards, hooks) = (-facets[0][0].piece.side.sign(), cell.space.method.hooks());
        for normal in &mut first.normals {
            *normal = hooks.normal(normal.map(|part| outwards * part));
        }
        if count == 2 {
            // The standard functions have one branch, and rounding must not give them a jump.
            let standard = ..cell.standard() * first.values.stride();
            second.values.all_mut()[standard].copy_from_slice(&first.values.all()[standard]);
        }
    }

    fn fill_means(
        &mut self,
        cell: &Cell,
        cut: CutData,
        vary: impl Fn([f64; 2]) -> [f64; 2],
    ) -> Result<(), Error> {
        self.means.iter_mut().for_each(Vec::clear);
        let (mut last_a, mut weights) = ([f64::NAN; 2], [0.0; 2]);
        for (point, &position) in self.tables[0].positions.iter().enumerate() {
            let a = [self.coefficients[0].a.value[point], self.coefficients[1].a.value[point]];
            if a != last_a {
                let (own, _) = cell.space.method.average(&CutData { a, ..cut });
                require((0.0..=1.0).contains(&own[0]), || {
                    let place = show(position);
                    format!("`weights` must lie between 0 and 1, but is {} at {place}", own[0])
                })?;
                (last_a, weights) = (a, vary(own));
            }
            self.means.iter_mut().zip(weights).for_each(|(means, weight)| means.push(weight));
        }
        Ok(())
    }

    /// Those of the `facets` between two sides across which some function jumps. A curve is sure to lie on Γ
    /// only at its ends; on a flat facet any point will do at which no polynomial of low degree vanishes.
    pub fn with_a_jump<'a>(&mut self, cell: &Cell, facets: &[Facets<'a>]) -> Vec<Facets<'a>> {
        const ANYWHERE: [[f64; 4]; 3] =
            [CORNERS[0], [0.382, 0.618, 0.0, 0.0], [0.213, 0.346, 0.441, 0.0]];
        let cut = cell.space.cut;
        let points: &Rule = match cut.cutting {
            Cutting::Curved => &[(CORNERS[0], 0.5), (CORNERS[1], 0.5)],
            _ => &[(ANYWHERE[cell.element.dimension() - 1], 1.0)],
        };
        let mut found = Vec::with_capacity(facets.len());
        for group in facets.chunks(cell.sharing_a_table(points)) {
            self.fill_tables(cell, group, 2, points);
            for (k, &facet) in group.iter().enumerate() {
                let mut own = k * points.len()..(k + 1) * points.len();
                found.extend(own.any(|point| self.has_jump_at(cell, point)).then_some(facet));
            }
        }
        found
    }

    fn has_jump_at(&self, cell: &Cell, point: usize) -> bool {
        let cut = cell.space.cut;
        let reach = LEAST_JUMP * cut.mesh.h() + 4.0 * cut.tolerance;
        (cell.standard()..cell.numbers.len()).any(|function| {
            let [inside, outside] =
                self.tables.each_ref().map(|table| table.values.jet(function, point));
            let slopes = inside.grad().norm() + outside.grad().norm();
            (inside.value - outside.value).abs() > LEAST_JUMP * inside.value.abs() + reach * slopes
        })
    }
}

/// The measure of the `facets`.
fn surface(cell: &Cell, facets: &[Facets]) -> f64 {
    let mut surface = 0.0;
    for [facet, _] in facets {
        let is_flat = facet.piece.bend.is_none() && !cell.element.is_warped;
        for &along in if is_flat { rule(cell.element.dimension() - 1, 0) } else { rule_for(cell) } {
            surface += QuadraturePoint::on_facet(&cell.element, facet, along).1.norm();
        }
    }
    surface
}
