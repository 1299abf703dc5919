//! The stencil's kernels on one row of nodes. Their slices are equally long, so that they vectorise.

use std::ops::Range;

/// Nodes of a row whose four weights are all `weight`.
#[derive(Clone)]
pub(super) struct Run {
    pub nodes: Range<usize>,
    pub weight: f64,
}

/// The weights around one row of nodes.
pub(super) struct Row<'a> {
    pub east: &'a [f64],
    pub north: &'a [f64],
    pub south: &'a [f64],
    pub runs: &'a [Run],
}

impl Row<'_> {
    /// The nodes before, between and after the runs.
    pub fn outside_runs(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = [0].into_iter().chain(self.runs.iter().map(|run| run.nodes.end));
        let ends = self.runs.iter().map(|run| run.nodes.start).chain([self.east.len()]);
        starts.zip(ends).map(|(start, end)| start..end)
    }

    /// y = this row of K x. Differences are taken first, so a large constant in x does no harm.
    #[inline]
    pub fn apply(&self, [down, here, up]: [&[f64]; 3], y: &mut [f64]) {
        let (&Self { east, north, south, .. }, m) = (self, here.len() - 1);
        let vertical = |i: usize| north[i] * (here[i] - up[i]) + south[i] * (here[i] - down[i]);
        y[0] = vertical(0) + east[0] * (here[0] - here[1]);
        y[m] = vertical(m) + east[m - 1] * (here[m] - here[m - 1]);
        let around = |nodes: &Range<usize>| {
            let rows = [&here[1..], here, &down[1..], &up[1..], &here[2.min(m)..]];
            rows.map(|row| &row[nodes.start - 1..][..nodes.len()])
        };
        for nodes in self.outside_runs().map(|nodes| nodes.start.max(1)..nodes.end.min(m)) {
            let [own, left, down, up, right] = around(&nodes);
            let [west, east, north, south] = [east, &east[1..], &north[1..], &south[1..]]
                .map(|row| &row[nodes.start - 1..][..nodes.len()]);
            for (i, y) in y[nodes.start..][..nodes.len()].iter_mut().enumerate() {
                *y = north[i] * (own[i] - up[i])
                    + south[i] * (own[i] - down[i])
                    + east[i] * (own[i] - right[i])
                    + west[i] * (own[i] - left[i]);
            }
        }
        for Run { nodes, weight } in self.runs {
            let [own, left, down, up, right] = around(nodes);
            for (i, y) in y[nodes.start..][..nodes.len()].iter_mut().enumerate() {
                *y = weight
                    * ((own[i] - up[i])
                        + (own[i] - down[i])
                        + (own[i] - right[i])
                        + (own[i] - left[i]));
            }
        }
    }

    /// Relaxes every other node of the row, from `first` on.
    #[inline]
    pub fn relax(
        &self,
        first: usize,
        inverse: &[f64],
        b: &[f64],
        [down, up]: [&[f64]; 2],
        x: &mut [f64],
    ) {
        let n = x.len();
        let given = [b, down, up, inverse, self.east, self.north, self.south];
        let from_left =
            |x: &[f64], node: usize| node.checked_sub(1).map_or(0.0, |i| self.east[i] * x[i]);
        // The nodes to relax among `nodes`, each paired with its right neighbour.
        let paired = |nodes: &Range<usize>| {
            let start = nodes.start + (nodes.start + first) % 2;
            (start, nodes.end.min(n - 1).saturating_sub(start).div_ceil(2))
        };
        let view =
            |k: usize, start: usize, count: usize| &given[k][start..].as_chunks::<2>().0[..count];
        for (start, count) in self.outside_runs().map(|nodes| paired(&nodes)) {
            let view = |k: usize| view(k, start, count);
            let (b, down, up, inverse) = (view(0), view(1), view(2), view(3));
            let (east, north, south, mut from_left) =
                (view(4), view(5), view(6), from_left(x, start));
            for (i, [own, right]) in x[start..].as_chunks_mut().0[..count].iter_mut().enumerate() {
                let vertical = north[i][0] * up[i][0] + south[i][0] * down[i][0];
                *own = inverse[i][0] * ((b[i][0] + vertical) + (east[i][0] * *right + from_left));
                from_left = east[i][1] * *right;
            }
        }
        for Run { nodes, weight } in self.runs {
            let (start, count) = paired(nodes);
            let (b, down, up) =
                (view(0, start, count), view(1, start, count), view(2, start, count));
            let (inverse, mut left) = (0.25 / weight, x[start - 1]);
            for (i, [own, right]) in x[start..].as_chunks_mut().0[..count].iter_mut().enumerate() {
                *own = inverse * b[i][0] + 0.25 * ((up[i][0] + down[i][0]) + (*right + left));
                left = *right;
            }
        }
        if (n - 1) % 2 == first {
            let [b, down, up, inverse, _, north, south] = given.map(|values| values[n - 1]);
            x[n - 1] = inverse * (b + north * up + south * down + from_left(x, n - 1));
        }
    }
}
