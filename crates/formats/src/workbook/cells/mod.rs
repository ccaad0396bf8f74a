//! The cells behind a table or a defined name. Only the sheet that holds them is opened.

mod area;
mod binary;
mod names;
mod xml;

use connlint_model::{Cell, NamedRange, Skip};
use connlint_source::{PartId, Span, Text};

use crate::reader::Siblings;
use area::{Content, Found};
pub(crate) use names::{Definition, define};

/// The defined cells, with their spans in `part`, which is the definition's sheet.
pub(crate) fn read(
    definition: &Definition,
    part: PartId,
    members: Siblings<'_>,
) -> Result<NamedRange, Skip> {
    let Definition { name, sheet, area, has_header } = definition;
    let is_binary = sheet.part.ends_with(".bin");
    let bytes = names::member(members, &sheet.part)?;
    let found = if is_binary { binary::cells(&bytes, area) } else { xml::cells(&bytes, area) };
    drop(bytes);
    let indexes: Vec<_> = found.iter().filter_map(Found::shared_index).collect();
    let shared = match (indexes.is_empty(), is_binary) {
        (true, _) => Default::default(),
        (false, true) => {
            binary::shared_strings(&names::member(members, "xl/sharedStrings.bin")?, &indexes)
        }
        (false, false) => {
            xml::shared_strings(&names::member(members, "xl/sharedStrings.xml")?, &indexes)
        }
    };
    let mut rows = Vec::new();
    for Found { row, column, content, place } in found {
        let value = match content {
            Content::Inline(value) => value,
            Content::Shared(index) => shared.get(&index).cloned().unwrap_or_default(),
        };
        let name = format!("{}!{}", sheet.name, area::cell_name(row, column));
        let (down, across) = area.offsets(row, column);
        rows.resize(rows.len().max(down + 1), vec![None; area.width()]);
        rows[down][across] =
            Some(Cell { name, text: Text::derived(value, Span::derived(part, place)) });
    }
    Ok(NamedRange { name: name.clone(), has_header: *has_header, rows })
}
