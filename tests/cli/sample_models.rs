//! The models of the sample files, against what Microsoft's decoder and SQLite gave for them.

use connlint_containers::Budget;
use connlint_containers::backup::Backup;
use connlint_containers::zip::Archive;
use sha2::{Digest, Sha256};

use crate::samples::samples;
use crate::sandbox::{NONE, Sandbox};

/// How the record says that it has no value.
const ABSENT: [&str; 2] = ["-", "not recorded"];
/// This source is the workbook's own queries, so it has no row in an inventory. In a copy, only a
/// rule about secrets is heard.
const OWN_WORKBOOK_RULE: &str = r#"id = "own-workbook"
severity = "high"
secret = true
message = "It loads the workbook's queries"
[[match]]
on = "setting"
all = [{ field = "value", equals = "$Workbook$" }]"#;

/// One row of `data-models.tsv`, with the bytes of its model.
struct Recorded {
    file: String,
    model: Vec<u8>,
    size: u64,
    digest: String,
    source: String,
    database_digest: String,
}

fn budget() -> Budget {
    Budget::default()
}

fn recorded() -> Vec<Recorded> {
    let table = std::fs::read_to_string(samples().join("../inputs/data-models.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| {
        let cells: Vec<_> = line.split('\t').collect();
        let bytes = std::fs::read(samples().join(cells[0])).unwrap();
        let package = Archive::open(bytes.into(), &budget());
        let member = package.find("DataModel").or(package.find("xl/model/item.data")).unwrap();
        Recorded {
            file: cells[0].into(),
            model: package.read_member(member, &budget()).0,
            size: cells[1].parse().unwrap(),
            digest: cells[2].into(),
            source: cells[4].into(),
            database_digest: cells[7].into(),
        }
    });
    let rows: Vec<_> = rows.collect();
    assert!(!rows.is_empty());
    rows
}

pub fn models() -> impl Iterator<Item = Vec<u8>> {
    recorded().into_iter().map(|recorded| recorded.model)
}

#[test]
#[ignore = "needs the sample files"]
fn each_model_and_its_database_decode_to_the_recorded_bytes() {
    let digest = |bytes: Vec<u8>| hex::encode(Sha256::digest(bytes));
    for Recorded { file, model, size, digest: whole, database_digest, .. } in recorded() {
        let (mut backup, files) = Backup::open(model.into(), &budget()).unwrap();
        assert_eq!(digest(backup.read_range(0..size, &budget()).unwrap()), whole, "{file}");
        assert!(backup.read_range(size..size + 1, &budget()).is_err(), "{file}");
        if !ABSENT.contains(&&*database_digest) {
            let database = files.iter().find(|file| file.path.ends_with("metadata.sqlitedb"));
            let bytes = backup.read(database.unwrap(), &budget()).unwrap();
            assert_eq!(digest(bytes), database_digest, "{file}");
        }
    }
}

#[test]
#[ignore = "needs the sample files"]
fn each_model_alone_names_its_recorded_source() {
    let is_found = |Recorded { model, source, .. }: &Recorded| {
        let sandbox = Sandbox::new();
        sandbox.write("a.abf", model).write("rule.toml", OWN_WORKBOOK_RULE);
        if source == "$Workbook$" {
            return sandbox.json("scan a.abf --rules rule.toml").rules() == ["own-workbook"];
        }
        let host = source.split('/').nth(2).unwrap_or(source);
        let inventory = sandbox.json("inventory a.abf");
        ["provider", "server", "database"]
            .iter()
            .flat_map(|field| inventory.list("connections", &[field]))
            .any(|name| name.ends_with(host))
    };
    let with_source = recorded().into_iter().filter(|row| !ABSENT.contains(&&*row.source));
    let missed: Vec<_> = with_source.filter(|row| !is_found(row)).map(|row| row.file).collect();
    assert_eq!(missed, NONE);
}
