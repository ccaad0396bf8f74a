//! What the analyst is told: the place as their program shows it, and the steps to take there.

use connlint_fixtures::office::{Mashup, connection_workbook, power_bi, query_workbook, workbook};
use connlint_fixtures::text::{connection, escaped, login};
use connlint_fixtures::{file, planted, utf16, vba};
use serde_json::json;

use crate::sandbox::{Sandbox, leak, scan};

const QUERY: &str = "// Sales by month\nlet\n    Year = 2026,\n\n    #\"Raw rows\" = Odbc.Query(\n        \"Server=db7;UID=u;PWD=Tq7vB2\", \"SELECT 1\")\nin\n    #\"Raw rows\"";

fn section(query: &str) -> String {
    format!("section Section1;\r\n\r\nshared Other = 1;\r\n\r\nshared Sales = {query};")
}

fn model(expression: serde_json::Value) -> String {
    let expressions = json!([{ "name": "Sales", "kind": "m", "expression": expression }]);
    json!({ "name": "M", "compatibilityLevel": 1550, "model": { "expressions": expressions } })
        .to_string()
}

#[test]
fn a_query_has_the_same_step_and_line_however_its_file_stores_it() {
    let tmdl = format!("expression Sales =\n\t\t{}\n", QUERY.replace('\n', "\n\t\t"));
    let in_odc = format!("<Query Name=\"Sales\"><Formula>{}</Formula></Query>", escaped(QUERY));
    let odc = connlint_fixtures::text::odc("Sales", "Data Source=db7").replace(
        "</odc:OfficeDataConnection>",
        &format!(
            "<odc:PowerQueryMashupData>{}</odc:PowerQueryMashupData></odc:OfficeDataConnection>",
            escaped(&format!("<Mashup><Items>{in_odc}</Items></Mashup>"))
        ),
    );
    for (name, bytes) in [
        file("a.xlsx", query_workbook(&Mashup::new(&section(&QUERY.replace('\n', "\r\n"))))),
        file("a.pbit", power_bi(&[file("DataModelSchema", utf16(&model(QUERY.into())))])),
        file("a.bim", model(QUERY.lines().collect())),
        file("a.tmdl", tmdl),
        file("a.odc", odc),
        file("Sales.pq", QUERY.replace('\n', "\r")),
    ] {
        let found = scan(&name, bytes).passwords(&["item", "step", "editor_line"]);
        assert_eq!(found, ["query \"Sales\" Raw rows 6"], "{name}");
    }
}

#[test]
fn only_an_entry_of_the_outermost_let_of_a_whole_query_is_a_step() {
    let source = r#"Odbc.DataSource("Server=db7;PWD=Tq7vB2")"#;
    for (query, step) in [
        (format!("(n) => let Outer = let Inner = {source} in Inner in Outer"), "Outer"),
        (format!("let A = 1 in {source}"), "null"),
        (format!("let A = 1,\n// Old = {source},\nB = 2 in B"), "null"),
        (format!("let A = {source}, ) in A"), "null"),
        (format!("let Tq7vB2 = {source} in 1"), "********"),
    ] {
        assert_eq!(scan("a.pq", &query).passwords(&["step"]), [step], "{query}");
    }
}

#[test]
fn the_step_follows_a_finding_past_an_ignored_occurrence() {
    let call = r#"Odbc.DataSource("Server=db7;PWD=Tq7vB2")"#;
    let query = format!("let\nA = {call}, // connlint:ignore plaintext-password\nB = {call}\nin B");
    assert_eq!(scan("a.pq", query).passwords(&["step", "editor_line"]), ["B 3"]);
}

#[test]
fn text_leads_with_the_place_in_the_program_and_keeps_the_route() {
    let macros = file("xl/vbaProject.bin", vba::project(&[("Import", &vba::module("Tq7vM1"))]));
    let sandbox = Sandbox::with([
        file("a.xlsx", query_workbook(&Mashup::new(&section(QUERY)))),
        file("b.xlsm", workbook(&[macros])),
    ]);
    let text = sandbox.run("scan").stdout;
    for line in [
        "high  plaintext-password  a.xlsx: query \"Sales\", step \"Raw rows\", line 6\n",
        "  at: a.xlsx > customXml/item1.xml > Formulas/Section1.m:10:",
        "high  plaintext-password  b.xlsm: procedure \"Import.Load\", line 4\n",
        "remove it from the file; older versions and git history still hold it\n",
    ] {
        assert!(text.contains(line), "{line}\n{text}");
    }
}

#[test]
fn the_steps_are_those_of_the_files_own_program() {
    let mashup = Mashup::new(&section(QUERY));
    for ((name, bytes), menu) in [
        (file("a.xlsx", query_workbook(&mashup)), "In Excel, choose Data > Get Data"),
        (file("a.pbix", power_bi(&[file("DataMashup", mashup.stream())])), "In Power BI Desktop"),
        (file("a.xlsx", connection_workbook(&connection("L", &login("Tq7v")))), "Save password"),
        (file("a.udl", leak("Tq7v")), "Allow saving password"),
        (file("a.pq", QUERY), "text editor"),
    ] {
        let repair = scan(&name, bytes).passwords(&["repair"]).concat();
        assert!(repair.contains(menu), "{name}: {repair}");
    }
}

#[test]
fn every_planted_finding_from_medium_up_has_steps() {
    let sandbox = Sandbox::with(planted::all().into_iter().map(|planted| planted.file));
    let findings = sandbox.json("scan --min-severity medium").list("findings", &["path", "repair"]);
    assert!(findings.len() > 50);
    assert_eq!(findings.iter().find(|finding| finding.ends_with(" null")), None);
}

#[test]
fn a_deleted_connection_is_called_so_and_not_looked_for_in_a_menu() {
    let deleted = connection("Old", &login("Tq7v")).replace(" type=", " deleted=\"1\" type=");
    let found = scan("a.xlsx", connection_workbook(&deleted)).passwords(&["message", "repair"]);
    assert!(found[0].contains("in a deleted connection Excel does not list"), "{found:?}");
}

#[test]
fn a_users_rule_gives_steps_for_each_format() {
    let rule = "id = 'own'\nseverity = 'low'\nmessage = 'm'\n[[match]]\non = 'connection'\n\
                [[repair]]\nformats = ['UDL']\nmenu = ''\nsteps = 'Ask the help desk.'\n";
    let sandbox = Sandbox::with([
        file("own.toml", rule),
        file("bad.toml", rule.replace("UDL", "uld")),
        file("a.udl", leak("")),
        file("b.dsn", "[ODBC]\nSERVER=db7"),
    ]);
    let found = sandbox.json("scan --rules own.toml").of_rule("own", &["repair"]);
    assert_eq!(found, ["Ask the help desk.", "null"]);
    assert!(
        sandbox.run("rules show own --rules own.toml").stdout.contains("udl: Ask the help desk.")
    );
    assert!(sandbox.run("scan --rules bad.toml").stderr.contains("bad.toml:7:12: unknown format"));
}
