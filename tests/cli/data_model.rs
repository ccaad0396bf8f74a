//! The models inside .pbix files and workbooks.

use connlint_fixtures::data_model::backup::Storage;
use connlint_fixtures::data_model::xpress9::{CHUNK, compress};
use connlint_fixtures::data_model::{Model, seal};
use connlint_fixtures::office::{Mashup, power_bi, workbook};
use connlint_fixtures::text::{connections, login, section};
use connlint_fixtures::{File, file, utf16};

#[cfg(unix)]
use crate::sandbox::{BINARY, Run};
use crate::sandbox::{NONE, Sandbox, scan};

const SALES: &str =
    "let\n  Source = Odbc.DataSource(\"Server=db7;UID=rep_ro;PWD=\" & Phrase)\nin Source";

fn sales() -> Model<'static> {
    Model {
        queries: vec![("Phrase", "\n\"Tq7v1\" meta [IsParameterQuery=true]")],
        tables: vec![("Sales", SALES)],
        ..Model::default()
    }
}

fn report(model: Vec<u8>, others: &[File]) -> Vec<u8> {
    power_bi(&[&[file("DataModel", model)], others].concat())
}

fn inventory(name: &str, bytes: Vec<u8>) -> Vec<String> {
    Sandbox::new()
        .write(name, bytes)
        .json("inventory")
        .list("connections", &["name", "provider", "server"])
}

#[test]
fn a_parameter_is_followed_into_a_table_however_the_model_is_stored() {
    let long = format!("{}{SALES}", "// a query that overflows its page\n".repeat(200));
    let packed = Model { storage: Storage { is_packed: true, ..Storage::default() }, ..sales() };
    for (name, bytes) in [
        ("a.pbix", report(sales().xpress9(), &[])),
        ("a.pbix", report(Model { tables: vec![("Sales", &long)], ..sales() }.xpress9(), &[])),
        ("a.pbix", report(compress(&sales().container(), 0, Some(1)), &[])),
        ("a.pbix", report(packed.container().concat(), &[])),
        ("a.abf", sales().xpress9()),
    ] {
        let run = scan(name, &bytes);
        let expected = "query \"Phrase\" 2 The password of rep_ro on db7 is stored in plain text, and used in query Sales";
        assert_eq!(run.passwords(&["item", "line", "message"]), [expected]);
        assert_eq!(run.skipped(), NONE);
        assert_eq!(inventory(name, bytes), ["Sales Odbc.DataSource db7"]);
    }
}

#[test]
fn sealed_passwords_are_found_and_an_empty_one_is_not() {
    let string = login("Tq7v1");
    let model = Model {
        sources: vec![
            ("A", &string, ""),
            ("B", "Data Source=db8", "Tq7v2"),
            ("C", "Data Source=db9", ""),
        ],
        ..Model::default()
    };
    for bytes in
        [report(model.xpress9(), &[]), workbook(&[file("xl/model/item.data", model.power_pivot())])]
    {
        assert_eq!(
            scan("a.zip", bytes).passwords(&["message"]),
            [
                "The password of rep_ro on db7 is stored in plain text",
                r"The password of CORP\cube on db8 is stored in plain text"
            ]
        );
    }
}

#[test]
fn a_secret_that_only_deleted_text_has_says_so_and_that_text_gives_nothing_else() {
    let deleted = format!(
        "ource = Web.Contents(\"http://old.example/?api_key=Tq7vOld22\"), b = Sql.Database(\"db9\", \"x\", [Query=\"DROP TABLE t\"]\0\
         Odbc.DataSource(\"UID=rep_ro;PWD=Tq7v1\")\0Odbc.DataSource(\"UID=rep_ro;PWD=Tq7\0Old{}",
        seal(&login("Tq7vOld33"))
    );
    let bytes = report(Model { deleted: &deleted, ..sales() }.xpress9(), &[]);
    let run = scan("a.pbix", &bytes);
    let only_deleted: Vec<_> = run
        .list("findings", &["item", "message"])
        .into_iter()
        .filter(|text| text.contains("deleted"))
        .collect();
    assert_eq!(
        only_deleted,
        [
            "deleted text The secret in api_key for old.example is stored in plain text, only in deleted text that the model still holds",
            "deleted text The password of rep_ro on db7 is stored in plain text, only in deleted text that the model still holds"
        ]
    );
    assert_eq!(run.rules().len(), scan("a.pbix", report(sales().xpress9(), &[])).rules().len() + 2);
    assert_eq!(inventory("a.pbix", bytes), ["Sales Odbc.DataSource db7"]);
}

