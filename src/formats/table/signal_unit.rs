//! Finds the unit of each signal: in its cells, in a row of units, in a setting or in its name.

use super::layout::Layout;
use super::line::Line;
use super::number;
use super::setting::{Key, Setting};
use crate::formats::diagnostic::Diagnostic;
use crate::trace::Unit;

/// The line that has a unit in each column: one under the header, or else a setting or a row of
/// units above it. Refuses a row of units that cannot be matched to the columns.
pub fn line_of_units(
    layout: &Layout,
    columns: usize,
    start: u64,
) -> Result<Option<&Line>, Diagnostic> {
    // Between spaces, a unit that is left out or has a space in it would shift all the others.
    let fits = |line: &&Line| match layout.separator {
        Some(b' ') => line.cells.len() == columns,
        _ => line.width > 1,
    };
    let all_below = || layout.below_header().filter(|line| line.number < start);
    let below = || all_below().filter(fits);
    let is_setting = |line: &&Line| {
        Setting::new(line.cell(0), &line.cells[1..]).is_some_and(|setting| setting.key == Key::Unit)
    };
    let has_known = |line: &&Line| line.cells.iter().any(|cell| Unit::is_known(cell));
    let above = layout.preamble().last().filter(|line| !line.has_value() && has_units(line));
    let found = (below().find(|line| line.is_units()))
        .or_else(|| below().find(has_known))
        .or_else(|| layout.preamble().iter().filter(fits).find(is_setting))
        .or(above.filter(|line| line.is_units() && line.cells.len() == columns))
        .or_else(|| below().next());
    // A title may have a word such as `meter` in it, so a line above must have nothing but units.
    let above = above.filter(|line| line.cells.iter().all(|cell| is_unit(cell)));
    let misfit = all_below().filter(|line| has_units(line)).chain(above).find(|line| !fits(line));
    match misfit {
        Some(&Line { number, .. }) if !found.is_some_and(has_units) => Err(Diagnostic::at(
            number,
            format!(
                "spaces do not part the units into one for each column; put each in brackets, as in `[deg C]` and `[]`, or read the numbers without them with `--skip-lines {number}`"
            ),
        )),
        _ => Ok(found),
    }
}

/// Whether a line looks like a row of units, and has one that we know after its first cell.
fn has_units(line: &Line) -> bool {
    let known = line.cells[1..].iter().filter(|cell| is_unit(cell)).count();
    known > 0 && (line.is_units() || 2 * known >= line.cells.len())
}

fn is_unit(cell: &str) -> bool {
    Unit::is_known(cell.trim_matches(['[', ']', '(', ')']))
}

/// The unit that the header gives a column. `cell` is its cell in the line of units.
pub fn stated(name: &str, cell: &str) -> Option<String> {
    let inside = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    let cell = inside('[', ']').or(inside('(', ')')).unwrap_or(cell).trim();
    let in_line = Some(cell).filter(|cell| !["", "-", "1"].contains(cell));
    let in_name = Unit::in_name(name).map(|(_, unit)| unit);
    in_line.filter(|cell| Unit::is_known(cell)).or(in_name).or(in_line).map(str::to_owned)
}

/// The unit of the first cell, if all hold numbers with that unit under some prefix.
pub fn in_cells<'a>(cells: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let is_value = |cell: &&str| {
        !cell.is_empty()
            && number::not_finite(cell).is_none()
            && number::any(cell).is_none_or(|value| value != 0.0 && value.is_finite())
    };
    let mut first = None;
    for cell in cells.filter(is_value) {
        let (number, unit) = number::with_unit(cell)?;
        // `1A` may be hexadecimal, and `5m` may be SPICE's 0.005.
        let is_unclear =
            cell.bytes().all(|byte| byte.is_ascii_hexdigit()) || &cell[number.len()..] == "m";
        if is_unclear || !Unit::is_known(unit) {
            return None;
        }
        Unit::conversion(unit, first.get_or_insert(unit))?;
    }
    first
}
