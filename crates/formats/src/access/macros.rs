//! The VBA project of a database. Access keeps a compound file's streams as the rows of one table
//! or, in the format of Access 2000, the whole file in pieces.

use std::collections::{BTreeMap, HashSet};

use connlint_containers::access::Database;
use connlint_containers::compound::{self, Piece};
use connlint_containers::{Budget, vba};
use connlint_model::Skip;

use super::catalog::Catalog;
use crate::reader::{Input, Output};

/// The piece that only says how long the others are.
const HEADER_PIECE: i32 = 0;

pub(super) fn read(
    database: &mut Database,
    catalog: &Catalog,
    input: &Input<'_, '_>,
    output: &mut Output,
) -> Result<(), Skip> {
    let budget = input.services.budget;
    let add = |module| output.children.push(crate::vba::child(module, input.start()));
    if database.is_jet3() {
        let closed = Skip::opaque(
            "the modules of an Access 97 database are not supported; convert it, or export them",
        );
        return if catalog.has_modules { Err(closed) } else { Ok(()) };
    }
    if let Some(&page) = catalog.system_tables.get("MSysAccessStorage") {
        read_streams(database, page)?.read(budget, add)
    } else if let Some(&page) = catalog.system_tables.get("MSysAccessObjects") {
        read_pieces(database, page, budget, add)
    } else {
        Ok(())
    }
}

/// The table is read twice, so that no form or report is kept.
fn read_streams(database: &mut Database, page: u32) -> Result<vba::Project, Skip> {
    let mut storages = HashSet::new();
    database.read(page, &["Id", "Name"], |row| {
        storages.extend(row.number("Id").filter(|_| row.text("Name") == Some(vba::STORAGE)));
    })?;
    let mut project = vba::Project::default();
    if !storages.is_empty() {
        database.read(page, &["ParentId", "Name", "Lv"], |row| {
            let is_in_project =
                row.number("ParentId").is_some_and(|parent| storages.contains(&parent));
            if let Some(name) =
                row.text("Name").filter(|name| is_in_project && vba::Project::needs(name))
            {
                project.add(name, row.bytes("Lv").to_vec());
            }
        })?;
    }
    Ok(project)
}

fn read_pieces(
    database: &mut Database,
    page: u32,
    budget: &Budget,
    mut add: impl FnMut(vba::Module),
) -> Result<(), Skip> {
    let mut pieces = BTreeMap::new();
    database.read(page, &["ID", "Data"], |row| {
        pieces.extend(row.number("ID").map(|id| (id, row.bytes("Data").to_vec())));
    })?;
    pieces.remove(&HEADER_PIECE);
    let file: Vec<u8> = pieces.into_values().flatten().collect();
    if file.is_empty() {
        return Ok(());
    }
    compound::read(file.into(), budget, |piece| {
        if let Piece::Module(module) = piece {
            add(module);
        }
    })
}
