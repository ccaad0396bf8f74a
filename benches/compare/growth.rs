//! How the time changes with ten times the work.

use std::path::Path;
use std::process::Command;

use connlint_fixtures::data_model::Model;
use connlint_fixtures::office::{connection_workbook, workbook};
use connlint_fixtures::raw_zip::{Member, archive};
use connlint_fixtures::text::{connection, connections, login, udl};
use connlint_fixtures::{access, file, vba};

use crate::measure::{CONNLINT, command, medians_of, start_to_exit, write};
use crate::scaling::{connection_file, connection_files};

/// On a shared machine, the median of fewer short runs moves a ratio by more than a tenth.
const ROUNDS: usize = 21;
/// How many times as much work the larger input is.
const FACTOR: usize = 10;

const SCAN: &str = "scan --format json";
const FIRST_SCAN: &str = "scan --output ../earlier.json";
const RESCAN: &str = "scan --format json --since ../earlier.json";

/// What grows, the smaller count, the command, and what writes so many into a folder.
type Case = (&'static str, usize, &'static str, fn(&Path, usize));

const CASES: &[Case] = &[
    ("files", 10_000, SCAN, connection_files),
    ("members of one ZIP", 10_000, SCAN, zip_members),
    ("queries in one section", 2_000, SCAN, section_queries),
    ("findings in one file", 2_000, SCAN, findings),
    ("steps in each of a model's 100 tables", 20, SCAN, model_steps),
    ("procedures in one VBA module", 1_000, SCAN, procedures),
    ("modules in one VBA project", 200, SCAN, modules),
    ("links in one Access database", 150, SCAN, access_links),
    ("lines of Python in one query", 1_000, SCAN, python_lines),
    ("strings in one web.config", 2_000, SCAN, configuration_strings),
    ("findings, with `--since`", 2_000, RESCAN, rescanned),
    ("files for `fix`", 200, "fix", leaking_files),
    ("passwords in one workbook, for `fix`", 200, "fix", leaking_workbook),
];

pub fn run(folder: &Path) {
    println!("| Ten times the | From | Before | After | Ratio |\n|---|--:|--:|--:|--:|");
    for (index, &(name, count, arguments, generate)) in CASES.iter().enumerate() {
        let [mut small, mut large] = [count, FACTOR * count].map(|count| {
            let folder = folder.join(format!("{index}-{count}/files"));
            generate(&folder, count);
            command(CONNLINT, arguments, &folder)
        });
        let [before, after] =
            medians_of([&mut || mean_time(&mut small), &mut || start_to_exit(&mut large)], ROUNDS);
        println!("| {name} | {count} | {before:.0} ms | {after:.0} ms | {:.1} |", after / before);
    }
}

/// Over as much work as one run on the larger input. A shared machine's speed comes and goes,
/// and one short run meets one speed, while a long run meets the mean of several.
fn mean_time(small: &mut Command) -> f64 {
    (0..FACTOR).map(|_| start_to_exit(small)).sum::<f64>() / FACTOR as f64
}

fn joined(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// A connection string with a password of its own.
fn leak(number: usize) -> String {
    login(&format!("Tq7v{number}x"))
}

fn leaking_connections(count: usize) -> String {
    joined(count, |n| connection(&format!("Ledger {n}"), &leak(n)))
}

/// Names with their contents, as the fixtures take them.
fn borrowed(pairs: &[(String, String)]) -> impl Iterator<Item = (&str, &str)> {
    pairs.iter().map(|(name, content)| (name.as_str(), content.as_str()))
}

fn named(count: usize, content: impl Fn(usize) -> String) -> Vec<(String, String)> {
    (0..count).map(|n| (format!("Sales{n}"), content(n))).collect()
}

fn zip_members(folder: &Path, count: usize) {
    let files = (0..count).map(connection_file);
    let members: Vec<_> = files.map(|(name, bytes)| Member::deflated(name, bytes)).collect();
    write(folder, "a.zip", archive(&members, true));
}

fn query(number: usize) -> String {
    format!(
        "let Source = Sql.Database(Server, \"db{number}\"), Rows = Table.SelectRows(Source, each [Id] > {number}) in Rows"
    )
}

fn section_queries(folder: &Path, count: usize) {
    let queries = joined(count, |n| format!("shared Q{n} = {};\n", query(n)));
    write(folder, "a.pq", format!("section S; shared Server = \"db7\";\n{queries}"));
}

fn findings(folder: &Path, count: usize) {
    write(folder, "connections.xml", connections(&leaking_connections(count)));
}

fn model_steps(folder: &Path, count: usize) {
    let steps =
        joined(count, |n| format!("S{} = Table.SelectRows(S{n}, each [Id] > {n}), ", n + 1));
    let tables = named(100, |n| format!("let S0 = {}, {steps}Last = S{count} in Last", query(n)));
    let queries = vec![("Server", "\"db7\"")];
    let model = Model { queries, tables: borrowed(&tables).collect(), ..Model::default() };
    write(folder, "a.abf", model.xpress9());
}

fn procedure(number: usize) -> String {
    format!("Sub Load{number}()\n  s = \"{}\"\n  cn.Open s & \";App=x\"\nEnd Sub\n", leak(number))
}

fn write_macros(folder: &Path, modules: &[(&str, &str)]) {
    write(folder, "a.xlsm", workbook(&[file("xl/vbaProject.bin", vba::project(modules))]));
}

fn procedures(folder: &Path, count: usize) {
    write_macros(folder, &[("Ledger", &joined(count, procedure))]);
}

fn modules(folder: &Path, count: usize) {
    write_macros(folder, &borrowed(&named(count, procedure)).collect::<Vec<_>>());
}

fn access_links(folder: &Path, count: usize) {
    let links = named(count, |n| format!("ODBC;DSN=db{n};UID=rep_ro;PWD=Tq7v{n}x"));
    let links = borrowed(&links).map(|(name, string)| (name, string, "")).collect();
    write(folder, "a.accdb", access::Database { links, ..Default::default() }.bytes());
}

fn python_lines(folder: &Path, count: usize) {
    let lines = joined(count, |n| format!("c{n} = connect(host='db7', password='Tq7v{n}x')#(lf)"));
    write(folder, "a.pq", format!("let Source = Python.Execute(\"{lines}\") in Source"));
}

fn configuration_strings(folder: &Path, count: usize) {
    let strings =
        joined(count, |n| format!("<add name=\"L{n}\" connectionString=\"{}\"/>\n", leak(n)));
    let text =
        format!("<configuration><connectionStrings>{strings}</connectionStrings></configuration>");
    write(folder, "web.config", text);
}

fn leaking_files(folder: &Path, count: usize) {
    (0..count).for_each(|n| write(folder, &format!("{n}.udl"), udl(&leak(n))));
}

fn rescanned(folder: &Path, count: usize) {
    leaking_files(folder, count);
    command(CONNLINT, FIRST_SCAN, folder).status().unwrap();
}

fn leaking_workbook(folder: &Path, count: usize) {
    write(folder, "a.xlsx", connection_workbook(&leaking_connections(count)));
}
