//! The vertices that the user lists apart from the pairs: one name a line, or a column of a table.

use super::names::from_csv_text;
use crate::Result;
use crate::format::table::Input;
use crate::format::table::keyed::{About, Finder};
use crate::format::{Names, Notes, ReadOptions, Sides, reserve, shown};
use crate::number::counted;

/// Adds the listed names that are new, after all others.
pub(super) fn add(
    names: &mut Names,
    sides: &mut Sides,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<()> {
    let Some(input) = options.extra_vertices() else {
        return Ok(());
    };
    let (mut own, mut new, mut known) = (Notes::default(), Vec::new(), 0);
    input.read(|mut table| {
        let about = About::Vertex;
        let layout = Finder {
            about,
            names,
            sides,
        }
        .layout(&mut table, &mut own)?;
        table.for_each_row(layout.dialect, &mut |row| {
            let key = &layout.keys[0];
            match layout.record(row, key)? {
                (_, Some(_)) => known += 1,
                (id, None) if id.is_empty() => {}
                (id, None) => {
                    reserve(&mut new, 1)?;
                    let table = key.table.map(|at| String::from(row.cell(at).text));
                    new.push((table, String::from(id)));
                }
            }
            Ok(())
        })
    })?;
    let (file, before) = (input.title(), names.len());
    notes.append(&file, own);
    if new.is_empty() {
        return Ok(());
    }
    let mut all: Vec<_> = (0..before)
        .map(|at| (sides.of(at), sides.bare_name(names, at)))
        .collect();
    for (table, id) in new {
        let id = if matches!(input, Input::File(_)) {
            from_csv_text(&id).into()
        } else {
            id
        };
        all.push((table.map(|table| sides.add(&table)), id));
    }
    *names = sides.name_all(&all)?;
    super::lookalikes::report_total(names, notes);
    let (count, first) = (
        names.len() - before,
        shown(&names.name(before.min(names.len() - 1))),
    );
    let added = counted(count, "vertex");
    notes.note(format!(
        "{file} adds {added} in no pair, starting with {first}"
    ));
    if known == 0 && count >= before {
        let example = shown(&names.name(0));
        notes.warn(format!(
            "no name in {file} is in a pair, where names are like {example}"
        ));
    }
    Ok(())
}
