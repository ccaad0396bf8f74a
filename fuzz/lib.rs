//! What the fuzz targets share.

use std::sync::LazyLock;

use connlint_model::Severity;
use connlint_scan::{LimitOverrides, Options, Scanner};
use connlint_source::{PartId, Text};

/// Far more than any input needs, and little enough to stay within the fuzzer's memory limit.
const MOST_INFLATED: u64 = 64 << 20;

/// The bytes as the whole of a part.
pub fn text(bytes: &[u8]) -> Text {
    Text::decode_part(bytes, PartId::default())
}

/// Scans the bytes as a file of that name, with every rule, and writes the report.
pub fn scan(name: &str, bytes: &[u8]) {
    static SCANNER: LazyLock<Scanner> = LazyLock::new(|| {
        let options = Options {
            rules: vec![concat!(env!("CARGO_MANIFEST_DIR"), "/../rules").into()],
            min_severity: Some(Severity::Info),
            inventory: true,
            jobs: Some(std::num::NonZeroUsize::MIN),
            limits: LimitOverrides { total_size: Some(MOST_INFLATED), ..LimitOverrides::default() },
            ..Options::default()
        };
        Scanner::new(Vec::new(), &options, &[]).unwrap()
    });
    let report = SCANNER.scan_bytes(vec![(name.to_owned(), bytes.to_vec())]).report;
    connlint_report::text::findings(&report, &mut std::io::sink()).unwrap();
}
