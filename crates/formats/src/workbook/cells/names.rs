//! Where a table or a defined name lies. No worksheet has to be opened for that.

use std::collections::HashMap;

use connlint_model::{Skip, file_name};
use connlint_source::{PartId, Text};
use connlint_syntax::xml::Xml;

use super::area::Area;
use super::{binary, xml};
use crate::reader::Siblings;

pub(crate) struct Definition {
    pub name: String,
    pub sheet: Sheet,
    pub area: Area,
    pub has_header: bool,
}

#[derive(Clone)]
pub(crate) struct Sheet {
    /// As its tab shows it.
    pub name: String,
    /// The member that holds its cells.
    pub part: String,
}

/// Those of the `wanted` names that the workbook defines as cells.
pub(crate) fn define(wanted: &[String], members: Siblings<'_>) -> Result<Vec<Definition>, Skip> {
    let is_binary = members("xl/_rels/workbook.bin.rels").is_some();
    let main_part = if is_binary { "xl/workbook.bin" } else { "xl/workbook.xml" };
    let Some((bytes, failure)) = members(main_part) else { return Ok(Vec::new()) };
    failure.map_or(Ok(()), Err)?;
    let outline = if is_binary { binary::outline(&bytes) } else { xml::outline(&bytes) };
    let targets = relationships(members, main_part);
    let sheet = |(name, id): &(String, String)| {
        Some(Sheet { name: name.clone(), part: targets.get(id)?.clone() })
    };
    let sheets: Vec<_> = outline.sheets.iter().map(sheet).collect();
    let is_wanted = |name: &str| wanted.iter().any(|wanted| wanted.eq_ignore_ascii_case(name));

    let mut found = Vec::new();
    for (name, index, area) in outline.names {
        let Some(Some(sheet)) = sheets.get(index).cloned() else { continue };
        // A name of one sheet goes by both.
        let names = [format!("{}!{name}", sheet.name), name];
        let name = names.into_iter().find(|name| is_wanted(name));
        found.extend(name.map(|name| Definition { name, sheet, area, has_header: false }));
    }
    for sheet in sheets.into_iter().flatten() {
        if found.len() >= wanted.len() {
            break;
        }
        let mut tables: Vec<_> = relationships(members, &sheet.part)
            .into_values()
            .filter(|part| part.contains("/tables/"))
            .collect();
        tables.sort();
        tables.dedup();
        for part in tables {
            let bytes = member(members, &part)?;
            let table = if is_binary { binary::table(&bytes) } else { xml::table(&bytes) };
            let table = table.filter(|(name, ..)| is_wanted(name));
            found.extend(table.map(|(name, area, has_header)| Definition {
                name,
                sheet: sheet.clone(),
                area,
                has_header,
            }));
        }
    }
    found.truncate(wanted.len());
    Ok(found)
}

pub(super) fn member(members: Siblings<'_>, name: &str) -> Result<Vec<u8>, Skip> {
    let missing = || Skip::unreadable("a part with the cells that a query reads is missing");
    let (bytes, failure) = members(name).ok_or_else(missing)?;
    failure.map_or(Ok(bytes), Err)
}

/// The member that each of a part's relationships leads to, by its id (ECMA-376 part 2, 9.3).
fn relationships(members: Siblings<'_>, part: &str) -> HashMap<String, String> {
    let folder = part.strip_suffix(file_name(part)).unwrap_or_default();
    let (bytes, _) =
        members(&format!("{folder}_rels/{}.rels", file_name(part))).unwrap_or_default();
    let text = Text::decode_part(&bytes, PartId::default());
    let list = Xml::parse(text.as_slice());
    let entries = list
        .all("Relationship")
        .filter_map(|entry| Some((entry.attribute("Id")?, entry.attribute("Target")?)));
    entries.map(|(id, target)| (id.to_string(), resolve(folder, &target))).collect()
}

fn resolve(folder: &str, target: &str) -> String {
    let start = if target.starts_with('/') { "" } else { folder };
    let mut steps = Vec::new();
    for step in start.split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

#[test]
fn a_target_counts_from_its_parts_folder_or_from_the_root() {
    assert_eq!(resolve("xl/worksheets/", "../tables/a.xml"), "xl/tables/a.xml");
    assert_eq!(resolve("xl/", "/xl/worksheets/b.xml"), "xl/worksheets/b.xml");
}
