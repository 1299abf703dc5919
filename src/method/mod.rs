//! What a method is: standard functions, a list of enrichments, and terms on the interface.

mod enrichment;
mod interpolant;
mod settings;
mod sites;
mod tabulated;
mod variation;

use std::sync::Arc;

pub use enrichment::{Enrichment, Modifier, Nodes};
pub use settings::{CutFormula, Formulas, GhostKind, Nitsche, Weights};
pub use sites::{CutElement, Sample, Sites};
pub(crate) use tabulated::{Tabulated, Workspace};
pub use variation::Variation;

use crate::basis::{MAX_DEGREE, Partition};
use crate::cut::Node;
use crate::error::{Error, require};
use crate::geometry::Jet;
use crate::mesh::Shape;
use crate::term::Term;

/// A space S_FEM ⊕ span{P_i·w_iα}, and the terms that its form has on Γ and on facets.
#[derive(Clone)]
#[non_exhaustive]
pub struct Method {
    /// The degree of the standard Lagrange functions, 1 to 4.
    pub degree: usize,
    /// Nothing is enriched unless the interface cuts some element.
    pub enrichments: Vec<Arc<dyn Enrich>>,
    /// Replaces the enriched functions of each node by an energy-orthonormal basis of their span.
    pub orthogonalise: bool,
    /// Nitsche's terms on Γ.
    pub nitsche: Option<Nitsche>,
    /// Formulas of the cut element, in place of the numbers in `nitsche`.
    pub formulas: Formulas,
    /// The factor γ of the ghost penalty.
    pub ghost_penalty: Option<f64>,
    /// What the ghost penalty measures.
    pub ghost_kind: GhostKind,
    /// The factor of the ghost penalty in the mass matrix, where it is multiplied by h² and not by a.
    pub ghost_mass: f64,
    /// On one side: the share of an element from which its nodes are unknowns. The other nodes extend
    /// the polynomial of the nearest such element.
    pub aggregate: Option<f64>,
    /// On one side: the factor α of the volume term on the parts of cut elements outside the domain.
    pub finite_cell: Option<f64>,
    /// Further terms of the form.
    pub terms: Vec<Term>,
    #[doc(hidden)]
    pub variation: Option<Arc<dyn Variation>>,
}

/// One entry of a method's enrichments: which nodes of a partition of unity P it enriches, and with
/// which functions w.
///
/// ```
/// use gfem::general::{Enrich, Jet, Node, Sites};
///
/// /// |φ| at the nodes of cut elements, in any dimension.
/// struct Distance;
///
/// impl Enrich for Distance {
///     fn enriches(&self, node: &Node) -> bool {
///         node.is_cut()
///     }
///
///     fn evaluate(&self, sites: &Sites, w: &mut [Jet]) {
///         for (point, w) in w.chunks_mut(sites.node_count()).enumerate() {
///             w.fill(sites.interpolate(point, |corner| corner.phi.abs()));
///         }
///     }
/// }
/// ```
pub trait Enrich: Send + Sync {
    /// Whether `node` carries enriched functions.
    fn enriches(&self, node: &Node) -> bool;

    /// Fills `w` with w_iα: for each point of `sites` and each node i of the element, its functions α.
    /// They may jump across Γ and nowhere else.
    fn evaluate(&self, sites: &Sites, w: &mut [Jet]);

    /// P.
    fn partition(&self) -> Partition {
        Partition::Hat
    }

    /// The number of functions α.
    fn functions_per_node(&self, _dimension: usize) -> usize {
        1
    }

    /// The polynomial degree of w on a piece of `shape`, beside standard functions of
    /// `standard_degree`. With None, the quadrature is checked and refined.
    fn degree(&self, _shape: Shape, _standard_degree: usize) -> Option<usize> {
        None
    }

    /// The order of the energy error that the error estimator assumes at degree 1.
    fn order(&self) -> f64 {
        1.0
    }

    /// Whether w is 0 on every element that Γ does not touch and on which φ is linear. Those elements
    /// are then skipped.
    fn vanishes_off_interface(&self, _standard_degree: usize) -> bool {
        false
    }

    /// Refuses a shape or a Γ that it does not work with.
    fn validate(&self, _shape: Shape, _is_crack: bool) -> Result<(), Error> {
        Ok(())
    }

    /// Itself, if it is an [`Enrichment`]. Tables then take its w a function at a time.
    #[doc(hidden)]
    fn as_composed(&self) -> Option<&Enrichment> {
        None
    }
}

impl Method {
    /// Plain finite elements of `degree`.
    pub fn new(degree: usize) -> Self {
        Self {
            degree,
            enrichments: Vec::new(),
            orthogonalise: false,
            nitsche: None,
            formulas: Formulas::default(),
            ghost_penalty: None,
            ghost_kind: GhostKind::default(),
            ghost_mass: 0.0,
            aggregate: None,
            finite_cell: None,
            terms: Vec::new(),
            variation: None,
        }
    }

    /// The hooks that seed faults; for a sound method they change nothing.
    #[inline]
    pub(crate) fn hooks(&self) -> &dyn Variation {
        self.variation.as_deref().unwrap_or(&variation::Sound)
    }

    /// The order of the energy error that the error estimator assumes.
    pub(crate) fn order(&self) -> f64 {
        let orders = self.enrichments.iter().map(|enrichment| enrichment.order());
        let best = orders.reduce(f64::max).unwrap_or(0.5);
        if best < 1.0 && self.nitsche.is_none() { best } else { best.max(1.0) * self.degree as f64 }
    }

    pub(crate) fn validate(&self, shape: Shape, is_crack: bool) -> Result<(), Error> {
        require_degree("degree", self.degree)?;
        for enrichment in &self.enrichments {
            require_degree("the degree of a partition", enrichment.partition().node_degree())?;
            require(enrichment.partition() != Partition::Cubic || shape.is_box(), || {
                format!("`partition: cubic` exists on boxes only, not on a {}", shape.name())
            })?;
            enrichment.validate(shape, is_crack)?;
        }
        self.validate_settings()?;
        self.terms.iter().try_for_each(Term::validate)?;
        require(!is_crack || self.nitsche.is_none() && self.ghost_penalty.is_none(), || {
            "`nitsche` and `ghost_penalty` tie the two sides together, which a crack does not"
                .into()
        })
    }
}

fn require_degree(name: &str, degree: usize) -> Result<(), Error> {
    require((1..=MAX_DEGREE).contains(&degree), || {
        format!("{name} must be a whole number from 1 to {MAX_DEGREE}, not {degree}")
    })
}
