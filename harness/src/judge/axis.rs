//! What a trend is taken against.

use super::value::{self, NoValue};
use crate::expr::Expr;
use crate::record::{Check, Point, Status, refines};
use crate::text::show;

const MESH_DISTANCE: &str = "mesh_distance";

pub(crate) struct Axis<'a> {
    expr: Expr,
    varied: Option<&'a str>,
}

impl<'a> Axis<'a> {
    /// `against`; or else h for a series that refines, and the varied parameter for any other.
    pub fn new(against: Option<&Expr>, varied: Option<&'a str>) -> Self {
        let name = varied.filter(|name| !refines(name)).unwrap_or("h");
        Self { expr: against.cloned().unwrap_or_else(|| Expr::Name(name.into())), varied }
    }

    pub fn of(check: &Check, varied: Option<&'a str>) -> Self {
        Self::new(check.against.as_ref(), varied)
    }

    pub(super) fn varied(&self) -> Option<&'a str> {
        self.varied
    }

    pub fn label(&self) -> String {
        self.expr.to_string()
    }

    /// The label within a law, as in δ^0.50.
    pub(super) fn symbol(&self) -> String {
        match &self.expr {
            _ if self.is_mesh_distance() => "δ".into(),
            Expr::Name(name) => name.clone(),
            expr => format!("({expr})"),
        }
    }

    /// Whether it is the δ of `vary: {mesh_distance: …}`.
    pub(super) fn is_mesh_distance(&self) -> bool {
        self.varied == Some(MESH_DISTANCE) && self.label() == MESH_DISTANCE
    }

    pub fn at(&self, point: &Point) -> Result<f64, NoValue> {
        // A placement also has a reading of that name: its own distance, which is δ or more.
        if let Some(delta) = point.parameter(MESH_DISTANCE).filter(|_| self.is_mesh_distance()) {
            return Ok(delta);
        }
        let number = value::own_value(&self.expr, point)?.single().filter(|x| x.is_finite());
        number.ok_or_else(|| {
            let why = format!("{} is not known as a number; give `against`", self.expr);
            (Status::Inconclusive, why)
        })
    }

    /// The abscissa `x` as its user would ask for it, to two digits.
    pub(super) fn place(&self, x: f64, last: &Point) -> String {
        let rough = |x: f64| show(format!("{x:.1e}").parse().unwrap_or(x));
        let cells = last.parameter("cells").filter(|cells| (cells * last.h - 1.0).abs() < 1e-9);
        match cells {
            Some(_) if self.varied == Some("cells") && self.label() == "h" => {
                let cells = (1.0 / x).round();
                let is_plain = cells.log2().fract() == 0.0 || cells < 100.0;
                format!("cells = {}", if is_plain { show(cells) } else { rough(cells) })
            }
            _ => format!("{} = {}", self.expr, rough(x)),
        }
    }

    /// The index and abscissa of each point, with the limit last: where h is least or the unknowns
    /// are most, and else where the list ends.
    pub(super) fn arrange<'p>(
        &self,
        points: impl IntoIterator<Item = &'p Point>,
    ) -> Result<Vec<(usize, f64)>, NoValue> {
        let points: Vec<&Point> = points.into_iter().collect();
        let xs = points.iter().map(|point| self.at(point)).collect::<Result<Vec<_>, _>>()?;
        let mut arranged: Vec<(usize, f64)> = xs.into_iter().enumerate().collect();
        arranged.sort_by(|a, b| a.1.total_cmp(&b.1));
        if !arranged.is_sorted_by(|a, b| a.1 < b.1) || arranged.iter().any(|at| at.1 <= 0.0) {
            let why = format!("the values of {} must be distinct and above 0", self.expr);
            return Err((Status::Error, why));
        }
        let (Some(&(least, _)), Some(&(most, _))) = (arranged.first(), arranged.last()) else {
            return Ok(arranged);
        };
        let is_count = matches!(&self.expr, Expr::Name(name)
            if ["unknowns", "dof"].iter().any(|word| name.to_lowercase().contains(word)));
        let ends_at_least = match (points[least].h, points[most].h) {
            _ if is_count => false,
            (a, b) if a != b && points[least].h_doubt.is_none() => a < b,
            _ => least > most,
        };
        if ends_at_least {
            arranged.reverse();
        }
        Ok(arranged)
    }
}

/// " at cells = 16", or nothing for a claim of one point.
pub(crate) fn place(point: &Point, varied: Option<&str>) -> String {
    let named = varied.and_then(|name| Some(format!(" at {name} = {}", point.shown(name)?)));
    named.unwrap_or_default()
}
