//! How many random keys connlint finds under names that no list holds whole, and how many ordinary
//! values it takes for keys in the same places. docs/secrets.md has the command and the figures.

use std::collections::{BTreeSet, HashSet};
use std::io::Write;

use connlint_containers::Budget;
use connlint_containers::backup::Backup;
use connlint_containers::sqlite::Database;
use connlint_containers::zip::Archive;
use connlint_source::charset;
use regex::Regex;

use crate::sample_models;
use crate::samples::samples;
use crate::sandbox::Sandbox;

const SEED: u64 = 2026;
const KEYS_PER_ALPHABET: usize = 10_000;
const KEY_LENGTHS: std::ops::RangeInclusive<usize> = 16..=40;
const MOST_MISSED_PERCENT: f64 = 2.0;
const MOST_FLAGGED_PERCENT: f64 = 0.5;

const ALPHABETS: [(&str, &str); 4] = [
    ("hex", "0123456789abcdef"),
    ("base 36", "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    ("base 62", "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"),
    ("base64url", "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_"),
];

/// Queries with `%` for the value.
const PLACES: [&str; 10] = [
    r#"Web.Contents("https://a.example/v1", [Query=[key="%"]])"#,
    r#"Web.Contents("https://a.example/v1?zorvakey=" & Uri.EscapeDataString("%"))"#,
    r#"Web.Contents("https://a.example/v1", [Headers=[#"x-quillon-key"="%"]])"#,
    r#"Web.Contents("https://a.example/v1", [Headers=[#"X-Zorva-Auth"="%"]])"#,
    r#"Web.Contents("https://a.example/v1", [Headers=[#"X-Quillon-Token"="%"]])"#,
    r#"Web.Contents("https://a.example/v1", [Content=Json.FromValue([chave_zorva="%"])])"#,
    r#"let ApiKeyProd = "%" in 1"#,
    r#"let QuillonMapsKey = "%" in 1"#,
    r#"let client_secret_2 = "%" in 1"#,
    r#"let #"Zorva Token (Prod)" = "%" in 1"#,
];

/// The names of tables, columns, steps, measures and tasks, and the texts of worksheets' cells.
const ORDINARY_VALUE: &str = r##"(?xi)
      (?: \b | : ) (?: name | caption | ObjectName ) = ["'] ([^"'<&]+) ["']
    | " (?: name | sourceColumn ) " : \s* " ([^"\\]+) "
    | \# \\? " ([^"\\]+) \\? "
    | (?m: ^ \s* (?: table | column | measure ) \x20 '? ([^'=\r\n]+) )
    | <t> ([^<&]+) </t>
"##;
/// The fields of reports and Tableau's sources, and the items of pivot tables.
const HELD_OUT_VALUE: &str = r#"(?x)
      < (?: DataField | Value | Prompt | remote-name | remote-alias | parent-name ) > ([^<&=] [^<&]*) <
    | <s \x20 v = " ([^"&]+) "
"#;
const LONGEST_ORDINARY_VALUE: usize = 64;

/// Those of the values that give a finding. Each stands in one place, in a query of its own.
fn flagged(values: &[String]) -> Vec<&String> {
    let queries: Vec<_> = values
        .iter()
        .zip(PLACES.iter().cycle())
        .enumerate()
        .map(|(index, (value, place))| {
            let literal = value.replace('"', "\"\"").replace("#(", "#(#)(");
            format!("shared Q{index} = {};\n", place.replace('%', &literal))
        })
        .collect();
    const QUERIES_PER_FILE: usize = 100;
    let files = queries.chunks(QUERIES_PER_FILE).enumerate().map(|(index, queries)| {
        (format!("{index}.pq"), format!("section S;\n{}", queries.concat()).into_bytes())
    });
    let run = Sandbox::with(files).json("scan --min-severity medium");
    assert_eq!(run.skipped(), crate::sandbox::NONE);
    let items: HashSet<_> = run.list("findings", &["item"]).into_iter().collect();
    let is_flagged = |index: &usize| items.contains(&format!("query \"Q{index}\""));
    (0..values.len()).filter(is_flagged).map(|index| &values[index]).collect()
}

fn random_keys(alphabet: &str, random: &mut fastrand::Rng) -> Vec<String> {
    let mut key = || {
        let length = random.usize(KEY_LENGTHS);
        (0..length).map(|_| char::from(random.choice(alphabet.bytes()).unwrap())).collect()
    };
    (0..KEYS_PER_ALPHABET).map(|_| key()).collect()
}

