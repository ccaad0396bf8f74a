//! A seeded document library, like one of a SharePoint site.

use std::path::{Path, PathBuf};

use connlint_fixtures::archive::{stored_zip, zip};
use connlint_fixtures::data_model::Model;
use connlint_fixtures::data_model::xpress9::compress;
use connlint_fixtures::office::{Mashup, power_bi};
use connlint_fixtures::text::{connection, connections, link, odc, section, udcx, udl};
use connlint_fixtures::{File, access, file, vba};
use fastrand::Rng;

use crate::measure::write;

const WORDS: [&str; 12] = [
    "quarter", "budget", "the", "of", "review", "sales", "and", "region", "plan", "team", "for",
    "forecast",
];

const ORDINARY_MACRO: &str = "Sub Tidy()\n  ' Widen the columns\n  For row = 1 To 40\n    \
    Sheets(\"Plan\").Range(\"A\" & row).ColumnWidth = 12\n  Next\nEnd Sub\n";

pub fn noise(random: &mut Rng, size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    random.fill(&mut bytes);
    bytes
}

pub fn prose(random: &mut Rng, tag: &str, paragraphs: usize) -> String {
    let mut paragraph =
        |_| (0..40).map(|_| WORDS[random.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ");
    (0..paragraphs).map(|index| format!("<{tag}>{}</{tag}>\n", paragraph(index))).collect()
}

/// The parts of every Office file, with the three that SharePoint adds to those in a library.
fn package(random: &mut Rng, folder: &str, parts: Vec<File>) -> Vec<u8> {
    let usual = [
        "[Content_Types].xml",
        "_rels/.rels",
        "docProps/core.xml",
        "docProps/app.xml",
        &format!("{folder}/styles.xml"),
        &format!("{folder}/theme/theme1.xml"),
    ];
    let mut files: Vec<_> =
        usual.iter().map(|name| file(name, prose(random, "part", 4))).chain(parts).collect();
    for (number, (root, paragraphs)) in
        [("ct:contentTypeSchema", 36), ("FormTemplates", 1), ("p:properties", 1)]
            .into_iter()
            .enumerate()
    {
        files.push(file(
            &format!("customXml/item{}.xml", number + 2),
            format!(
                "<?xml version=\"1.0\"?><{root}>{}</{root}>",
                prose(random, "field", paragraphs)
            ),
        ));
        files.push(file(&format!("customXml/itemProps{}.xml", number + 2), "<ds:datastoreItem/>"));
    }
    zip(&files)
}

pub fn workbook(random: &mut Rng, mut parts: Vec<File>) -> Vec<u8> {
    let rows = random.usize(1000..25_000);
    let sheet: String = (0..rows)
        .map(|row| format!("<row r=\"{row}\"><c><v>{}</v></c></row>", random.u32(..)))
        .collect();
    parts.extend([
        file("xl/workbook.xml", "<workbook/>"),
        file("xl/worksheets/sheet1.xml", sheet),
        file("xl/sharedStrings.xml", prose(random, "si", 20)),
    ]);
    package(random, "xl", parts)
}

fn word_file(random: &mut Rng) -> Vec<u8> {
    let settings = format!(
        "<w:settings xmlns:w=\"http://schemas.openxmlformats.org/wordprocessingml/2006/main\">{}</w:settings>",
        prose(random, "w:rsid", 12)
    );
    let size = random.usize(10_000..220_000);
    let parts = vec![
        file("word/document.xml", prose(random, "w:p", 200)),
        file("word/settings.xml", settings),
        file("word/media/image1.png", noise(random, size)),
    ];
    package(random, "word", parts)
}

/// As Excel's wizard writes it.
fn wizard(password: &str) -> String {
    format!(
        "Provider=SQLOLEDB.1;Password={password};Persist Security Info=True;User ID=rep_ro;Initial Catalog=Sales;Data Source=db7;Use Procedure for Prepare=1;Auto Translate=True;Packet Size=4096;Use Encryption for Data=False"
    )
}

/// A file with a connection, and its extension. The password may be empty.
fn connection_file(random: &mut Rng, number: usize, password: &str) -> (&'static str, Vec<u8>) {
    match number % 5 {
        4 => model_or_program(random, number / 5, password),
        _ => document(random, number - number / 5, password),
    }
}

fn model_or_program(random: &mut Rng, kind: usize, password: &str) -> (&'static str, Vec<u8>) {
    let string = wizard(password);
    match kind % 3 {
        0 => {
            let source = format!("OleDb.DataSource(\"{string}\")");
            let size = random.usize(20_000..220_000);
            let mut model = Model { tables: vec![("Sales", &source)], ..Model::default() };
            model.storage.table_data = size;
            let [front, back] = model.container();
            let stream = compress(&[[front, noise(random, size)].concat(), back], 0, None);
            (
                "pbix",
                stored_zip(&[file("[Content_Types].xml", "<Types/>"), file("DataModel", stream)]),
            )
        }
        1 => {
            let (connecting, other) = (vba::module(password), ORDINARY_MACRO.repeat(20));
            let project = vba::project(&[("Ledger", &connecting), ("Layout", &other)]);
            ("xlsm", workbook(random, vec![file("xl/vbaProject.bin", project)]))
        }
        _ => {
            let link = format!("ODBC;DRIVER=SQL Server;SERVER=db7;UID=rep_ro;PWD={password}");
            let links = vec![("Sales", link.as_str(), "")];
            ("accdb", access::Database { links, ..Default::default() }.bytes())
        }
    }
}

fn document(random: &mut Rng, kind: usize, password: &str) -> (&'static str, Vec<u8>) {
    let explicit = format!(
        "<udc:Authentication><udc:UseExplicit CredentialType=\"Ntlm\"><udc:UserId>forms</udc:UserId><udc:Password>{password}</udc:Password></udc:UseExplicit></udc:Authentication>"
    );
    let mashup = Mashup::new(&section(password));
    match kind % 10 {
        0 | 1 => ("odc", odc("Ledger", &wizard(password)).into()),
        2 => ("udcx", udcx("https://hr.example/staff", &explicit).into()),
        3 => ("udl", connlint_fixtures::utf16(&format!("\u{FEFF}{}", udl(&wizard(password))))),
        4 | 5 => (
            "xlsx",
            workbook(
                random,
                vec![file(
                    "xl/connections.xml",
                    connections(&connection("Ledger", &wizard(password))),
                )],
            ),
        ),
        6 | 7 => (
            "xlsx",
            workbook(
                random,
                vec![
                    file("xl/connections.xml", connections(&link("Sales"))),
                    file("customXml/item1.xml", mashup.item()),
                ],
            ),
        ),
        8 => ("pbit", power_bi(&[file("DataMashup", mashup.stream())])),
        _ => ("pq", section(password).into()),
    }
}

/// Writes 2,000 files, and returns the path and secret of the 100 that hold one.
pub fn generate(folder: &Path) -> Vec<(String, String)> {
    generate_with(folder, |_| None)
}

/// The same library with these files, in turns, in the place of its 200 connection files.
pub fn generate_around(folder: &Path, real: &[PathBuf]) {
    generate_with(folder, |number| Some(&real[number % real.len()]));
}

fn generate_with<'a>(
    folder: &Path,
    replacement: impl Fn(usize) -> Option<&'a PathBuf>,
) -> Vec<(String, String)> {
    let (mut random, mut planted) = (Rng::with_seed(7), Vec::new());
    for index in 0..2000 {
        let has_secret = index % 20 == 0;
        let secret: String =
            (0..if has_secret { 16 } else { 0 }).map(|_| random.alphanumeric()).collect();
        let size = random.usize(20_000..347_000);
        let (extension, bytes) = match index % 20 {
            0 | 1 => connection_file(&mut random, index / 20, &secret),
            2..7 => ("xlsx", workbook(&mut random, Vec::new())),
            7..11 => ("docx", word_file(&mut random)),
            11..15 => ("pdf", [b"%PDF-1.7\n".to_vec(), noise(&mut random, size)].concat()),
            15..18 => ("png", [b"\x89PNG\r\n\x1A\n".to_vec(), noise(&mut random, size)].concat()),
            _ => (
                "html",
                format!(
                    "<!doctype html>\n<html><body>\n{}</body></html>",
                    prose(&mut random, "p", size / 1200)
                )
                .into(),
            ),
        };
        let library = format!("site{}/library{}", random.usize(..8), random.usize(..5));
        if index % 20 < 2
            && let Some(real) = replacement(index / 20 * 2 + index % 20)
        {
            let name = format!("{library}/{index}-{}", real.file_name().unwrap().display());
            write(folder, &name, std::fs::read(real).unwrap());
            continue;
        }
        let name = format!("{library}/{index}.{extension}");
        write(folder, &name, bytes);
        planted.extend(has_secret.then_some((name, secret)));
    }
    planted
}
