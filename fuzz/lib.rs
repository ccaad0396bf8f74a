//! What the fuzz targets share.

use std::sync::LazyLock;

use connlint_fixtures::data_model::Model;
use connlint_model::Report;
use connlint_report::text::Verbosity;
use connlint_scan::{LimitOverrides, Options, Scanner};
use connlint_source::{PartId, Text};

/// Far more than any input needs, and little enough to stay within the fuzzer's memory limit.
const MOST_INFLATED: u64 = 64 << 20;

/// The bytes as the whole of a part.
pub fn text(bytes: &[u8]) -> Text {
    Text::decode_part(bytes, PartId::default())
}

/// It runs every rule, and hides nothing.
pub fn scanner() -> Scanner {
    let options = Options {
        rules: vec![concat!(env!("CARGO_MANIFEST_DIR"), "/../rules").into()],
        jobs: Some(std::num::NonZeroUsize::MIN),
        limits: LimitOverrides { total_size: Some(MOST_INFLATED), ..LimitOverrides::default() },
        ..Options::default()
    };
    Scanner::new(Vec::new(), &options.for_verifying(), &[]).unwrap()
}

/// Scans the bytes as a file of that name, and writes the report.
pub fn scan(name: &str, bytes: &[u8]) -> Report {
    static SCANNER: LazyLock<Scanner> = LazyLock::new(scanner);
    let report = SCANNER.scan_bytes(vec![(name.to_owned(), bytes.to_vec())]).report;
    connlint_report::text::findings(&report, Verbosity::Verbose, &mut std::io::sink()).unwrap();
    report
}

/// A model with a row of each kind.
pub fn model() -> Model<'static> {
    Model {
        queries: vec![("Key", r#""Tq7v1""#)],
        tables: vec![("Sales", r#"Odbc.DataSource("DSN=a;PWD=" & Key)"#)],
        native_queries: vec![("Old", "SELECT 1")],
        sources: vec![("Ledger", "Server=db7;Password=Tq7v2", "Tq7v3")],
        deleted: r#"Odbc.DataSource("DSN=a;PWD=Tq7v4")"#,
        ..Model::default()
    }
}

/// For a format that is larger than any input: each three bytes of `edits` are an offset, and the
/// byte to put there.
pub fn edited(intact: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut bytes = intact.to_vec();
    for &[low, high, byte] in edits.as_chunks().0 {
        bytes[usize::from(u16::from_le_bytes([low, high])) % intact.len()] = byte;
    }
    bytes
}
