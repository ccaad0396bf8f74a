//! Compound files (MS-CFB): .xls, .doc, encrypted Office files and embedded objects.

use std::io::{BufReader, Read};

use connlint_model::Skip;

use crate::{Budget, Cursor, Source};

/// Hands `visit` the path, size and bytes of each stream.
pub fn read(
    source: Source,
    budget: &Budget,
    mut visit: impl FnMut(&str, u64, &mut dyn Read),
) -> Result<(), Skip> {
    let corrupt = |_| Skip::unreadable("the compound file is cut off or corrupt");
    let mut file = cfb::OpenOptions::new()
        .max_buffer_size(1 << 16)
        .open_with(BufReader::new(source.reader()))
        .map_err(corrupt)?;
    let mut streams = Vec::new();
    for entry in file.walk() {
        budget.count_member()?;
        budget.check_depth(entry.path().components().count() as u64 / 4)?;
        if entry.is_stream() {
            streams.push(entry);
        }
    }
    let has = |name: &str| streams.iter().any(|stream| stream.name().eq_ignore_ascii_case(name));
    if has("EncryptedPackage") || has("\tDRMContent") {
        let cause = if has("EncryptionInfo") { "a password" } else { "rights management" };
        return Err(Skip::opaque(format!("the Office file is encrypted with {cause}")));
    }
    let mut failure = Ok(());
    for entry in streams {
        let names: Vec<_> =
            entry.path().iter().skip(1).map(|name| name.to_string_lossy()).collect();
        match file.open_stream(entry.path()) {
            Ok(stream) => visit(
                &names.join("/").replace(char::is_control, ""),
                entry.len(),
                &mut budget.metered(stream),
            ),
            Err(error) => failure = Err(corrupt(error)),
        }
    }
    failure
}

/// The name of the file in an `Ole10Native` stream, and where its bytes start and end. This is
/// how Office embeds a file that is no Office document.
pub fn packaged_file(head: &[u8]) -> Option<(String, usize, u64)> {
    let mut fields = Cursor::at(head, 6);
    let (label, _source_path, _kind) = (fields.until_nul()?, fields.until_nul()?, fields.u32()?);
    let (_temporary_path, size) = (fields.sized().ok()?, fields.u32()?);
    Some((crate::names::decode(label), head.len() - fields.0.len(), size.into()))
}
