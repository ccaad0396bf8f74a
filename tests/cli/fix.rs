//! `connlint fix`: what it edits, and what it refuses.

use std::fs;

use connlint_fixtures::archive::{stored_zip, zip};
use connlint_fixtures::office::{
    Mashup, connection_workbook, item, mail_merge, power_bi, query_workbook, workbook,
};
use connlint_fixtures::text::{connection, connections, login, odc, section, udcx, udl};
use connlint_fixtures::{MARK, file, planted, utf16};
use connlint_source::base64;

use crate::fix_guarantees::members;
use crate::sandbox::{NONE, Run, Sandbox, leak};

/// The run, and the file's bytes after it.
fn fixed(name: &str, bytes: impl AsRef<[u8]>, flags: &str) -> (Run, Vec<u8>) {
    let sandbox = Sandbox::new();
    let run = sandbox.write(name, bytes).run(&format!("fix --write {flags}"));
    (run, fs::read(sandbox.path(name)).unwrap())
}

fn fixed_text(name: &str, text: &str, flags: &str) -> String {
    String::from_utf8(fixed(name, text, flags).1).unwrap()
}

fn member(package: &[u8], name: &str) -> Vec<u8> {
    members(package).into_iter().find(|(other, _)| other == name).unwrap().1
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, reason: &str) {
    let (run, after) = fixed(name, &bytes, "--unsafe");
    assert!(after == bytes.as_ref() && run.code == 1, "{name}");
    assert!(run.stdout.contains(reason) && run.stdout.contains("  how: "), "{}", run.stdout);
}

#[test]
fn a_preview_writes_nothing_and_ends_with_the_rotation_list() {
    let files = [
        file("a.odc", odc("Ledger", &format!("{};Persist Security Info=True", login("Tq7vB2x")))),
        file("b.pq", section("Tq7vC3y")),
        file("c.zip", zip(&[file("d.udl", leak("Tq7vB2x"))])),
    ];
    let sandbox = Sandbox::with(files.clone());
    let run = sandbox.run("fix");
    insta::assert_snapshot!(run.stdout);
    assert_eq!(run.code, 1);
    assert!(files.iter().all(|(name, bytes)| fs::read(sandbox.path(name)).unwrap() == *bytes));
}

#[test]
fn the_pair_goes_with_one_separator_and_the_rest_of_the_string_stays() {
    for (before, after) in [
        ("Data Source=d; Password = Tq7vB2 ;User ID=u", "Data Source=d; User ID=u"),
        ("Password='Tq7v;''B2';Data Source=d;", "Data Source=d;"),
        ("Data Source=d;PWD=Tq7vB2;Password=\"Tq7vC3\"", "Data Source=d;"),
        ("Data Source=d\r\nPassword=Tq7vB2\r\nUser ID=u", "Data Source=d\r\nUser ID=u"),
        (
            "Provider=p;Extended Properties=\"DSN=d;PWD={Tq7v}}B2}\";A=1",
            "Provider=p;Extended Properties=\"DSN=d\";A=1",
        ),
        (
            "Password=Tq7vB2;Persist Security Info=True;User ID=u",
            "Persist Security Info=False;User ID=u",
        ),
        ("Data Source=d;User ID=sa;Password=sa", "Data Source=d;User ID=sa"),
    ] {
        assert_eq!(fixed_text("a.udl", &udl(before), ""), udl(after));
        assert_eq!(fixed_text("a.odc", &odc("L", before), ""), odc("L", after));
    }
    assert_eq!(fixed_text("a.dsn", "[ODBC]\nPWD = Tq7v B2\nUID=u\n", ""), "[ODBC]\nUID=u\n");
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let savers: [fn(&str) -> Vec<u8>; 4] = [
        |text| utf16(&format!("\u{FEFF}{text}")),
        |text| utf16(text),
        |text| format!("\u{FEFF}{}", text.replace("\r\n", "\r")).into(),
        |text| text.chars().map(|latin1| latin1 as u8).collect(),
    ];
    for save in savers {
        let (run, after) =
            fixed("a.udl", save(&udl("Data Source=büro;Password=Tq7vä2;User ID=müller")), "");
        assert_eq!((after, run.code), (save(&udl("Data Source=büro;User ID=müller")), 0));
    }
}

#[test]
fn a_workbook_loses_its_password_and_the_flag_that_saves_it() {
    let saving = |flag, string: &str| {
        connection("L", string).replace(" type=", &format!(" savePassword=\"{flag}\" type="))
    };
    let (run, after) = fixed("a.xlsx", connection_workbook(&saving(1, &login("Tq7vB2"))), "");
    let expected = connections(&saving(0, "Provider=SQLOLEDB.1;Data Source=db7;User ID=rep_ro"));
    assert_eq!((member(&after, "xl/connections.xml"), run.code), (expected.into(), 0));
}

