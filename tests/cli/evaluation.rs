//! How many random keys connlint finds under names that no list holds whole, and how many ordinary
//! values it takes for keys in the same places. docs/secrets.md has the command and the figures.

use std::collections::{BTreeSet, HashSet};
use std::io::Write;

use connlint_containers::Budget;
use connlint_containers::zip::Archive;
use connlint_source::charset;
use regex::Regex;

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
    let budget = Budget::new(Default::default());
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

fn ordinary_values() -> Vec<String> {
    let pattern = Regex::new(ORDINARY_VALUE).unwrap();
    let mut values = BTreeSet::new();
    for text in sample_texts() {
        for groups in pattern.captures_iter(&text) {
            values
                .insert(groups.iter().skip(1).flatten().next().unwrap().as_str().trim().to_owned());
        }
    }
    let is_text = |value: &String| !value.contains(|c: char| c.is_control() || c == '\u{FFFD}');
    values.retain(|value| (1..=LONGEST_ORDINARY_VALUE).contains(&value.len()) && is_text(value));
    values.into_iter().collect()
}

/// Prints the share, past the test harness, and returns it.
fn percent(label: &str, part: usize, whole: usize) -> f64 {
    let share = 100.0 * part as f64 / whole as f64;
    writeln!(std::io::stdout(), "{label}: {part} of {whole}, {share:.2}%").unwrap();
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
    let mut values = ordinary_values();
    fastrand::Rng::with_seed(SEED).shuffle(&mut values);
    let found = flagged(&values);
    let is_long = |value: &&String| value.len() >= *KEY_LENGTHS.start() && !value.contains(' ');
    let found_long = found.iter().copied().filter(is_long).count();
    percent("ordinary, long and without spaces", found_long, values.iter().filter(is_long).count());
    let share = percent("ordinary", found.len(), values.len());
    assert!(share <= MOST_FLAGGED_PERCENT, "{found:?}");
}