/// Each sample's text, and that of each member of a package.
fn sample_texts() -> Vec<String> {
    let budget = Budget::default();
    let mut texts = Vec::new();
    for entry in walkdir::WalkDir::new(samples()).min_depth(2).sort_by_file_name() {
        let Ok(bytes) = std::fs::read(entry.unwrap().path()) else { continue };
        if !bytes.starts_with(b"PK") {
            texts.push(charset::decode(&bytes).to_string());
            continue;
        }
        let package = Archive::open(bytes.into(), &budget);
        let is_wanted = |name: &str| {
            ["xl/tables/", "xl/sharedStrings", "xl/pivotCache/pivotCacheDef", "DataModelSchema"]
                .iter()
                .any(|start| name.starts_with(start))
        };
        for member in package.entries.iter().filter(|member| is_wanted(&member.name)) {
            texts.push(charset::decode(&package.read_member(member, &budget).0).to_string());
        }
    }
    texts
}

fn values_in(text: &str, pattern: &Regex) -> Vec<String> {
    let groups = pattern.captures_iter(text).filter_map(|all| all.iter().skip(1).flatten().next());
    groups.map(|group| group.as_str().trim().to_owned()).collect()
}

fn values_in_samples(pattern: &str) -> BTreeSet<String> {
    let pattern = Regex::new(pattern).unwrap();
    sample_texts().iter().flat_map(|text| values_in(text, &pattern)).collect()
}

/// The names of tables, columns, measures and steps in the samples' compressed models.
fn values_in_models() -> BTreeSet<String> {
    let pattern = Regex::new(ORDINARY_VALUE).unwrap();
    let budget = Budget::default();
    let mut values = BTreeSet::new();
    for model in sample_models::models() {
        let (mut backup, files) = Backup::open(model.into(), &budget).unwrap();
        let Some(file) = files.iter().find(|file| file.path.ends_with("metadata.sqlitedb")) else {
            continue;
        };
        let bytes = backup.read(file, &budget).unwrap();
        let mut database = Database::open(&bytes).unwrap();
        for table in ["Table", "Column", "Measure", "Hierarchy", "Partition", "Expression"] {
            let read = database.read(table, |row| {
                let names = ["Name", "ExplicitName"].into_iter().filter(|_| table != "Partition");
                values.extend(names.filter_map(|column| row.text(column)).map(str::to_owned));
                let code = ["QueryDefinition", "Expression"]
                    .into_iter()
                    .filter_map(|column| row.text(column));
                values.extend(code.flat_map(|code| values_in(code, &pattern)));
            });
            read.unwrap();
        }
    }
    // The engine's own tables and columns, which no person has named or can see.
    values.retain(|name| !name.contains('$') && !name.starts_with("RowNumber-"));
    values
}

/// Prints the share, past the test harness, and returns it.
fn percent(label: &str, part: usize, whole: usize) -> f64 {
    let share = 100.0 * part as f64 / whole as f64;
    let line = format!("{label}: {part} of {whole}, {share:.2}%\n");
    std::io::stdout().write_all(line.as_bytes()).unwrap();
    share
}

#[test]
fn nearly_every_random_key_is_found() {
    let mut random = fastrand::Rng::with_seed(SEED);
    for (name, alphabet) in ALPHABETS {
        let keys = random_keys(alphabet, &mut random);
        let found = flagged(&keys);
        let shortest = |key: &&String| key.len() == *KEY_LENGTHS.start();
        let found_shortest = found.iter().copied().filter(shortest).count();
        percent(&format!("{name}, shortest"), found_shortest, keys.iter().filter(shortest).count());
        assert!(percent(name, found.len(), keys.len()) >= 100.0 - MOST_MISSED_PERCENT);
    }
}

#[test]
#[ignore = "needs the sample files"]
fn hardly_any_ordinary_value_is_flagged() {
    // The rules were written with the first set in view. Never change one for a value of the second.
    let development = values_in_samples(ORDINARY_VALUE);
    let held_out = &(&values_in_models() | &values_in_samples(HELD_OUT_VALUE)) - &development;
    for (label, values) in [("development", development), ("held out", held_out)] {
        let mut values: Vec<_> = values.into_iter().filter(|value| is_one_line(value)).collect();
        fastrand::Rng::with_seed(SEED).shuffle(&mut values);
        let found = flagged(&values);
        let share = percent(label, found.len(), values.len());
        assert!(share <= MOST_FLAGGED_PERCENT, "{found:?}");
    }
}

fn is_one_line(value: &str) -> bool {
    let is_text = !value.contains(|c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER);
    is_text && (1..=LONGEST_ORDINARY_VALUE).contains(&value.len())
}