#[test]
fn words_short_copy_follows_the_whole_string_wherever_it_was_cut() {
    for padding in [0, 195, 300] {
        let start = format!("Provider=SQLOLEDB.1;Application Name=a{}", "a".repeat(padding));
        let end = format!("User ID=u;Initial Catalog={}", "b".repeat(300));
        let (_, after) =
            fixed("a.docx", mail_merge(&format!("{start};Password=Tq7vB2xk9Lm4Pq8;{end}")), "");
        assert_eq!(members(&after), members(&mail_merge(&format!("{start};{end}"))), "{padding}");
    }
}

#[test]
fn what_needs_a_person_afterwards_takes_the_flag() {
    let explicit = "<udc:Authentication><udc:UseExplicit CredentialType=\"Ntlm\">\
                    <udc:UserId>u</udc:UserId><udc:Password>Tq7vB2xk9</udc:Password></udc:UseExplicit></udc:Authentication>";
    for (name, text) in [
        ("a.pq", section("Tq7vB2xk9")),
        ("a.iqy", "WEB\n1\nhttps://h.example/?api_key=Tq7vB2xk9&a=1".into()),
        ("a.dqy", "XLODBC\n1\nDSN=d\nALTER LOGIN u WITH PASSWORD = 'Tq7vB2xk9'".into()),
        ("a.udcx", udcx("https://h.example/", explicit)),
        ("a.udl", udl("Data Source=d;AccountKey=Tq7vB2xk9")),
    ] {
        let (run, after) = fixed(name, &text, "");
        assert!(after == text.as_bytes() && run.stdout.contains("takes --unsafe"), "{name}");
        assert_eq!(fixed_text(name, &text, "--unsafe"), text.replace("Tq7vB2xk9", "REDACTED"));
    }
}

#[test]
fn a_server_cannot_ask_for_a_password_so_removing_its_own_takes_the_flag() {
    let config = |password| {
        format!(
            r#"<configuration><connectionStrings><add name="a" connectionString="Server=d;User ID=u{password}"/></connectionStrings></configuration>"#
        )
    };
    let leaking = config(";Password=Tq7vB2");
    assert_eq!(
        ["", "--unsafe"].map(|flag| fixed_text("web.config", &leaking, flag)),
        [leaking, config("")]
    );
}

#[test]
fn edited_queries_get_the_default_permissions_and_a_zero_byte_and_lose_their_cached_error() {
    let mut mashup = Mashup::new(&section("Tq7vB2xk9")).without_firewall();
    mashup.binding = vec![7; 40];
    mashup.metadata = r#"<LocalPackageMetadataFile><Entry Type="FillErrorMessage" Value="sRefused Tq7vB2xk9"/></LocalPackageMetadataFile>"#.into();
    let (run, after) = fixed("a.xlsx", query_workbook(&mashup), "--unsafe");
    assert!(
        run.code == 0 && run.stdout.contains("reset the queries' permissions"),
        "{}",
        run.stdout
    );

    let part =
        connlint_source::charset::decode(&member(&after, "customXml/item1.xml")).into_owned();
    let stream = base64::decode(part.rsplit(['<', '>']).nth(2).unwrap()).bytes;
    let text = String::from_utf8_lossy(&stream);
    assert!(text.contains("<FirewallEnabled>true<") && text.contains("\"sRefused REDACTED\""));
    assert!(stream.ends_with(&[1, 0, 0, 0, 0]));

    let usual = query_workbook(&Mashup::new(&section("Tq7vB2xk9")));
    assert!(!fixed("a.xlsx", usual, "--unsafe").0.stdout.contains("permissions"));
}

#[test]
fn every_connections_copy_of_the_queries_is_edited() {
    let mashup = Mashup::new(&section("Tq7vB2xk9"));
    let links =
        ["Sales", "Login"].map(|query| connection(query, &mashup.in_connection_string(query)));
    let book = workbook(&[
        file("xl/connections.xml", connections(&links.concat())),
        file("customXml/item1.xml", item(&mashup.stream())),
    ]);
    let (run, after) = fixed("a.xlsx", book, "--unsafe");
    let part = String::from_utf8(member(&after, "xl/connections.xml")).unwrap();
    let copies: Vec<_> =
        part.split("Properties=&quot;").skip(1).map(|copy| base64::decode(copy).bytes).collect();
    assert_eq!((run.code, copies.len()), (0, 2));
    for copy in copies {
        assert_eq!(member(&copy, "Formulas/Section1.m"), section("REDACTED").as_bytes());
    }
}

