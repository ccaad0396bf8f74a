//! Which files make up one semantic model, and so share a scope.

use connlint_source::strip_prefix_ignore_case;

/// The files at a model's top that can hold a source or a formula.
const TOP_FILES: [&str; 4] =
    ["expressions.tmdl", "model.tmdl", "datasources.tmdl", "database.json"];
/// The folders below it that have more.
pub const PROJECT_FOLDERS: [&str; 3] = ["tables", "expressions", "datasources"];
/// `tables/Sales/partitions/P.json` is the deepest.
pub const PROJECT_DEPTH: usize = 4;

/// If a file with this path belongs to a model that is saved as a folder: how many of the path's
/// names lie below that folder. It knows TMDL's layout and Tabular Editor's.
pub fn depth_in_project(path: &str) -> Option<usize> {
    let (_, extension) = path.rsplit_once('.')?;
    let is_tmdl = extension.eq_ignore_ascii_case("tmdl");
    if !is_tmdl && !extension.eq_ignore_ascii_case("json") {
        return None;
    }
    let path = path.to_ascii_lowercase();
    let names: Vec<_> = path.rsplit('/').take(PROJECT_DEPTH).collect();
    let below: &[&str] = match names[..] {
        [_, folder, ..] if is_tmdl && PROJECT_FOLDERS.contains(&folder) => &names[..2],
        [_, "partitions", _, "tables"] => &names,
        [file, table, "tables", ..] if strip_prefix_ignore_case(file, table) == Some(".json") => {
            &names[..3]
        }
        [_, "expressions" | "datasources", ..] => &names[..2],
        [file, ..] if TOP_FILES.contains(&file) => &names[..1],
        _ => return None,
    };
    Some(below.len())
}

#[test]
fn a_models_files_lead_to_its_folder_and_others_do_not() {
    for (path, depth) in [
        ("M/definition/Expressions.TMDL", Some(1)),
        ("M/definition/tables/Sales.tmdl", Some(2)),
        ("M/tables/model.tmdl", Some(2)),
        ("M/dataSources/Fin.json", Some(2)),
        ("M/tables/Sales/Sales.json", Some(3)),
        ("M/tables/Sales/partitions/P.json", Some(4)),
        ("M/tables/Sales/columns/C.json", None),
        ("M/TMDLScripts/Script 1.tmdl", None),
        ("M/tables/Sales.odc", None),
    ] {
        assert_eq!(depth_in_project(path), depth, "{path}");
    }
}
