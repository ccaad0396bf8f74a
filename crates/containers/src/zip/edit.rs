//! Writes an archive again with some members changed.

use std::io::{self, Cursor, Read, Write};

use connlint_model::Skip;
use zip::{ZipArchive, ZipWriter};

use super::archive::Archive;
use crate::budget::Budget;

/// The archive with the members of these `names` changed by `edit`, or left out where it gives
/// `None`. The others are copied raw, and all keep their order.
pub fn edit_members(
    archive: &[u8],
    names: &[&str],
    mut edit: impl FnMut(&str, &[u8]) -> io::Result<Option<Vec<u8>>>,
) -> io::Result<Vec<u8>> {
    let mut original = ZipArchive::new(Cursor::new(archive))?;
    check_nothing_is_hidden(archive, &original)?;
    let mut targets = vec![None; original.len()];
    for &name in names {
        targets[original.index_for_name(name).ok_or_else(irregular)?] = Some(name);
    }
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer.set_raw_comment(original.comment().into())?;
    for (index, target) in targets.into_iter().enumerate() {
        let Some(name) = target else {
            writer.raw_copy_file(original.by_index_raw(index)?)?;
            continue;
        };
        let mut member = original.by_index(index)?;
        let mut content = Vec::new();
        member.read_to_end(&mut content)?;
        if let Some(edited) = edit(name, &content)? {
            writer.start_file(name, member.options())?;
            writer.write_all(&edited)?;
        }
    }
    Ok(writer.finish()?.into_inner())
}

/// The `zip` crate keeps only the last of two members with one name, and nothing before the first.
fn check_nothing_is_hidden(archive: &[u8], seen: &ZipArchive<Cursor<&[u8]>>) -> io::Result<()> {
    let listed = Archive::open(archive.to_vec().into(), &Budget::default());
    let seen_files = seen.file_names().flatten().filter(|name| !name.ends_with('/')).count();
    let is_whole = listed.damage.is_none() && listed.entries.len() == seen_files;
    if is_whole && archive.starts_with(b"PK") { Ok(()) } else { Err(irregular()) }
}

fn irregular() -> io::Error {
    Skip::unreadable("the ZIP is irregular, so writing it again might lose some of it").into()
}
