//! The files of one semantic model are one unit, wherever they lie and however many are given.

use connlint_fixtures::archive::{cabinet, tar, zip};
use connlint_fixtures::{File, file};

use crate::sandbox::{NONE, Run, Sandbox};

const SOURCE: &str = "Odbc.DataSource([Server = Host, UID = Who, PWD = Phrase])";
const PARAMETERS: &str = "M/definition/expressions.tmdl";
const RATES: &str = "M/definition/tables/Rates.tmdl";
const OTHER: &str = "M/definition/tables/Other.tmdl";

fn table(name: &str, source: &str) -> String {
    format!("table {name}\n\tpartition P = m\n\t\tsource = {source}\n")
}

fn model() -> Vec<File> {
    vec![
        file(RATES, table("Rates", SOURCE)),
        file(OTHER, table("Other", "Odbc.DataSource(\"Server=db8;PWD=Tq7v2\")")),
        file(
            PARAMETERS,
            "expression Host = \"db7\"\nexpression Who = \"rep\"\nexpression Phrase = \"Tq7v1\"\n",
        ),
        file("N/definition/tables/Rates.tmdl", table("Rates", SOURCE)),
    ]
}

fn places(run: &Run) -> Vec<String> {
    run.passwords(&["path", "line"])
}

#[test]
fn a_parameter_reaches_a_table_on_disk_and_in_any_archive_and_no_other_model() {
    for files in [
        model(),
        vec![file("a.zip", zip(&model()))],
        vec![file("a.tar", tar(&model()))],
        vec![file("a.cab", cabinet(&model()))],
    ] {
        let sandbox = Sandbox::with(files);
        let run = sandbox.json("scan");
        assert_eq!(run.passwords(&["item", "line"]), ["query \"Phrase\" 3", "query \"Other\" 3"]);
        assert_eq!((run.skipped().len(), &run.report()["summary"]["inspected"]), (0, &4.into()));
        assert_eq!(
            sandbox.json("inventory").list("connections", &["server"]),
            ["db8", "db7", "null"]
        );
        assert_eq!(
            sandbox.json("scan --exclude expressions.tmdl").passwords(&["item"]),
            ["query \"Other\""]
        );
    }
}

#[test]
fn given_one_file_its_siblings_are_context_and_only_what_involves_it_is_reported() {
    let sandbox = Sandbox::with(model());
    sandbox.write("M/definition/tables/Broken.tmdl", table("Broken", "(("));
    for given in [RATES, PARAMETERS] {
        let run = sandbox.json(&format!("scan {given}"));
        assert_eq!(places(&run), [format!("{PARAMETERS} 3")]);
        assert_eq!(run.skipped(), NONE);
        assert_eq!(
            (&run.report()["summary"]["files"], &run.report()["summary"]["inspected"]),
            (&1.into(), &1.into())
        );
    }
    assert_eq!(
        places(&sandbox.json_in("M/definition/tables", "scan Rates.tmdl")),
        ["../expressions.tmdl 3"]
    );
    assert_eq!(
        sandbox.json(&format!("inventory {RATES}")).list("connections", &["server"]),
        ["db7"]
    );
}

#[test]
fn in_git_the_siblings_come_from_the_index_or_the_same_commit() {
    let sandbox = Sandbox::with(model());
    sandbox.git("init --quiet");
    sandbox.write(RATES, table("Rates", "1")).commit();
    sandbox.write(RATES, table("Rates", SOURCE)).git("add --all");
    sandbox.write(PARAMETERS, "");
    assert_eq!(places(&sandbox.json("scan --staged")), [format!("{PARAMETERS} 3")]);
    assert_eq!(
        places(&sandbox.json_in("M/definition/tables", "scan --staged")),
        ["../expressions.tmdl 3"]
    );
    sandbox.git("commit --quiet --message change");
    let used = sandbox.git("rev-parse HEAD");
    sandbox.commit();
    assert_eq!(
        sandbox.json_in("N", "scan --history --range HEAD~2..").passwords(&["path", "commit"]),
        [format!("../{PARAMETERS} {used}")]
    );
}

