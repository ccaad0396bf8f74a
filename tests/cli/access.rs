//! Access databases.

use connlint_fixtures::access::{Database, PAGE};

use crate::sandbox::{NONE, Sandbox, scan};

fn front_end() -> Vec<u8> {
    let list = "ACEWSS;HDR=NO;IMEX=2;DATABASE=http://team.example/sites/fin;LIST={1};VIEW=";
    let links = vec![
        ("Orders", "DRIVER=SQL Server;SERVER=db7;UID=rep_ro;PWD=Tq7v1;DATABASE=Sales", ""),
        ("Tasks", list, "http://team.example/sites/fin"),
        ("Staff", "", r"\\files\hr\Staff.accdb"),
    ];
    let pass_through = vec![("Clear", "ODBC;DSN=Sales", "TRUNCATE TABLE t")];
    Database { links, pass_through, ..Database::default() }.bytes()
}

#[test]
fn each_link_and_pass_through_query_is_a_connection() {
    let run = Sandbox::new().write("a.accde", front_end()).json("inventory");
    assert_eq!(
        run.list("connections", &["item", "provider", "server", "has_secret"]),
        [
            "linked table \"Orders\" SQL Server db7 true",
            "linked table \"Staff\" MS Access files false",
            "linked table \"Tasks\" ACEWSS team.example false",
            "query \"Clear\" null Sales false",
        ]
    );
    assert_eq!(scan("a.mdb", front_end()).of_rule("dangerous-command", &["item"]), NONE);
}

#[test]
fn the_tables_of_data_are_never_read() {
    let sandbox = Sandbox::new();
    sandbox.write("a.accdb", front_end());
    let file = std::fs::File::options().write(true).open(sandbox.path("a.accdb")).unwrap();
    file.set_len(2 << 30).unwrap();
    let run = sandbox.json("scan --max-part-size 1MiB");
    assert_eq!((run.passwords(&["item"]).len(), run.skipped()), (1, Vec::new()));
}

#[test]
fn a_cut_off_database_is_listed() {
    let whole = front_end();
    for length in [100, PAGE, whole.len() - PAGE, whole.len() - 1] {
        let expected = "unreadable a.accdb  the Access database is cut off or corrupt";
        assert_eq!(scan("a.accdb", &whole[..length]).skipped(), [expected], "{length}");
    }
}

#[test]
fn an_encrypted_database_is_opaque() {
    const ENCRYPTION_INFO: usize = 0x299;
    let mut bytes = front_end();
    // The length of the information, and the version of extensible encryption.
    bytes[ENCRYPTION_INFO..][..6].copy_from_slice(&[64, 0, 4, 0, 3, 0]);
    assert_eq!(
        scan("a.accdb", bytes).skipped(),
        ["opaque a.accdb  the Access database is encrypted with a password"]
    );
}
