//! The compressed model of a .pbix file, which is recognised but not opened.

use connlint_model::Skip;
use connlint_source::charset;

use crate::head::Head;
use crate::reader::{Holds, Input, Output, Reader, Services};

/// In UTF-16: of a compressed backup, and of one that is not.
const SIGNATURES: [&str; 2] = ["This backup was created using", "STREAM_STORAGE_SIGNATURE"];
/// Enough for either, and too little to reach the binary data.
const SIGNATURE_BYTES: usize = 100;

const ADVICE: &str = "the queries are only in the XPress9 DataModel; save the report as a .pbit \
                      template or a project (.pbip) and scan that";

pub(crate) struct DataModel;

impl Reader for DataModel {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        if head.name != "datamodel" {
            return false;
        }
        let start = charset::decode_roughly(&head.bytes[..head.bytes.len().min(SIGNATURE_BYTES)]);
        SIGNATURES.iter().any(|signature| start.starts_with(signature))
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let mut output = input.no_output();
        output.holds = Holds::ClosedQueries(Skip::opaque(ADVICE));
        output
    }
}

#[test]
fn it_takes_both_the_name_and_the_signature() {
    use crate::testing::recognises;
    let (name, bytes) = connlint_fixtures::office::xpress9_model();
    assert!(recognises(&DataModel, &name, &bytes));
    assert!(!recognises(&DataModel, &name, "text") && !recognises(&DataModel, "other", &bytes));
}
