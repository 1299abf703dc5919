//! A solved case for other programs: Matrix Market for the system, VTU for the solution.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use gfem::Solved;

use crate::error::Result;
use crate::files;

pub(crate) fn write(solved: &Solved, folder: &Path) -> Result<()> {
    files::write_with(&folder.join("matrix.mtx"), |out| matrix(solved, out))?;
    files::write_with(&folder.join("rhs.mtx"), |out| {
        writeln!(out, "%%MatrixMarket matrix array real general\n{} 1", solved.rhs.len())?;
        solved.rhs.iter().try_for_each(|value| writeln!(out, "{value:e}"))
    })?;
    files::write_with(&folder.join("solution.vtu"), |out| solution(solved, out))
}

fn matrix(solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
    let lower = || solved.matrix.triplet_iter().filter(|(i, j, _)| i >= j);
    let size = solved.matrix.nrows();
    writeln!(out, "%%MatrixMarket matrix coordinate real symmetric")?;
    writeln!(out, "% scaled to unit diagonal; fem_unknowns = {}", solved.fem_unknowns)?;
    writeln!(out, "{size} {size} {}", lower().count())?;
    lower().try_for_each(|(i, j, value)| writeln!(out, "{} {} {value:e}", i + 1, j + 1))
}

/// Each piece of the sub-triangulation is a cell with corners of its own, so the kink stays sharp.
fn solution(solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
    let tiles = &solved.layout.tiles;
    // VTK's cell types 3 and 5 are the segment and the triangle.
    let (corners, cell_type) = if solved.layout.dimension == 1 { (2, 3) } else { (3, 5) };
    let per_corner = |values: &[[f64; 3]]| {
        values
            .iter()
            .flat_map(|values| &values[..corners])
            .map(|v| format!("{v:e}"))
            .collect::<Vec<_>>()
    };
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(
        out,
        r#"<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian"><UnstructuredGrid>"#
    )?;
    writeln!(
        out,
        r#"<Piece NumberOfPoints="{}" NumberOfCells="{}"><Points>"#,
        corners * tiles.len(),
        tiles.len()
    )?;
    let points = tiles.iter().flat_map(|tile| &tile.corners[..corners]);
    array(
        out,
        r#"type="Float64" NumberOfComponents="3""#,
        points.map(|[x, y]| format!("{x:?} {y:?} 0")),
    )?;
    writeln!(out, "</Points><Cells>")?;
    array(out, r#"type="Int64" Name="connectivity""#, 0..corners * tiles.len())?;
    array(out, r#"type="Int64" Name="offsets""#, (1..=tiles.len()).map(|cell| corners * cell))?;
    array(out, r#"type="UInt8" Name="types""#, tiles.iter().map(|_| cell_type))?;
    writeln!(out, r#"</Cells><PointData Scalars="u">"#)?;
    array(out, r#"type="Float64" Name="u""#, per_corner(&solved.computed))?;
    array(out, r#"type="Float64" Name="u_exact""#, per_corner(&solved.exact))?;
    writeln!(out, "</PointData><CellData>")?;
    array(out, r#"type="UInt8" Name="side""#, tiles.iter().map(|tile| tile.side.index()))?;
    array(out, r#"type="UInt8" Name="cut""#, tiles.iter().map(|tile| u8::from(tile.is_cut)))?;
    writeln!(out, "</CellData></Piece></UnstructuredGrid></VTKFile>")
}

fn array(
    out: &mut dyn Write,
    attributes: &str,
    values: impl IntoIterator<Item = impl Display>,
) -> io::Result<()> {
    writeln!(out, r#"<DataArray {attributes} format="ascii">"#)?;
    values.into_iter().try_for_each(|value| writeln!(out, "{value}"))?;
    writeln!(out, "</DataArray>")
}
