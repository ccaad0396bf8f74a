//! Access databases, of which only the system tables are read: linked tables, pass-through
//! queries and the VBA project.

mod catalog;
mod macros;
mod queries;

use connlint_containers::access::Database;
use connlint_model::{Format, Skip};

use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

pub(crate) struct Access;

impl Reader for Access {
    fn extensions(&self) -> &'static [&'static str] {
        &["accdb", "accde", "accdr", "accda", "mde"]
    }

    fn exclusive_extensions(&self) -> &'static [&'static str] {
        &["accdb", "accde"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        Database::is_one(head.bytes)
    }

    fn is_streamed(&self) -> bool {
        true
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let mut output = input.no_output();
        let (bytes, failure) = input.at_any_offset();
        output.damage = failure;
        let opened = Database::open(bytes, input.services.budget);
        if let Err(skip) = opened.and_then(|database| read_tables(database, input, &mut output)) {
            output.skip(skip);
        }
        output
    }
}

/// An error in one table costs no other.
fn read_tables(
    mut database: Database,
    input: &Input<'_, '_>,
    output: &mut Output,
) -> Result<(), Skip> {
    output.format = Some(Format::Access);
    let (catalog, listed) = catalog::read(&mut database, input.id, output);
    let queries = queries::read(&mut database, &catalog, input.id, output);
    let macros = macros::read(&mut database, &catalog, input, output);
    listed.and(queries).and(macros)
}

#[test]
fn links_queries_and_modules_are_read() {
    use connlint_fixtures::access::Database;
    let database = Database {
        links: vec![
            ("A", "DSN=d", ""),
            ("B", "Excel 12.0;HDR=YES", "b.xlsx"),
            ("C", "Text;DSN=Spec", "c"),
        ],
        pass_through: vec![("Q", "ODBC;DSN=e", "SELECT 1")],
        modules: vec![("M", "x = 1")],
        ..Database::default()
    };
    let output = crate::testing::read(&Access, "a.accdb", database.bytes());
    assert_eq!(
        output.described().join(" "),
        "Name(A) ConnectionString(DSN=d) \
         Name(B) Provider(Excel 12.0) ConnectionPairs(HDR=YES) File(b.xlsx) \
         Name(C) Provider(Text) ConnectionPairs() File(c) \
         Name(Q) ConnectionString(ODBC;DSN=e) JobSql(SELECT 1)"
    );
    assert_eq!((output.children[0].title.as_deref(), output.damage), (Some("M"), None));
}