#[test]
fn a_template_loses_the_part_that_seals_it() {
    let types = |entry| format!("\u{FEFF}<Types><Override PartName=\"/Version\" />{entry}</Types>");
    let schema = |password| {
        utf16(&format!(
            r#"{{"model":{{"dataSources":[{{"name":"L","connectionString":"Data Source=d{password}"}}]}}}}"#
        ))
    };
    let template = zip(&[
        file(
            "[Content_Types].xml",
            types(r#"<Override PartName="/SecurityBindings" ContentType="" />"#),
        ),
        file("SecurityBindings", "sealed"),
        file("DataModelSchema", schema(";Password=Tq7vB2")),
    ]);
    let (run, after) = fixed("a.pbit", template, "");
    assert!(run.stdout.contains("remove the part SecurityBindings"));
    assert_eq!(
        members(&after),
        [file("[Content_Types].xml", types("")), file("DataModelSchema", schema(""))]
    );
}

#[test]
fn a_parameter_that_only_its_sibling_shows_to_be_a_password_is_repaired() {
    let parameter =
        |value| format!("expression Phrase = \"{value}\" meta [IsParameterQuery=true]\n");
    let table = "table Sales\n\tpartition Sales = m\n\t\tsource = Odbc.DataSource(\"DSN=d;PWD=\" & Phrase)\n";
    let sandbox = Sandbox::with([
        file("M.SemanticModel/definition/expressions.tmdl", parameter("Tq7vB2")),
        file("M.SemanticModel/definition/tables/Sales.tmdl", table),
    ]);
    assert_eq!(sandbox.run("fix --write --unsafe").code, 0);
    assert_eq!(sandbox.read("M.SemanticModel/definition/expressions.tmdl"), parameter("REDACTED"));
}

#[test]
fn a_copy_that_cannot_be_edited_keeps_its_secret_and_no_other() {
    let both = connection("A", &login("Tq7vB2xk9")) + &connection("B", &login("Tq7vC3ym8"));
    let book = workbook(&[
        file("xl/connections.xml", connections(&both)),
        file("xl/sharedStrings.xml", "<sst><si><t>note: Tq7vB2xk9</t></si></sst>"),
    ]);
    let (run, after) = fixed("a.xlsx", book, "");
    let part = String::from_utf8(member(&after, "xl/connections.xml")).unwrap();
    assert!(part.contains("Tq7vB2xk9") && !part.contains("Tq7vC3ym8"));
    assert!(run.code == 1 && run.stdout.contains("a place of the file that connlint cannot edit"));
}

#[test]
fn what_cannot_be_written_is_refused_with_the_reason_and_the_steps() {
    let planted = planted::all();
    for (name, reason) in [
        ("model.pbix", "data model"),
        ("power-pivot.xlsx", "data model"),
        ("macros.xlsm", "macro"),
        ("front.accdb", "only Access"),
        ("mashup.xls", "binary"),
        ("binary.xlsb", "binary"),
        ("backup.tar.gz", "in an archive"),
        ("cell.xlsx", "one piece"),
    ] {
        assert_refused(
            name,
            &planted.iter().find(|one| one.file.0 == name).unwrap().file.1,
            reason,
        );
    }
    let part = file("xl/connections.xml", connections(&connection("L", &login("Tq7vB2"))));
    let beside = |other| workbook(&[part.clone(), other]);
    assert_refused("a.xlsx", beside(file("_xmlsignatures/sig1.xml", "<Signature/>")), "signed");
    assert_refused(
        "a.xlsx",
        beside(file("customXml/item1.xml", "<DataMashup>!")),
        "could not be read",
    );
    assert_refused("a.xlsb", beside(file("xl/workbook.bin", "")), "binary");
    assert_refused(
        "a.xlsx",
        [b"a script".as_slice(), &beside(file("a", ""))].concat(),
        "irregular",
    );
    assert_refused("a.pq", r#"Odbc.DataSource("DSN=d;PWD=Tq7v" & "B2xk9")"#, "one piece");
    let mashup = file("DataMashup", Mashup::new(&section("Tq7vB2")).stream());
    let model = file("DataModel", connlint_fixtures::data_model::Model::default().xpress9());
    assert_refused("a.pbix", power_bi(&[mashup, model]), "data model");
    let export =
        connlint_fixtures::sharepoint::export_files("/s", &[file("a.udl", leak("Tq7vB2"))]);
    assert!(Sandbox::with(export).run("fix --write").stdout.contains("in an export"));
    assert_refused("a.zip", stored_zip(&[file("a.udl", leak("Tq7vB2"))]), "in an archive");
}

#[test]
fn what_a_scan_would_hide_is_not_touched() {
    let ignored = format!("; connlint:ignore plaintext-password\r\n{}", leak("Tq7vA1"));
    let sandbox =
        Sandbox::with([file("accepted.udl", leak("Tq7vB2")), file("ignored.udl", ignored)]);
    sandbox.run("baseline --output b.json");
    sandbox
        .write("old/a.udl", leak("Tq7vC3"))
        .write("training.udl", leak("Tq7vD4"))
        .write("new.udl", leak("Tq7vE5"));
    let ignore = "[[ignore]]\nrule = '*'\npath = 'training.udl'\nreason = 'r'";
    sandbox.write("connlint.toml", format!("baseline = 'b.json'\nexclude = ['old']\n{ignore}"));
    let leaking = || sandbox.json("scan --no-ignores").passwords(&["path"]);
    assert_eq!(sandbox.run("fix --write").code, 0);
    assert_eq!(leaking(), ["accepted.udl", "ignored.udl", "training.udl"]);
    assert_eq!(sandbox.run("fix --write --no-ignores").code, 0);
    assert!(leaking() == NONE && sandbox.read("old/a.udl").contains(MARK));
}

#[test]
fn an_ignored_copy_of_the_same_secret_keeps_the_file_as_it_is() {
    let text =
        "[ODBC]\nPWD=Tq7vB2\n[Other]\nUID=u\n; connlint:ignore plaintext-password\nPWD=Tq7vB2\n";
    assert_refused("a.dsn", text, "an ignore");
}

#[test]
fn a_users_rule_names_its_own_edit() {
    let rule = |edit, on| {
        format!(
            "id = 'own'\nseverity = 'medium'\nmessage = 'm'\nedit = '{edit}'\n[[match]]\non = '{on}'\n\
                 all = [{{ field = 'keyword', equals = 'wsid' }}]"
        )
    };
    let sandbox = Sandbox::with([
        file("a.udl", udl("Data Source=d;WSID=pc7;A=1")),
        file("own.toml", rule("remove", "setting")),
    ]);
    assert_eq!(sandbox.run("fix --write --rules own.toml").code, 0);
    assert_eq!(sandbox.read("a.udl"), udl("Data Source=d;A=1"));
    sandbox.write("own.toml", rule("erase", "setting"));
    assert!(sandbox.run("fix --rules own.toml").stderr.contains("own.toml:4:8: unknown edit"));
}

#[test]
fn copies_keep_their_folders_and_replace_nothing() {
    let sandbox =
        Sandbox::with([file("in/a/b.udl", leak("Tq7vB2")), file("in/clean.udl", leak(""))]);
    for _ in 0..2 {
        let run = sandbox.run("fix in --output-dir out --rotation r.csv");
        assert!(run.code == 1 && run.stdout.contains("1 finding repaired"), "{}", run.stdout);
    }
    assert!(
        sandbox.read("in/a/b.udl").contains(MARK) && !sandbox.read("out/in/a/b.udl").contains(MARK)
    );
    assert!(
        sandbox.read("r.csv").contains("rep_ro,,db7,1,in/a/b.udl")
            && !sandbox.path("out/in/clean.udl").exists()
    );
    assert!(sandbox.run("fix in --output-dir .").stdout.contains("another file is in the place"));
    assert!(sandbox.read("in/a/b.udl").contains(MARK));
    assert_eq!(sandbox.run("fix --write --staged").code, 2);
}

#[test]
fn a_secret_that_stands_inside_another_goes_in_the_same_run() {
    // The last would leave no connection, so the edits fail together and are tried apart.
    let extras =
        ["Server=a;Database=d;PWD=Tq7vAA", "Server=b;Database=d;PWD=Tq7vAA99", "UID=u;PWD=Zx81kq"]
            .map(|value| {
                format!("<customization name='odbc-connect-string-extras' value='{value}'/>")
            });
    let text = format!(
        "<connection-customization><customizations>{}</customizations></connection-customization>",
        extras.concat()
    );
    let once = fixed_text("a.tdc", &text, "--unsafe");
    assert!(!once.contains("Tq7vAA") && once.contains("Zx81kq"), "{once}");
    assert_eq!(fixed_text("a.tdc", &once, "--unsafe"), once);
}
