//! The spectral quantities of anybody's matrix.

mod budget;
mod clean;
mod digits;
mod null;
mod rounding;
mod rows;
mod split;
mod subject;

use nalgebra_sparse::CsrMatrix;

use clean::Clean;
pub use rounding::Rounding;
use subject::Subject;

pub use super::conditioning::mode::{Mode, Share};
use super::{Measurement, Quantity};
use crate::error::{Error, require};
use crate::spectrum::Eigensolver;

/// A stiffness matrix from another code, with what is known of it.
///
/// Rows that Dirichlet data left behind are dropped, and the constants or rigid motions of a pure
/// Neumann problem are left out; the notes say so. What `rounding` hides comes out as a bound.
///
/// ```
/// use gfem::{Matrices, Quantity};
/// use nalgebra::DMatrix;
///
/// let saddle = (&DMatrix::from_row_slice(2, 2, &[3.0, 2.0, 2.0, 0.0])).into();
/// let mut matrices = Matrices::new(&saddle);
/// matrices.definite = false;
/// let measured = matrices.measure(&[Quantity::ConditionUnscaled])?;
///
/// // The eigenvalues are 4 and −1.
/// assert!(measured.number(Quantity::ConditionUnscaled).is_some_and(|k| (k - 4.0).abs() < 1e-9));
/// # Ok::<(), gfem::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Matrices<'a> {
    /// If it is not symmetric, its condition numbers are σmax/σmin.
    pub stiffness: &'a CsrMatrix<f64>,
    /// The rows of the enriched functions, counted from 0.
    pub enriched: &'a [usize],
    /// Of the stiffness matrix's entries.
    pub rounding: Rounding,
    /// The N of `coercivity` and `inf_sup`.
    pub norm: Option<&'a CsrMatrix<f64>>,
    /// The M of `time_step` and `condition_mass`.
    pub mass: Option<&'a CsrMatrix<f64>>,
    /// False if negative eigenvalues are meant, as in a saddle point. If true, one of them makes the
    /// condition numbers [`Unstable`](crate::Value::Unstable).
    pub definite: bool,
    /// The number of null vectors to leave out. By default, those that are constants or rigid motions.
    pub nullity: Option<usize>,
    /// The engine for extreme eigenvalues.
    pub eigensolver: Eigensolver,
    /// The bytes that may be taken. Where a factor would not fit, algebraic multigrid stands in if
    /// it can; otherwise the matrix is refused before the work starts.
    pub memory: Option<f64>,
}

impl<'a> Matrices<'a> {
    /// A matrix with exact entries that should be definite, and has no enriched rows.
    pub fn new(stiffness: &'a CsrMatrix<f64>) -> Self {
        Self {
            stiffness,
            enriched: &[],
            rounding: Rounding::default(),
            norm: None,
            mass: None,
            definite: true,
            nullity: None,
            eigensolver: Eigensolver::Auto,
            memory: None,
        }
    }

    /// Measures `quantities`. One that these matrices do not give is missing.
    pub fn measure(&self, quantities: &[Quantity]) -> Result<Measurement, Error> {
        Subject::with(self, &Clean::new(self)?, &|subject| Ok(subject.measure(quantities)))
    }

    /// The vector at which `quantity` is extreme; see [`mode`](crate::general::mode).
    pub fn mode(&self, quantity: Quantity) -> Result<Mode, Error> {
        Subject::with(self, &Clean::new(self)?, &|subject| subject.mode(quantity))
    }

    /// An upper estimate of the bytes that measuring takes with no factor, beyond the given matrices.
    pub fn least_memory(&self) -> f64 {
        budget::without_factor(self)
    }
}

/// The condition numbers, angle and sizes of a stiffness matrix whose first `fem_unknowns` rows
/// belong to the standard functions, and whose entries are exact. See [`inspect_matrix`].
pub fn measure_matrix(
    matrix: &CsrMatrix<f64>,
    fem_unknowns: usize,
    quantities: &[Quantity],
    eigensolver: Eigensolver,
) -> Result<Measurement, Error> {
    let size = matrix.nrows();
    require((1..=size).contains(&fem_unknowns), || {
        format!("the number of FEM unknowns must lie between 1 and {size}, not {fem_unknowns}")
    })?;
    let enriched: Vec<usize> = (fem_unknowns..size).collect();
    inspect_matrix(matrix, &enriched, Rounding::default(), quantities, eigensolver)
}

/// As [`Matrices::measure`] with the rows `enriched`, but refuses a matrix that is not symmetric
/// and positive semidefinite.
pub fn inspect_matrix(
    matrix: &CsrMatrix<f64>,
    enriched: &[usize],
    rounding: Rounding,
    quantities: &[Quantity],
    eigensolver: Eigensolver,
) -> Result<Measurement, Error> {
    let given = Matrices { enriched, rounding, eigensolver, ..Matrices::new(matrix) };
    let clean = Clean::new(&given)?;
    if let Some(fault) = &clean.fault {
        return Err(Error::Invalid(fault.clone()));
    }
    Subject::with(&given, &clean, &|subject| {
        require(!subject.conditioning.is_indefinite()?, || subject::NEGATIVE.into())?;
        Ok(subject.measure(quantities))
    })
}

/// Fails with the estimate unless `bytes` fit in `memory`.
fn require_room(bytes: f64, memory: Option<f64>, task: &str) -> Result<(), Error> {
    let (needed, allowed) = (bytes / 1e6, memory.unwrap_or(f64::INFINITY) / 1e6);
    require(needed <= allowed, || {
        format!("{task} would take about {needed:.0} MB, and the memory budget is {allowed:.0} MB")
    })
}
