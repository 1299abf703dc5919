//! The basis of the enriched space.
//!
//! The standard functions come first, by their nodes; then those of each enrichment in turn. With
//! several components, function `components`·s + c is component c of scalar function s. Functions that
//! a boundary condition fixes, or that lie outside the domain, keep their number.

mod cell;
mod extension;
mod points;
mod table;

use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) use cell::Cell;
pub(crate) use extension::{Extension, point_of, simplex_near};
pub(crate) use points::MOST_POINTS;
pub(crate) use table::{ElementTables, Table};

use crate::basis::{Lattice, Partition};
use crate::cut::{Cut, Cutting, NodeMarks};
use crate::geometry::Vector;
use crate::method::{Enrich, Enrichment, Method};

/// Marks a node that is not enriched.
const PLAIN: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ElementKind {
    /// It lies on one side, and has the standard functions only.
    Plain,
    /// Γ touches it, or an enrichment may reach it.
    Special,
    /// It has no part in the domain.
    Inactive,
}

pub(crate) struct Space<'a> {
    pub cut: &'a Cut<'a>,
    pub method: &'a Method,
    pub components: usize,
    pub standard: Lattice<'a>,
    pub entries: Vec<Entry<'a>>,
    /// The number of scalar functions.
    pub scalars: usize,
    /// The elements on which some enriched function lives, ascending.
    pub enriched_elements: Vec<usize>,
    /// The active elements that Γ touches, or that an enrichment may reach.
    pub special_elements: Vec<usize>,
    pub kinds: Vec<ElementKind>,
}

/// The functions of one enrichment.
pub(crate) struct Entry<'a> {
    enrichment: &'a dyn Enrich,
    partition: Partition,
    pub lattice: Lattice<'a>,
    per_node: usize,
    /// The degree of its w on a piece, if they are polynomials.
    degree: Option<usize>,
    /// Whether its functions are 0 on every element that Γ does not touch.
    needs_both_sides: bool,
    /// For each node, the number of its first scalar function.
    first: Vec<u32>,
    /// The enriched nodes, ascending.
    nodes: Vec<usize>,
}

impl<'a> Entry<'a> {
    /// Numbers its functions from `scalars` on, and raises that.
    fn new(
        cut: &'a Cut<'a>,
        enrichment: &'a dyn Enrich,
        standard: &Lattice<'a>,
        kinds: &[ElementKind],
        scalars: &mut usize,
    ) -> Self {
        let (mesh, partition) = (cut.mesh, enrichment.partition());
        let per_node = enrichment.functions_per_node(mesh.dimension());
        let lattice = match partition.node_degree() {
            degree if degree == standard.degree => standard.clone(),
            degree => Lattice::new(mesh, degree),
        };
        let own_marks = (lattice.degree > 1).then(|| NodeMarks::new(cut, &lattice));
        let marks = own_marks.as_ref().unwrap_or(&cut.marks);
        let candidates = if cut.cuts_nothing() || per_node == 0 { 0 } else { lattice.len() };
        let is_chosen = |&node: &usize| enrichment.enriches(&marks.node(cut, Some(&lattice), node));
        let mut nodes: Vec<usize> = (0..candidates).filter(is_chosen).collect();
        if cut.domain.side().is_some() {
            let mut is_active = vec![false; lattice.len()];
            for index in (0..kinds.len()).filter(|&index| kinds[index] != ElementKind::Inactive) {
                lattice.for_each_node(index, |node| is_active[node] = true);
            }
            nodes.retain(|&node| is_active[node]);
        }
        let mut first = vec![PLAIN; lattice.len()];
        for &node in &nodes {
            first[node] = *scalars as u32;
            *scalars += per_node;
        }
        let degree = enrichment.degree(mesh.shape(), standard.degree);
        // A curve may pass round a node between the vertices.
        let needs_both_sides = cut.cutting != Cutting::Curved
            && enrichment.as_composed().is_some_and(Enrichment::vanishes_on_one_side);
        Self { enrichment, partition, lattice, per_node, degree, needs_both_sides, first, nodes }
    }

    /// The enriched nodes, each with its scalar functions.
    pub fn enriched_nodes(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.nodes.iter().map(|&node| {
            let first = self.first[node] as usize;
            (node, first..first + self.per_node)
        })
    }

    /// Whether its functions are known to be 0 on an element.
    fn vanishes_on(&self, cut: &Cut, element: usize) -> bool {
        let vertices = cut.mesh.shape().vertex_count();
        self.needs_both_sides && cut.plain_side(&cut.mesh.nodes_of(element)[..vertices]).is_some()
    }

    fn elements(&self, cut: &Cut, standard_degree: usize) -> Vec<usize> {
        let mesh = cut.mesh;
        let is_local =
            cut.is_linear_where_uncut() && self.enrichment.vanishes_off_interface(standard_degree);
        if self.lattice.degree == 1 && !is_local {
            let marks: Vec<u8> = self.first.iter().map(|&first| u8::from(first != PLAIN)).collect();
            return mesh.elements_where(&marks, |mark| mark != 0);
        }
        let is_enriched = |&index: &usize| {
            let mut is_enriched = false;
            self.lattice.for_each_node(index, |node| is_enriched |= self.first[node] != PLAIN);
            is_enriched
        };
        match is_local {
            true => cut.touched.iter().copied().filter(is_enriched).collect(),
            false => (0..mesh.element_count()).filter(is_enriched).collect(),
        }
    }
}

