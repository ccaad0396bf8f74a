//! The cells that queries read from their own workbook.

use connlint_fixtures::archive::zip;
use connlint_fixtures::cells::{SENDS_KEY, xlsb_members, xlsx_members};

use crate::sandbox::{NONE, Run, scan};

const KEY: &str = "h8Kd2Lq9Zr4Wm7Xc";

/// The fixtures' sheet `Data` is missing, so a scan that opened it would list the file.
fn scan_both(section: &str, key: &str) -> [Run; 2] {
    let runs = [
        scan("a.xlsx", zip(&xlsx_members(section, key))),
        scan("a.xlsb", zip(&xlsb_members(section, key))),
    ];
    runs.iter().for_each(|run| assert_eq!(run.skipped(), NONE, "{section}"));
    runs
}

fn secrets(run: &Run) -> Vec<String> {
    [run.of_rule("embedded-token", &["item"]), run.passwords(&["item"])].concat()
}

fn section(queries: &str) -> String {
    let options = r#"Excel.CurrentWorkbook(){[Name = "Options"]}[Content]"#;
    let rows = r#"Excel.CurrentWorkbook(){[Name = "Rows"]}[Content]"#;
    format!("section S; shared Options = {options}; shared Rows = {rows}; {queries}")
}

#[test]
fn a_finding_names_the_sheet_the_cell_and_the_query() {
    for run in scan_both(SENDS_KEY, KEY) {
        let message = "The secret in x-api-key for api.example is stored in plain text, and used in query Rates";
        assert_eq!(
            run.of_rule("embedded-token", &["item", "message"]),
            [format!("cell \"Settings!B3\" {message}")]
        );
    }
}

#[test]
fn a_table_of_settings_is_followed_to_the_right_cell() {
    for queries in [
        r#"shared Q = Web.Contents(Options{0}[Value] & Rows{0}[Column1], [Query = [key = Options{[Name = "ApiKey"]}[Value]]]);"#,
        r#"shared Get = (name) => let row = Table.SelectRows(Options, each [Name] = name)
               in if Table.IsEmpty(row) then null else Record.Field(row{0}, "Value");
           shared Q = Web.Contents(Get("Url"), [Headers = [Authorization = "Bearer " & Text.From(Get("ApiKey"))]]);"#,
        r#"shared Q = Odbc.DataSource("DSN=a;PWD=" & Record.FromTable(Table.Buffer(Options))[ApiKey]);"#,
        r#"shared Q = Table.AddColumn(Table.SelectRows(Options, each [Name] = "ApiKey"), "r",
               each Web.Contents("https://a.example/?api_key=" & [Value]));"#,
    ] {
        for run in scan_both(&section(queries), KEY) {
            assert_eq!(secrets(&run), ["cell \"Settings!B3\""], "{queries}");
        }
    }
}

#[test]
fn no_sheet_is_opened_for_a_cell_that_goes_elsewhere() {
    let queries = r#"shared Q = Web.Contents("https://a.example/?city=" & Rows{0}[Column1], [Query = [api_key = Unknown]]);"#;
    for run in scan_both(&section(queries), KEY) {
        assert_eq!(secrets(&run), NONE);
    }
    let sent = section(&queries.replace("city", "password"));
    assert_eq!(scan("a.xlsx", zip(&xlsx_members(&sent, KEY))).skipped().len(), 1);
}

#[test]
fn an_empty_cell_or_a_placeholder_is_no_secret() {
    for run in ["", "Paste your key here"].into_iter().flat_map(|key| scan_both(SENDS_KEY, key)) {
        assert_eq!(secrets(&run), NONE);
    }
}
