//! Spreadsheets, as lines of cells.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::io::Cursor;

use calamine::{CellErrorType, CellType, Data, DataType, Range, Reader, Sheets, Xlsx, XlsxError};

use super::cell::{UNCALCULATED, is_number};
use super::grid::{Grid, MAX_COLUMNS};
use super::lines::Line;
use super::{layout, runs};
use crate::files::MIB;
use crate::input::archive;
use crate::text::unknown;

const MAX_UNPACKED: u64 = 64 * MIB;

const NO_BREAK: [char; 3] = ['\u{A0}', '\u{202F}', '\u{2009}'];

/// A row and a column, from 0.
type Place = (u32, u32);

/// The cells of a sheet that hold anything.
#[derive(Default)]
struct Cells {
    values: Vec<(Place, Data)>,
    formulas: Vec<Place>,
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    archive::is_zip(bytes) || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// The tables on the sheet `wanted`, or on the only sheet that has any.
pub(super) fn grids(
    bytes: &[u8],
    given: &[String],
    wanted: Option<&str>,
) -> Result<Vec<Grid>, String> {
    let members = archive::is_zip(bytes).then(|| archive::members(bytes, MAX_UNPACKED));
    let settings = members.transpose()?.and_then(|mut members| members.remove("xl/workbook.xml"));
    let settings = String::from_utf8_lossy(settings.as_deref().unwrap_or_default());
    let awaits_calculation =
        ["\"1\"", "\"true\""].iter().any(|yes| settings.contains(&format!("fullCalcOnLoad={yes}")));
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|_| "the file is no spreadsheet (xlsx, xlsb, xls or ods), or it is damaged")?;
    let mut names = workbook.sheet_names();
    if let Some(wanted) = wanted {
        let known: Vec<&str> = names.iter().map(String::as_str).collect();
        let found =
            known.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        names = vec![found.ok_or_else(|| unknown("sheet", wanted, &known))?.to_string()];
    }
    let mut read = |name: &String| {
        let cells = Cells::of(&mut workbook, name)?;
        let lines = lines(&cells.values, uncalculated(&cells, awaits_calculation));
        layout::grids(&lines, given).map(|grids| runs::separated(grids, &lines))
    };
    let (mut tables, mut faults) = (Vec::new(), Vec::new());
    for name in &names {
        match read(name) {
            Ok(grids) => tables.push((name.as_str(), grids)),
            Err(cause) if cause.starts_with(layout::NO_HEADER) && names.len() > 1 => {}
            Err(cause) => faults.push((name.as_str(), cause)),
        }
    }
    match (&mut tables[..], &faults[..]) {
        ([(name, grids)], []) => {
            for grid in grids.iter_mut() {
                grid.is_exact = true;
                grid.notes
                    .extend((names.len() > 1).then(|| format!("read from the sheet `{name}`")));
            }
            Ok(std::mem::take(grids))
        }
        ([], [(name, cause)]) => Err(format!("sheet `{name}`, {cause}")),
        ([], []) => Err(layout::NO_HEADER.into()),
        _ => Err(format!(
            "several sheets hold tables; choose one with `sheet:` from {}",
            names.join(", ")
        )),
    }
}

impl Cells {
    fn of(workbook: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Self, String> {
        if let Sheets::Xlsx(workbook) = workbook {
            return match Self::one_by_one(workbook, name) {
                Err(XlsxError::NotAWorksheet(_)) => Ok(Self::default()),
                cells => cells.map_err(|error| error.to_string()),
            };
        }
        let values = workbook.worksheet_range(name).map_err(|error| error.to_string())?;
        let formulas = workbook.worksheet_formula(name).unwrap_or_default();
        Ok(Self {
            values: used(&values).map(|(place, value)| (place, value.clone())).collect(),
            formulas: used(&formulas).map(|(place, _)| place).collect(),
        })
    }

    /// A range would hold every empty cell too: gigabytes, for one stray note far from the table.
    fn one_by_one(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Self, XlsxError> {
        let mut cells = Self::default();
        let mut reader = workbook.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell()? {
            let value = Data::from(cell.get_value().clone());
            cells.values.extend((!value.is_empty()).then_some((cell.get_position(), value)));
        }
        drop(reader);
        let mut reader = workbook.worksheet_cells_reader(name)?;
        while let Ok(Some(cell)) = reader.next_formula() {
            cells.formulas.extend((!cell.get_value().is_empty()).then_some(cell.get_position()));
        }
        Ok(cells)
    }
}

fn used<T: CellType>(range: &Range<T>) -> impl Iterator<Item = (Place, &T)> {
    let (top, left) = range.start().unwrap_or_default();
    range
        .used_cells()
        .map(move |(row, column, cell)| ((top + row as u32, left + column as u32), cell))
}

/// The rows that hold anything, over the columns that do.
fn lines(values: &[(Place, Data)], uncalculated: Vec<Place>) -> Vec<Line> {
    let used = values.iter().map(|(place, value)| (*place, text(value)));
    let marks = uncalculated.into_iter().map(|place| (place, UNCALCULATED.to_owned()));
    let mut cells: BTreeMap<Place, String> = used.chain(marks).collect();
    let rows: BTreeSet<u32> = cells.keys().map(|place| place.0).collect();
    let columns: BTreeSet<u32> = cells.keys().map(|place| place.1).collect();
    let line = |row: u32| {
        let columns = columns.iter().take(MAX_COLUMNS + 1);
        let fields = columns.map(|&column| cells.remove(&(row, column)).unwrap_or_default());
        Line::of_cells(row as usize + 1, &fields.collect::<Vec<_>>())
    };
    rows.into_iter().map(line).collect()
}

fn text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => format!("{number:?}").trim_end_matches(".0").to_owned(),
        // Typed into a spreadsheet, 1/8 becomes a day in January, whose serial number is no size.
        Data::DateTime(_) | Data::DateTimeIso(_) => "1 date".into(),
        Data::Error(CellErrorType::NA) => "n/a".into(),
        Data::Error(_) => "NaN".into(),
        // A number that was pasted as text may have its thousands set apart by no-break spaces.
        Data::String(text) if is_number(&text.replace(NO_BREAK, "")) => text.replace(NO_BREAK, ""),
        other => other.to_string().replace(NO_BREAK, " "),
    }
}

/// The places of the formulas that have no result. Libraries that write workbooks do not calculate:
/// they leave no value, or leave 0 and ask for a calculation when the file is opened.
fn uncalculated(cells: &Cells, awaits_calculation: bool) -> Vec<Place> {
    let values: HashMap<Place, &Data> =
        cells.values.iter().map(|(place, value)| (*place, value)).collect();
    let number = |place: &Place| values.get(place)?.as_f64();
    let formulas = cells.formulas.iter().copied();
    let results = formulas.clone().filter(|place| number(place).is_some_and(|value| value != 0.0));
    let calculated_columns: HashSet<u32> = results.map(|place| place.1).collect();
    let lacks_result = |place: &Place| {
        !values.contains_key(place)
            || awaits_calculation
                && number(place) == Some(0.0)
                && !calculated_columns.contains(&place.1)
    };
    formulas.filter(lacks_result).collect()
}