fn united(lists: impl IntoIterator<Item = Vec<usize>>) -> Vec<usize> {
    let mut all: Vec<usize> = lists.into_iter().flatten().collect();
    all.sort();
    all.dedup();
    all
}

/// Each element as plain or inactive.
fn activity(cut: &Cut) -> Vec<ElementKind> {
    let mesh = cut.mesh;
    let Some(side) = cut.domain.side() else {
        return vec![ElementKind::Plain; mesh.element_count()];
    };
    let mut kinds = vec![ElementKind::Inactive; mesh.element_count()];
    let marks: Vec<u8> = cut.phi.iter().map(|&phi| u8::from(side.sign() * phi > 0.0)).collect();
    let is_active =
        |&index: &usize| cut.is_active(&mesh.nodes_of(index)[..mesh.shape().vertex_count()]);
    let with_a_node_inside = mesh.elements_where(&marks, |mark| mark != 0);
    for index in with_a_node_inside.into_iter().chain(cut.touched.iter().copied().filter(is_active))
    {
        kinds[index] = ElementKind::Plain;
    }
    kinds
}

impl<'a> Space<'a> {
    /// Whether all its functions are known to be continuous across Γ, as those made from |φ| are.
    pub fn is_continuous(&self) -> bool {
        let is_of_distance = |enrichment: &Enrichment| enrichment.function.is_none();
        self.entries.iter().all(|entry| entry.enrichment.as_composed().is_some_and(is_of_distance))
    }

    pub fn new(cut: &'a Cut<'a>, method: &'a Method, components: usize) -> Self {
        let (standard, mut kinds) = (Lattice::new(cut.mesh, method.degree), activity(cut));
        let (mut scalars, mut entries) = (standard.len(), Vec::new());
        for enrichment in &method.enrichments {
            entries.push(Entry::new(cut, &**enrichment, &standard, &kinds, &mut scalars));
        }
        let mut of_entries: Vec<Vec<usize>> =
            entries.iter().map(|entry| entry.elements(cut, method.degree)).collect();
        let mut special_elements = united(of_entries.iter().chain([&cut.touched]).cloned());
        for (elements, entry) in of_entries.iter_mut().zip(&entries) {
            elements.retain(|&index| !entry.vanishes_on(cut, index));
        }
        let mut enriched_elements = united(of_entries);
        for elements in [&mut enriched_elements, &mut special_elements] {
            elements.retain(|&index| kinds[index] != ElementKind::Inactive);
        }
        special_elements.iter().for_each(|&index| kinds[index] = ElementKind::Special);
        Self {
            cut,
            method,
            components,
            standard,
            entries,
            scalars,
            enriched_elements,
            special_elements,
            kinds,
        }
    }

    /// The elements that have a part in the domain, ascending.
    pub fn active_elements(&self) -> impl Iterator<Item = usize> {
        (0..self.kinds.len()).filter(|&index| self.kinds[index] != ElementKind::Inactive)
    }

    /// On a regular grid, a number that elements share if they differ by a translation.
    #[inline]
    pub fn congruent_kind(&self, element: usize) -> Option<usize> {
        self.cut.mesh.regular().map(|grid| element % grid.pattern().len())
    }

    /// The functions that a scalar one gives, one for each component.
    #[inline]
    pub fn functions_of(&self, scalar: usize) -> Range<usize> {
        self.components * scalar..self.components * (scalar + 1)
    }

    pub fn functions(&self) -> usize {
        self.components * self.scalars
    }

    pub fn standard_functions(&self) -> usize {
        self.components * self.standard.len()
    }

    /// The entry of an enriched scalar function, and its node in that entry's lattice.
    pub fn enriched_node(&self, scalar: usize) -> Option<(usize, usize)> {
        let mut place = scalar.checked_sub(self.standard.len())?;
        for (index, entry) in self.entries.iter().enumerate() {
            let count = entry.nodes.len() * entry.per_node;
            if place < count {
                return Some((index, entry.nodes[place / entry.per_node]));
            }
            place -= count;
        }
        None
    }

    /// The node of a scalar function.
    pub fn position(&self, scalar: usize) -> Vector {
        match self.enriched_node(scalar) {
            Some((entry, node)) => self.entries[entry].lattice.position(node).into(),
            None => self.standard.position(scalar).into(),
        }
    }

    /// Whether the standard functions are the scalar hats on simplices. Plain elements then take the
    /// fast paths, which need no table.
    pub fn has_scalar_hats(&self) -> bool {
        self.components == 1 && self.method.degree == 1 && !self.cut.mesh.shape().is_box()
    }

    /// The enriched scalar functions of each node. Lattices of different degree share only the vertices.
    pub fn scalars_by_node(&self) -> impl Iterator<Item = Vec<usize>> {
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        for entry in &self.entries {
            for (node, scalars) in entry.enriched_nodes() {
                let degree =
                    if node < self.cut.mesh.node_count() { 1 } else { entry.lattice.degree };
                groups.entry((degree, node)).or_default().extend(scalars);
            }
        }
        groups.into_values()
    }
}
