//! Where one series of meshes ends and another begins. Two runs that are sorted into one series
//! can show an order that neither has.

use std::collections::HashSet;

use super::cell::{is_blank, is_number, number};
use super::grid::{Fields, Grid};
use super::lines::Line;
use super::names::{is_degree, role};
use crate::input::excerpt;

/// The steps of one series may differ by this factor in log h, as those of a mesher do.
const UNEVEN_STEPS: f64 = 1.45;

/// `grids`, split where a new run begins, and each with the number of its run. The parts that are
/// split off come last, so that a table with a header keeps its place in `where: {table: 2}`.
pub(super) fn separated(grids: Vec<Grid>, lines: &[Line]) -> Vec<Grid> {
    let (mut headed, mut parts) = (Vec::<Grid>::new(), Vec::new());
    for (run, mut grid) in grids.into_iter().enumerate() {
        let earlier = headed.last().filter(|earlier| carries_on(earlier, &grid, lines));
        grid.run = earlier.map_or(run, |earlier| earlier.run);
        let (starts, warning) = new_runs(&grid, lines);
        let mut own = Vec::new();
        for start in starts.into_iter().rev() {
            let rows = grid.rows.split_off(start);
            own.push(Grid { line: rows[0].0, rows, warnings: Vec::new(), ..grid.clone() });
        }
        // The line that ends a table was not passed over.
        grid.warnings.retain(|warning| own.is_empty() || !warning.contains("between the rows"));
        grid.warnings.extend(warning.filter(|_| grid.warnings.is_empty()));
        parts.extend(own.into_iter().rev());
        headed.push(grid);
    }
    (headed.len()..).zip(&mut parts).for_each(|(run, part)| part.run = run);
    headed.into_iter().chain(parts).collect()
}

/// Whether `grid` only repeats the header of `earlier`, as a long listing does.
fn carries_on(earlier: &Grid, grid: &Grid, lines: &[Line]) -> bool {
    let (before, end) = (sizes(earlier), earlier.rows.last().map_or(0, |row| row.0));
    let is_regular = sizes(grid).first().is_some_and(|&next| continues(&before, next));
    earlier.rows.len() < 2
        || grid.rows.len() < 2
        || is_regular && between(lines, end, grid.line).is_empty()
}

/// The rows at which a new run begins, and a warning about text at which none was assumed.
fn new_runs(grid: &Grid, lines: &[Line]) -> (Vec<usize>, Option<String>) {
    let (sizes, rows) = (sizes(grid), grid.rows.iter().collect::<Vec<_>>());
    let gaps = Gaps::of(grid, lines);
    let (mut starts, mut warning, mut start) = (Vec::new(), None, 0);
    for k in 2..rows.len() {
        let before = &sizes[start..k];
        if before.len() < 2 {
            continue;
        }
        let goes_back = (sizes[k] - sizes[k - 1]) * (sizes[k - 1] - sizes[k - 2]) < 0.0;
        let starts_again = goes_back && sizes[k] == before[0];
        // `where` tells labelled runs apart.
        if changed_label(grid, &rows[start..k], &rows[k..], starts_again).is_some() {
            start = k;
            continue;
        }
        let (remarks, is_followed) = (gaps.remarks_before(k), k + 1 < rows.len());
        let is_new = if remarks.is_empty() {
            starts_again || goes_back && is_followed && gaps.has_space_before(k)
        } else {
            let has_title = remarks.iter().any(|line| gaps.is_like_a_title(line));
            goes_back || is_followed && (has_title || !continues(before, sizes[k]))
        };
        if is_new {
            starts.push(k);
            start = k;
        } else if let Some(line) = remarks.first().filter(|_| is_followed) {
            let (number, text) = (line.number, excerpt(line.text.trim()));
            warning = Some(format!(
                "line {number} (`{text}`) stands between the rows and was passed over"
            ));
        }
    }
    (starts, warning)
}

/// What stands before each row of a grid.
struct Gaps<'a> {
    lines: Vec<&'a [Line]>,
    /// What those lines say.
    sentences: Vec<HashSet<Vec<String>>>,
    /// Whether there is an empty line or a rule.
    spaces: Vec<bool>,
}