#[test]
fn what_a_file_keeps_twice_is_reported_as_if_it_had_no_model() {
    let mashup = Mashup::new(&section("Tq7v1"));
    let link = mashup.in_connection_string("Sales");
    let direct = login("Tq7v1");
    let older =
        Model { sources: vec![("1f0c", &link, ""), ("77ab", &direct, "")], ..Model::default() };
    let pending = |phrase: &str| serde_json::json!({"queries": [{"name": "Phrase", "text": format!("\"{phrase}\"")}, {"name": "Sales", "text": SALES}]});
    for (model, other, more) in [
        (older, file("DataMashup", mashup.stream()), 0),
        (sales(), file("UnappliedChanges", utf16(&pending("Tq7v1").to_string())), 0),
        (sales(), file("UnappliedChanges", utf16(&pending("Tq7v2").to_string())), 1),
    ] {
        let [without, with] =
            [power_bi(std::slice::from_ref(&other)), report(model.xpress9(), &[other])];
        let found = |bytes| {
            scan("a.pbix", bytes).list("findings", &["rule", "inside", "line", "fingerprint"])
        };
        assert_eq!(found(&with)[more..], found(&without));
        assert_eq!(inventory("a.pbix", with), inventory("a.pbix", without));
    }
}

#[test]
fn a_power_pivot_source_is_one_row_with_its_own_provider() {
    let string = login("");
    let model = Model { sources: vec![("SqlServer db7 Sales", &string, "")], ..Model::default() };
    let stand_in = connections(r#"<connection id="1" name="SqlServer db7 Sales" type="100"/>"#);
    let bytes = workbook(&[
        file("xl/connections.xml", stand_in),
        file("xl/model/item.data", model.power_pivot()),
    ]);
    assert_eq!(inventory("a.xlsx", bytes), ["SqlServer db7 Sales SQLOLEDB.1 db7"]);
}

#[test]
fn a_closed_or_damaged_model_gives_its_cause_and_the_other_parts_are_reported() {
    let changed = |mut bytes: Vec<u8>, at: usize| {
        bytes[at] ^= 0xFF;
        bytes
    };
    let packed = Model { storage: Storage { is_packed: true, ..Storage::default() }, ..sales() };
    let protected =
        Model { storage: Storage { has_password: true, ..Storage::default() }, ..sales() };
    for (model, expected) in [
        (protected.xpress9(), "opaque the model is protected with a password"),
        (sales().xpress9()[..5000].to_vec(), "unreadable the model is cut off"),
        (changed(sales().xpress9(), 120), "unreadable the model's XPress9 data is corrupt"),
        (
            changed(packed.container().concat(), 5000),
            "unreadable a file in the model fails its checksum",
        ),
        (
            changed(sales().container().concat(), 4096 + 144 + 100),
            "unreadable the model's SQLite database is cut off or corrupt",
        ),
        (b"something else".to_vec(), "unreadable the part's content is not what its name says"),
    ] {
        let run = scan(
            "a.pbix",
            report(model, &[file("DataMashup", Mashup::new(&section("Tq7v9")).stream())]),
        );
        assert_eq!(run.list("skipped", &["kind", "reason"]), [expected]);
        assert_eq!(run.passwords(&["inside"]), ["DataMashup>Formulas/Section1.m"]);
    }
}

fn large(chunks: usize, group: Option<usize>) -> Vec<u8> {
    let table_data = chunks * CHUNK;
    compress(
        &Model { storage: Storage { table_data, ..Storage::default() }, ..sales() }.container(),
        table_data,
        group,
    )
}

#[test]
fn groups_that_hold_only_table_data_are_not_decoded() {
    let mut model = large(100, Some(4));
    // The body of the fortieth block of zeros.
    let magic = model
        .windows(4)
        .enumerate()
        .filter(|(_, word)| *word == b"\x2A\xD7\x86\x4E")
        .nth(40)
        .unwrap()
        .0;
    model[magic + 32] = 0xFF;
    let run = scan("a.abf", model);
    assert_eq!((run.passwords(&["line"]).len(), run.skipped().len()), (1, 0));
}

#[test]
#[cfg(target_os = "linux")]
fn a_model_of_two_gigabytes_needs_little_memory_and_no_higher_limit() {
    let sandbox = Sandbox::with([file("a.pbix", report(large(1024, None), &[]))]);
    // One thread's stack takes 64 MiB of this.
    let capped = "ulimit -d 165000; exec \"$0\" scan --format json --jobs 1 --max-part-size 1KiB";
    let run = Run::of(sandbox.command("sh").args(["-c", capped, BINARY]));
    assert_eq!((run.passwords(&["line"]).len(), run.skipped().len()), (1, 0));
}
