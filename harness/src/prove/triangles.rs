//! The shapes of triangle that a proof covers, and whether a mesh keeps to them.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::element::Edges;
use super::enclosure::{Enclosure, sine_squared};
use super::rational::{Rational, bracket, fraction, in_proportion};
use crate::expr::Unary;

const MOST_TANGENTS: usize = 64;

/// The triangles whose least angle α has cos²α ≤ c.
///
/// Put the longest edge from (0, 0) to (1, 0), α at the origin and the third vertex at (x, y). The
/// squared edges (1, r, 1 − 2x + r) are linear in x and r = x² + y², and ½ ≤ x, x²/c ≤ r ≤ 1.
/// Tangents to that parabola make a polygon round this set.
#[derive(Clone, Debug)]
pub(super) struct Regular {
    pub degrees: Rational,
    /// c, which is at least cos² of `degrees`.
    pub cos_squared: Rational,
    /// The x at which they touch, rising from ½ to at least √c.
    pub tangents: Vec<Rational>,
}

impl Regular {
    /// None for an angle so small that the polygon would need too many corners.
    pub fn new(degrees: Rational) -> Option<Self> {
        let [sin_squared, _] = bracket(&sine_squared(&degrees)?.low, 5);
        let cos_squared = Rational::one() - &sin_squared;
        let root = |square: &Rational| Enclosure::exactly(square.clone()).unary(Unary::Sqrt);
        // With these steps the polygon's corners have about 1 % less of α than they should.
        let growth = Rational::one() + root(&sin_squared)?.low * fraction(3, 10);
        let [_, last] = bracket(&root(&cos_squared)?.high, 5);
        let mut tangents = vec![fraction(1, 2)];
        while let Some(x) = tangents.last().filter(|&x| *x < last) {
            if tangents.len() == MOST_TANGENTS {
                return None;
            }
            let [_, next] = bracket(&(x * &growth), 3);
            tangents.push(next.min(last.clone()));
        }
        Some(Self { degrees, cos_squared, tangents })
    }

    /// The polygon's corners, but for the equilateral triangle, which is a mean of any other's turns.
    fn corners(&self) -> Vec<Edges> {
        let (x, last) = (&self.tangents, self.tangents.len() - 1);
        let pairs = (0..=last + 1).map(|k| (&x[k.saturating_sub(1)], &x[k.min(last)]));
        let crossing = |(a, b): (&Rational, &Rational)| {
            let r = a * b / &self.cos_squared;
            [Rational::one(), r.clone(), Rational::one() - a - b + r]
        };
        pairs.map(crossing).collect()
    }

    /// Whether each angle of each triangle is large enough. The doubles are taken exactly.
    pub fn admits(&self, triangles: &[[[f64; 2]; 3]]) -> bool {
        triangles.iter().all(|triangle| {
            let exact = triangle.as_flattened().iter().map(|&c| Rational::from_float(c));
            let exact = exact.collect::<Option<Vec<_>>>().and_then(|all| all.try_into().ok());
            exact.is_some_and(|exact: [Rational; 6]| {
                let [ax, ay, bx, by, cx, cy] = in_proportion(&exact);
                let (a, b, c) = ([ax, ay], [bx, by], [cx, cy]);
                self.has_wide_angles([&a, &b, &c]) || self.has_wide_angles([&a, &c, &b])
            })
        })
    }

    /// Whether the uniform mesh stays admitted however its nodes move within `radius`·h.
    ///
    /// |u||v|·sin(θ − α), for the edges u and v at an angle θ, is concave in each vertex. So it is
    /// enough to try the corners of a polygon round each disc.
    pub fn admits_jitter(&self, radius: &Rational) -> bool {
        let [side, step] = in_proportion(&[fraction(100, 1), radius.clone()]);
        // A quarter of a 16-gon that holds the disc of radius 100.
        let quarter = [[100, 20], [85, 57], [57, 85], [20, 100]];
        let shifts = quarter.iter().flat_map(|&[x, y]| [[x, y], [-x, y], [x, -y], [-x, -y]]);
        let [first, second, third] = [[0, 0], [1, 0], [0, 1]].map(|node: [i32; 2]| {
            let moved = |shift: [i32; 2]| [0, 1].map(|c| &side * node[c] + &step * shift[c]);
            shifts.clone().map(moved).collect::<Vec<_>>()
        });
        first
            .iter()
            .all(|a| second.iter().all(|b| third.iter().all(|c| self.has_wide_angles([a, b, c]))))
    }

    /// False for vertices in clockwise order.
    fn has_wide_angles(&self, vertices: [&[BigInt; 2]; 3]) -> bool {
        let c = &self.cos_squared;
        (0..3).all(|k| {
            let [u, v] =
                [1, 2].map(|n| [0, 1].map(|c| &vertices[(k + n) % 3][c] - &vertices[k][c]));
            let (dot, cross) = (&u[0] * &v[0] + &u[1] * &v[1], &u[0] * &v[1] - &u[1] * &v[0]);
            let squared = dot.clone().max(BigInt::zero()).pow(2);
            cross.is_positive() && &squared * c.denom() <= (&squared + cross.pow(2)) * c.numer()
        })
    }
}

/// Each corner with each of its vertices as vertex 0. Swapping the other two only swaps s and t.
/// Without `regular`, the corner is the right isosceles triangle of the uniform mesh.
pub(super) fn shapes(regular: Option<&Regular>) -> Vec<Edges> {
    let corners = regular.map_or(vec![[2, 1, 1].map(|l| fraction(l, 1))], Regular::corners);
    let mut shapes = Vec::new();
    for corner in &corners {
        for k in 0..3 {
            let mut edges = [0, 1, 2].map(|n| corner[(k + n) % 3].clone());
            edges[1..].sort();
            if !shapes.contains(&edges) {
                shapes.push(edges);
            }
        }
    }
    shapes
}

/// Whether some triangle has these edges: 16·area² > 0.
pub(super) fn is_triangle([a, b, c]: &Edges) -> bool {
    a.is_positive() && a * b * BigInt::from(4) > (a + b - c).pow(2)
}