impl<'a> Gaps<'a> {
    fn of(grid: &Grid, all: &'a [Line]) -> Self {
        let (mut lines, mut spaces, mut previous) = (Vec::new(), Vec::new(), 0);
        for (k, &(line, _)) in grid.rows.iter().enumerate() {
            let gap = between(all, previous, if k == 0 { line.min(grid.line) } else { line });
            spaces.push(line > previous + 1 + gap.len());
            lines.push(gap);
            previous = line;
        }
        let sentences = lines.iter().map(|gap| gap.iter().map(words).collect()).collect();
        Self { lines, sentences, spaces }
    }

    /// Leaves out what is also printed for the mesh before or after, and so marks no new run.
    fn remarks_before(&self, row: usize) -> Vec<&'a Line> {
        let neighbours = [row.checked_sub(1), Some(row + 1)].into_iter().flatten();
        let neighbours: Vec<_> = neighbours.filter_map(|row| self.sentences.get(row)).collect();
        let is_routine = |line: &Line| neighbours.iter().any(|said| said.contains(&words(line)));
        self.lines[row].iter().filter(|line| !is_routine(line)).collect()
    }

    fn has_space_before(&self, row: usize) -> bool {
        self.spaces[row] && !self.spaces[row - 1]
    }

    /// Whether `line` shares half of its words with one just above the table, or both are one word.
    fn is_like_a_title(&self, line: &Line) -> bool {
        let own = words(line);
        self.remarks_before(0).into_iter().rev().take(3).map(words).any(|title| {
            let shared = own.iter().filter(|word| title.contains(word)).count();
            let longer = own.len().max(title.len());
            shared > 0 && 2 * shared >= longer || longer == 1 && own.len() == title.len()
        })
    }
}

/// The column of labels, such as a scheme or a degree, that has one value in the rows `before` and
/// another in the first two `after`. Unless the meshes start again, a number right of their size is
/// taken for a result. An empty label repeats the one above it.
pub(super) fn changed_label(
    grid: &Grid,
    before: &[&Fields],
    after: &[&Fields],
    starts_again: bool,
) -> Option<usize> {
    let (first, next) = (&before.first()?.1, &after.first()?.1);
    let repeats = |field: &String, label: &String| {
        field.is_empty()
            || field == label
            || number(field).is_some() && number(field) == number(label)
    };
    let key = grid.key();
    (0..grid.columns.len()).find(|&k| {
        let name = &grid.columns[k];
        let is_label = match is_number(&first[k]) {
            true => starts_again || Some(k) < key || is_degree(name),
            false => !is_blank(&first[k]),
        };
        is_label
            && !name.is_empty()
            && role(name).is_none()
            && before.iter().all(|row| repeats(&row.1[k], &first[k]))
            && !repeats(&next[k], &first[k])
            && after.iter().take(2).all(|row| repeats(&row.1[k], &next[k]))
    })
}

/// Whether `next` follows on from `sizes` by about the same factor, by the same difference, or by 2.
pub(super) fn continues(sizes: &[f64], next: f64) -> bool {
    let [.., first, second] = *sizes else { return true };
    let unevenness = (next / second).ln() / (second / first).ln();
    next.is_nan()
        || next / second == if second > first { 2.0 } else { 0.5 }
        || next - second == second - first
        || (UNEVEN_STEPS.recip()..UNEVEN_STEPS).contains(&unevenness)
}

/// The values in the column that tells most about the mesh, or else in the first. A word is NaN.
fn sizes(grid: &Grid) -> Vec<f64> {
    let key = grid.key().unwrap_or(0);
    let size = |row: &Fields| row.1.get(key).and_then(|field| number(field));
    grid.rows.iter().map(|row| size(row).unwrap_or(f64::NAN)).collect()
}

fn between(lines: &[Line], after: usize, before: usize) -> &[Line] {
    let start = lines.partition_point(|line| line.number <= after);
    &lines[start..start.max(lines.partition_point(|line| line.number < before))]
}

/// What a line says apart from its numbers.
fn words(line: &Line) -> Vec<String> {
    let words = line.text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 1);
    words.map(str::to_lowercase).collect()
}
