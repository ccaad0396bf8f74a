//! Compound files (MS-CFB): .xls, .doc, encrypted Office files and embedded objects.

use std::collections::BTreeMap;
use std::io::BufReader;

use connlint_model::Skip;

use crate::budget::Budget;
use crate::content::Content;
use crate::cursor::Cursor;
use crate::names;
use crate::shared::SharedBytes;
use crate::vba;

const STREAM_BUFFER: usize = 1 << 16;
/// The table of sectors is read whole, and has 4 bytes for each 512 of the file.
const BYTES_PER_TABLE_BYTE: u64 = 128;
/// Office nests storages a few deep for each embedded object, so this many count as one container.
const STORAGES_PER_LEVEL: usize = 4;
/// An `Ole10Native` stream opens with its length and a 16-bit type.
const PACKAGE_LABEL_OFFSET: usize = 6;

/// One stream of a compound file.
pub struct Stream<'a> {
    /// From the root, with slashes. Office starts some names with a control character.
    pub path: String,
    /// Its bytes.
    pub content: Content<'a>,
}

/// What a compound file holds.
pub enum Piece<'a> {
    /// A stream outside any VBA project.
    Stream(Stream<'a>),
    /// A module of one.
    Module(vba::Module),
}

/// Hands `visit` each stream in turn, and then each module.
pub fn read(
    bytes: SharedBytes,
    budget: &Budget,
    mut visit: impl FnMut(Piece<'_>),
) -> Result<(), Skip> {
    let corrupt = |_| Skip::unreadable("the compound file is cut off or corrupt");
    budget.memory.expect(bytes.size() / BYTES_PER_TABLE_BYTE);
    let options = cfb::OpenOptions::new().max_buffer_size(STREAM_BUFFER);
    let mut file = options.open_with(BufReader::new(bytes.reader())).map_err(corrupt)?;
    let mut streams = Vec::new();
    for entry in file.walk() {
        budget.list_member(entry.path().as_os_str().len())?;
        budget
            .limits
            .check_depth((entry.path().components().count() / STORAGES_PER_LEVEL) as u64)?;
        if entry.is_stream() {
            streams.push(entry);
        }
    }
    check_not_encrypted(&streams)?;
    let mut result = Ok(());
    let mut projects = BTreeMap::<_, vba::Project>::new();
    // The streams of all projects are held at once, and so share the limit of one part.
    let mut project_bytes = 0;
    for entry in streams {
        let names: Vec<_> =
            entry.path().iter().skip(1).map(|name| name.to_string_lossy()).collect();
        let stream = match file.open_stream(entry.path()) {
            Ok(stream) => budget.metered(stream),
            Err(error) => {
                result = Err(corrupt(error));
                continue;
            }
        };
        match &names[..] {
            [.., storage, name] if storage.eq_ignore_ascii_case(vba::STORAGE) => {
                if vba::Project::needs(name) {
                    let mut bytes = Vec::new();
                    result = result.and(budget.read_part(stream, entry.len(), &mut bytes));
                    project_bytes += bytes.len() as u64;
                    budget.admit_part(project_bytes)?;
                    projects.entry(entry.path().with_file_name("")).or_default().add(name, bytes);
                }
            }
            _ => visit(Piece::Stream(Stream {
                path: names.join("/"),
                content: Content::stream(stream, entry.len()),
            })),
        }
    }
    for project in projects.into_values() {
        result = result.and(project.read(budget, |module| visit(Piece::Module(module))));
    }
    result
}

/// MS-OFFCRYPTO 2.3.4.4, and 2.2.10 for rights management.
fn check_not_encrypted(streams: &[cfb::Entry]) -> Result<(), Skip> {
    let has = |name: &str| streams.iter().any(|stream| stream.name().eq_ignore_ascii_case(name));
    if !has("EncryptedPackage") && !has("\tDRMContent") {
        return Ok(());
    }
    let cause = if has("EncryptionInfo") { "a password" } else { "rights management" };
    Err(Skip::opaque(format!("the Office file is encrypted with {cause}")))
}

/// A file that is no Office document, as Office embeds it in an `Ole10Native` stream.
pub struct PackagedFile {
    /// The name that it is shown under.
    pub name: String,
    /// Where its bytes start in the stream.
    pub offset: u64,
    /// How many there are.
    pub size: u64,
}

impl PackagedFile {
    /// Reads the header, if the stream at `path` is such a package.
    pub fn parse(path: &str, head: &[u8]) -> Option<Self> {
        if !path.ends_with("Ole10Native") {
            return None;
        }
        let mut fields = Cursor::at(head, PACKAGE_LABEL_OFFSET);
        let label = fields.until_nul()?;
        let _source_path = fields.until_nul()?;
        let _kind = fields.u32()?;
        let _temporary_path = fields.sized()?;
        let size = fields.u32()?.into();
        Some(Self { name: names::decode(label).into(), offset: fields.position() as u64, size })
    }
}