#[test]
fn the_same_secret_in_two_files_of_a_model_is_a_finding_in_each() {
    let comment = "// was Server=db7;UID=rep;PWD=Tq7v1\n";
    assert_eq!(
        Sandbox::with([file(RATES, comment), file(OTHER, comment)])
            .json("scan")
            .passwords(&["path"]),
        [OTHER, RATES]
    );
}

#[test]
fn tabular_editors_folder_is_one_unit_too() {
    let sandbox = Sandbox::with([
        file(
            "M/database.json",
            r#"{"compatibilityLevel": 1500, "model": {"expressions": [{"name": "Host", "expression": "\"db7\""}]}}"#,
        ),
        file(
            "M/expressions/Phrase.json",
            r#"{"name": "Phrase", "kind": "m", "expression": "\"Tq7v1\""}"#,
        ),
        file(
            "M/tables/Rates/partitions/P.json",
            format!(r#"{{"name": "P", "source": {{"type": "m", "expression": "{SOURCE}"}}}}"#),
        ),
    ]);
    assert_eq!(
        sandbox.json("scan").passwords(&["path", "message"]),
        [
            "M/expressions/Phrase.json The password on db7 is stored in plain text, and used in query Rates"
        ]
    );
}

#[test]
fn a_comment_may_open_a_json_file_and_makes_no_model_of_source_code() {
    let source = r#"// Production
{"name": "Fin", "connectionString": "Server=db7;Password=Tq7v1", "impersonationMode": "default"}"#;
    let command = r#"{"create": {"parentObject": {"database": "Sales"}, "dataSource": SOURCE}}"#;
    let script = format!("// Deploy\n{}", command.replace("SOURCE", source));
    let sandbox = Sandbox::with([
        file("dataSources/Fin.json", source),
        file("deploy.json", &script),
        file("deploy.js", &script),
    ]);
    assert_eq!(sandbox.json("scan").passwords(&["path"]), ["dataSources/Fin.json", "deploy.json"]);
}

#[test]
fn what_a_sibling_brings_to_light_takes_no_fingerprint_from_what_the_file_gives_alone() {
    let source = r#"{Sql.Database(Host, "Sales"), Web.Contents("https://rates.example")}"#;
    let sandbox = Sandbox::with([file(RATES, table("Rates", source))]);
    let servers =
        || sandbox.json("scan --min-severity info").list("findings", &["message", "fingerprint"]);
    let alone = servers();
    sandbox.write(PARAMETERS, "expression Host = \"db7\"\n");
    let together = servers();
    assert_eq!((alone.len(), together.len()), (1, 2));
    assert_eq!(together[1], alone[0]);
}

#[test]
fn a_parameter_that_was_accepted_by_its_name_stays_accepted_when_its_use_changes_the_rule() {
    let parameters = "expression ApiKey = \"Tq7vZk4mQ8rT2vX9\"\n\
        expression ApiToken = \"Tq7vHq3vLm92aaXk\" // connlint:ignore embedded-token\n";
    let sandbox = Sandbox::with([file(PARAMETERS, parameters)]);
    let by_name = sandbox.json("scan").of_rule("embedded-token", &["fingerprint"]);
    assert_eq!((by_name.len(), sandbox.run("baseline --output accepted.json").code), (1, 0));

    let source =
        r#"{Odbc.DataSource("DSN=a;PWD=" & ApiKey), Odbc.DataSource("DSN=b;PWD=" & ApiToken)}"#;
    sandbox.write(RATES, table("Rates", source));
    assert_eq!(sandbox.json("scan").passwords(&["fingerprint"]), by_name);
    for given in [".", RATES] {
        assert_eq!(sandbox.run(&format!("scan {given} --baseline accepted.json")).code, 0);
    }
}
