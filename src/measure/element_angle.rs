//! The least angle between the standard and the enriched functions on a single element.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, Vector3};

use crate::assembly::{Assembly, ElementAssembler};
use crate::chunks;
use crate::discrete::Discrete;
use crate::error::Error;
use crate::geometry::show;
use crate::gram::unit_scales;
use crate::value::Value;

/// With each function at unit energy, a combination with less than this counts as none.
const NULL: f64 = 1e-13;
/// Doubles do not resolve a sin²ϑ below this.
const SINE_SQUARED_LIMIT: f64 = 1e-12;

/// An eigenvalue of a block, and a sin²ϑ, below minus these are negative beyond rounding. The second is
/// divided by the first's smallest.
const NEGATIVE_ENERGY: f64 = 1e-9;
const NEGATIVE_SINE_SQUARED: f64 = 1e-6;
/// The share of sin²ϑ that may be uncertain in a number.
const UNCERTAIN: f64 = 1e-4;
/// An ε for each factor of cos²ϑ. Orthonormalising divides it by the least eigenvalue that is kept.
const ROUNDING_IN_COSINE_SQUARED: f64 = 2.0 * f64::EPSILON;

/// The elements in one chunk of work.
const CHUNK: usize = 256;

/// The share of an element under which one side of it is a sliver.
const SLIVER: f64 = 0.02;

#[derive(Default)]
struct OnElement {
    /// sin²ϑ; −1 if the matrix is indefinite on either span.
    sine_squared: f64,
    /// Its rounding, which grows as the enriched functions near dependence.
    uncertainty: f64,
    /// The combinations of enriched functions that count as none.
    nulls: usize,
    index: usize,
    /// The number of functions.
    size: usize,
    /// Of the element's smaller side.
    share: f64,
}

/// The angle in degrees, and a note on the element that has it.
pub(super) fn least(discrete: &Discrete) -> Result<(Value, Option<String>), Error> {
    if !discrete.system().is_symmetric() {
        return Ok((Value::missing("the form is not symmetric, so it has no angle"), None));
    }
    let space = &discrete.space;
    let assembly = Assembly::new(space, discrete.problem, &discrete.form);
    let work = |range: std::ops::Range<usize>| {
        let mut assembler = ElementAssembler::new(&assembly);
        let of_element = |&index: &usize| {
            let (sums, cell) = (assembler.matrix(index)?.sums, &assembler.cell);
            let (size, [inside, outside]) = (cell.size(), cell.measures());
            let share = inside.min(outside) / (inside + outside);
            let angle = sine_squared(
                DMatrix::from_vec(size, size, sums),
                space.components * cell.standard(),
            );
            Ok(angle.map(|angle| OnElement { index, size, share, ..angle }))
        };
        space.enriched_elements[range].iter().map(of_element).collect::<Result<Vec<_>, Error>>()
    };
    let mut parts = Vec::new();
    chunks::in_order(space.enriched_elements.len(), CHUNK, work, |part| parts.push(part));
    let all = parts.into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut known: Vec<OnElement> = all.into_iter().flatten().flatten().collect();
    known.sort_by(|a, b| a.sine_squared.total_cmp(&b.sine_squared));
    let Some(&OnElement { sine_squared: least, index, .. }) = known.first() else {
        return Ok((Value::missing("nothing is enriched"), None));
    };
    let element = space.cut.mesh.element(index);
    let count = element.nodes().len();
    let sum: Vector3<f64> = element.vertices[..count].iter().sum();
    let place = show(sum / count as f64);
    let degrees = |sine_squared: f64| sine_squared.min(1.0).sqrt().asin().to_degrees();
    let value = match least {
        _ if least < -NEGATIVE_SINE_SQUARED && discrete.system().may_be_indefinite() => {
            Value::Unstable(format!(
                "the form is indefinite on the element at {place}, so it has no angle there; see `coercivity`"
            ))
        }
        _ if least < SINE_SQUARED_LIMIT => Value::AtMost(degrees(2.0 * SINE_SQUARED_LIMIT)),
        // Rounding leaves it open which element is the least, and by how much.
        _ if has_lost_a_direction(&known)
            || known
                .iter()
                .any(|own| own.sine_squared - own.uncertainty < (1.0 - UNCERTAIN) * least) =>
        {
            Value::AtMost(degrees(
                known.iter().map(|own| own.sine_squared + own.uncertainty).fold(1.0, f64::min),
            ))
        }
        _ => Value::of(degrees(least)),
    };
    Ok((value, Some(format!("the element with the least angle has its center at {place}"))))
}

/// Whether a sliver has more null combinations than the elements that are cut well. Doubles have then
/// lost a real one, and its angle is unknown.
fn has_lost_a_direction(known: &[OnElement]) -> bool {
    let mut usual = BTreeMap::new();
    for own in known.iter().filter(|own| own.share >= SLIVER) {
        let nulls = usual.entry(own.size).or_insert(own.nulls);
        *nulls = own.nulls.min(*nulls);
    }
    known
        .iter()
        .any(|own| own.share > 0.0 && own.nulls > usual.get(&own.size).copied().unwrap_or(0))
}

/// Between the spans of the first `standard` functions and of the rest. None if those vanish.
fn sine_squared(matrix: DMatrix<f64>, standard: usize) -> Option<OnElement> {
    let scale = unit_scales(&matrix);
    let matrix = matrix.component_mul(&(&scale * scale.transpose()));
    let (mut is_indefinite, mut weakest) = (false, 1.0_f64);
    let mut orthonormal = |block: DMatrix<f64>| {
        let eigen = block.symmetric_eigen();
        is_indefinite |= eigen.eigenvalues.min() < -NEGATIVE_ENERGY;
        weakest =
            eigen.eigenvalues.iter().copied().filter(|&value| value > NULL).fold(weakest, f64::min);
        eigen.eigenvectors
            * DMatrix::from_diagonal(
                &eigen
                    .eigenvalues
                    .map(|value| if value > NULL { value.sqrt().recip() } else { 0.0 }),
            )
    };
    let standard_basis = orthonormal(matrix.view_range(..standard, ..standard).into_owned());
    let enriched_basis = orthonormal(matrix.view_range(standard.., standard..).into_owned());
    let cosines =
        standard_basis.tr_mul(&(matrix.view_range(..standard, standard..) * &enriched_basis));
    let rank = enriched_basis.column_iter().filter(|column| column.amax() > 0.0).count();
    let nulls = scale.iter().skip(standard).filter(|&&factor| factor != 0.0).count() - rank;
    match is_indefinite {
        true => Some(OnElement { sine_squared: -1.0, ..OnElement::default() }),
        false => (rank > 0).then(|| OnElement {
            sine_squared: 1.0 - cosines.tr_mul(&cosines).symmetric_eigenvalues().max(),
            uncertainty: ROUNDING_IN_COSINE_SQUARED / weakest,
            nulls,
            ..OnElement::default()
        }),
    }
}
