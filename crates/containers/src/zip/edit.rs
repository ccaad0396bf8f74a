//! Writes an archive again with one member changed.

use std::io::{self, Cursor, Read, Write};

use connlint_model::Skip;
use zip::{ZipArchive, ZipWriter};

use super::archive::Archive;
use crate::budget::Budget;

/// The archive with the member `name` changed by `edit`. The others are copied raw, in order.
pub fn edit_member(
    archive: &[u8],
    name: &str,
    edit: impl FnOnce(&[u8]) -> io::Result<Vec<u8>>,
) -> io::Result<Vec<u8>> {
    let mut original = ZipArchive::new(Cursor::new(archive))?;
    check_nothing_is_hidden(archive, &original)?;
    let target = original.index_for_name(name).ok_or(io::ErrorKind::NotFound)?;
    let mut content = Vec::new();
    original.by_index(target)?.read_to_end(&mut content)?;
    let edited = edit(&content)?;

    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..original.len() {
        let member = original.by_index_raw(index)?;
        if index == target {
            writer.start_file(name, member.options())?;
            writer.write_all(&edited)?;
        } else {
            writer.raw_copy_file(member)?;
        }
    }
    Ok(writer.finish()?.into_inner())
}

/// The `zip` crate keeps only the last of two members with one name, and the other would be lost.
fn check_nothing_is_hidden(archive: &[u8], seen: &ZipArchive<Cursor<&[u8]>>) -> Result<(), Skip> {
    let listed = Archive::open(archive.to_vec().into(), &Budget::default());
    let seen_files = seen.file_names().flatten().filter(|name| !name.ends_with('/')).count();
    if listed.damage.is_some() || listed.entries.len() != seen_files {
        return Err(Skip::unreadable("the ZIP is damaged, or has two members with one name"));
    }
    Ok(())
}
