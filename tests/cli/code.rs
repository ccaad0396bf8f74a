//! Macros, scripts and expressions.

use connlint_fixtures::archive::compound;
use connlint_fixtures::office::workbook;
use connlint_fixtures::{access, file, vba};

use crate::sandbox::{NONE, Sandbox, scan};

fn secrets(name: &str, text: &str) -> Vec<String> {
    let run = Sandbox::new().write(name, text).json("scan --min-severity high");
    assert_eq!(run.skipped(), NONE, "{text}");
    run.rules()
}

fn in_procedure(lines: &str) -> Vec<String> {
    secrets("a.bas", &format!("Sub Go()\r\n{lines}\r\nEnd Sub\r\n"))
}

fn in_script(function: &str, script: &str) -> Vec<String> {
    secrets("a.pq", &format!("{function}.Execute(\"{}\")", script.replace('"', "\"\"")))
}

#[test]
fn a_finding_has_the_module_the_procedure_and_the_editors_line_wherever_the_project_is() {
    let source = vba::module("Tq7vé1");
    let modules = [("Sheet1", ""), ("Ledger", source.as_str())];
    let database = |has_project_in_pieces| {
        access::Database { modules: modules.to_vec(), has_project_in_pieces, ..Default::default() }
            .bytes()
    };
    for (name, bytes) in [
        ("a.xlam", workbook(&[file("xl/vbaProject.bin", vba::project(&modules))])),
        ("a.docm", workbook(&[file("word/vbaProject.bin", vba::project(&modules))])),
        ("a.doc", compound(&vba::streams("Macros/VBA/", &modules))),
        ("a.accdb", database(false)),
        ("a.mdb", database(true)),
    ] {
        let sandbox = Sandbox::with([file(name, bytes)]);
        let found = sandbox.json("scan").passwords(&["item", "line", "message"]);
        let expected =
            "procedure \"Ledger.Load\" 4 The password of rep_ro on db7 is stored in plain text";
        assert_eq!(found, [expected], "{name}");
        assert_eq!(
            sandbox.json("inventory").list("connections", &["format", "server"]),
            ["vba db7"]
        );
    }
}

#[test]
fn a_broken_module_is_listed_and_hides_no_other() {
    let mut streams = vba::streams("VBA/", &[("A", "x = 1"), ("B", &vba::module("Tq7v1"))]);
    streams[0].1.truncate(20);
    let run = scan("a.xlsm", workbook(&[file("xl/vbaProject.bin", compound(&streams))]));
    assert_eq!(run.passwords(&["line"]), ["4"]);
    assert_eq!(
        run.skipped(),
        ["unreadable a.xlsm xl/vbaProject.bin a VBA module is cut off or corrupt"]
    );
}

#[test]
fn a_macro_gives_a_password_away_in_many_ways() {
    for lines in [
        "s = \"Server=db7;\"\r\ns = s & \"UID=u;\"\r\ns = s & \"PWD=sunny9\"\r\ncn.Open s",
        "p = \"sunny9\": cn.ConnectionString = \"DSN=a;PWD=\" + p",
        "cn.Open \"DSN=a\", \"u\", \"sunny9\"",
        "cn.Properties(\"Jet OLEDB:Database Password\") = \"sunny9\"",
        "With cn\r\n.Password = \"sunny9\"\r\nEnd With",
        "Set db = OpenDatabase(\"a.mdb\", False, False, \";PWD=sunny9\")",
        "ActiveSheet.QueryTables.Add(Connection:=\"ODBC;DSN=a;PWD=sunny9\", Destination:=r).Refresh",
        "Workbooks.Open \"a.xlsx\", Password:=\"sunny9\"",
        "h.Open \"GET\", u, False, \"u\", \"sunny9\"",
        "h.setRequestHeader \"Authorization\", \"Basic \" & EncodeBase64(\"u\" & \":\" & \"sunny9\")",
        "m.Item(\"http://schemas.microsoft.com/cdo/configuration/sendpassword\") = \"sunny9\"",
        "Shell \"sqlcmd -S db7 -U u -P sunny9\"",
        "Rem pwd = \"sunny9\"",
    ] {
        assert_eq!(in_procedure(lines), ["plaintext-password"], "{lines}");
    }
}

