//! The names, tables, cells and shared strings that a query asks for, in both forms of workbook.

#![no_main]

use connlint_fixtures::archive::stored_zip;
use connlint_fixtures::cells::{SENDS_KEY, xlsb_members, xlsx_members};

// The first byte picks the form, the name that is asked for, and the part that is edited.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const EDITED_PARTS: usize = 4;
    let Some((&choice, edits)) = bytes.split_first() else { return };
    let from_table = SENDS_KEY.replace("\"Key\"", "\"Options\"").replace("Column1", "Value");
    let query = if choice & 0x80 == 0 { SENDS_KEY } else { &from_table };
    let build = if choice & 0x40 == 0 { xlsx_members } else { xlsb_members };
    let mut members = build(query, "Tq7v1");
    let (_, part) = &mut members[usize::from(choice) % EDITED_PARTS];
    *part = connlint_fuzz::edited(part, edits);
    connlint_fuzz::scan("a.xlsx", &stored_zip(&members));
});