#[test]
fn what_a_macro_asks_for_compares_or_shows_is_none() {
    for lines in [
        "cn.Open \"DSN=a;PWD=\" & InputBox(\"Password:\", \"Login\")",
        "cn.Open \"DSN=a;UID=\" & Range(\"B1\").Value & \";PWD=\" & Environ(\"DB_PASSWORD\") & \";\"",
        "password = InputBox(\"Enter password\")",
        "password = Sheets(\"Settings\").Range(\"B2\")",
        "password = rs(\"Password\")",
        "Me.txtPassword.Value = \"\"",
        "If password = \"sunny9\" Then MsgBox \"Wrong password: try again\"",
        "Select Case password\r\nCase \"sunny9\"\r\nEnd Select",
        "ActiveSheet.Unprotect \"sunny9\": ThisWorkbook.Protect Password:=\"sunny9\"",
        "sql = \"SELECT * FROM u WHERE password = '\" & p & \"'\"",
        "sql = \"UPDATE u SET \" & \"password='\" & p & \"' WHERE id=1\"",
        "s = Replace(\"DSN=a;PWD={0}\", \"{0}\", p)",
        "labels.Add \"Password\", \"Kennwort\"",
        "i = InStr(s, \"PWD=\"): t = Split(s, \";PWD=\")",
    ] {
        assert_eq!(in_procedure(lines), NONE, "{lines}");
    }
}

#[test]
fn a_comment_in_a_macro_can_ignore_the_next_line() {
    let lines = "' connlint:ignore plaintext-password\r\ncn.Open \"DSN=a;PWD=sunny9\"";
    assert_eq!(in_procedure(lines), NONE);
}

#[test]
fn python_and_r_are_read_as_code() {
    for (function, script) in [
        ("Python", "p = 'sunny9'\nc = pyodbc.connect(f'SERVER=db7;UID={u};PWD={p}')"),
        ("Python", "requests.get(url, auth=('u', 'sunny9'))"),
        ("Python", "config = {'user': 'u',\n  'password': 'sunny9'}"),
        ("R", "c <- DBI::dbConnect(odbc::odbc(), server = 'db7', pwd = 'sunny9')"),
        ("R", "p <- 'sunny9'\nodbcDriverConnect(paste0('server=db7;pwd=', p))"),
    ] {
        assert_eq!(in_script(function, script), ["plaintext-password"], "{script}");
    }
    for (function, script) in [
        ("Python", "connect(password=os.environ['DB_PW'], token=getpass('Token: '))"),
        ("Python", "connect('SERVER=db7;PWD={}'.format(p)); connect('SERVER=db7;PWD=%s' % p)"),
        ("Python", "dataset = dataset.rename(columns={'password': 'Secret_Column', 'pwd': 'Pwd'})"),
        ("R", "dbConnect(d, password=Sys.getenv('PW'), pwd=p)"),
    ] {
        assert_eq!(in_script(function, script), NONE, "{script}");
    }
}

#[test]
fn a_parameter_of_m_is_followed_into_a_script() {
    let queries = r#"section S; shared P = "sunny9"; shared Q = Python.Execute("connect(host='db7', password='" & P & "')");"#;
    let expected = "query \"P\" The password on db7 is stored in plain text, and used in query Q";
    assert_eq!(scan("a.pq", queries).passwords(&["item", "message"]), [expected]);
}

#[test]
fn an_address_in_dax_is_put_together() {
    let formula = r#"VAR k = \"h8Kd2Lq9Zr4Wm7Xc\" RETURN \"https://maps.example/?c=\" & T[City] & \"&key=\" & k"#;
    let model = format!(
        r#"{{"model": {{"tables": [{{"name": "T", "measures": [{{"expression": "{formula}"}}]}}]}}}}"#
    );
    assert_eq!(secrets("a.bim", &model), ["embedded-token"]);
    let definition = format!("table T\n\tmeasure M = {}\n", formula.replace('\\', ""));
    assert_eq!(secrets("a.tmdl", &definition), ["embedded-token"]);
}

#[test]
fn a_reports_code_parameters_and_links_are_read() {
    for part in [
        "<Code>Function S()\nReturn \"Server=db7;PWD=sunny9\"\nEnd Function</Code>",
        "<ReportParameter Name='S'><ParameterValue><Value>Server=db7;PWD=sunny9</Value></ParameterValue></ReportParameter>",
        "<QueryParameter Name='@password'><Value>=\"sunny9\"</Value></QueryParameter>",
        "<DataSet><CommandText><![CDATA[<Query><Parameter Name='pwd'><DefaultValue>sunny9</DefaultValue></Parameter></Query>]]></CommandText></DataSet>",
        "<Hyperlink>=\"https://a.example/?id=\" &amp; Fields!Id.Value &amp; \"&amp;pwd=sunny9\"</Hyperlink>",
        "<ReportParameter Name='P'><DefaultValue><Values><Value>sunny9</Value></Values></DefaultValue></ReportParameter>\
         <DataSource><ConnectString>=\"Server=db7;PWD=\" &amp; Parameters!P.Value</ConnectString></DataSource>",
    ] {
        assert_eq!(
            secrets("a.rdl", &format!("<Report>{part}</Report>")),
            ["plaintext-password"],
            "{part}"
        );
    }
    let passed_on = "<Report><QueryParameter Name='@password'><Value>=Parameters!P.Value</Value></QueryParameter></Report>";
    assert_eq!(secrets("a.rdl", passed_on), NONE);
}
