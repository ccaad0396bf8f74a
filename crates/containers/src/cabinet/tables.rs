//! A cabinet's header, and its tables of folders and files (MS-CAB 2.1 to 2.3).

use connlint_model::Skip;

use super::blocks::BlockStream;
use super::folder::{Folder, Member};
use crate::budget::Budget;
use crate::cursor::Cursor;
use crate::names;
use crate::shared::SharedBytes;

/// CFHEADER without its optional fields.
const HEADER_SIZE: usize = 36;
/// The offsets of `cbCabinet`, `coffFiles` and `cFolders` in it.
const CABINET_SIZE_OFFSET: usize = 8;
const FILE_TABLE_OFFSET: usize = 16;
const FOLDER_COUNT_OFFSET: usize = 26;

/// Bits of its `flags`.
const HAS_PREVIOUS: u16 = 0x1;
const HAS_NEXT: u16 = 0x2;
const HAS_RESERVE: u16 = 0x4;

/// CFFILE with the longest name.
const LARGEST_FILE_ENTRY: usize = 273;
/// The tables of 65,535 such files fit in this.
const LARGEST_TABLES: usize = 20 << 20;

/// Values of CFFILE's `iFolder` that are no index.
const CONTINUED_FROM_PREVIOUS: u16 = 0xFFFD;
const CONTINUED_TO_NEXT: u16 = 0xFFFE;
const CONTINUED_BOTH_WAYS: u16 = 0xFFFF;

const SPANS: &str = "some members span several cabinets of a set, which is not supported; unpack the set and scan the files";

/// What a cabinet's tables list.
pub struct Cabinet {
    /// Each can be read on a thread of its own.
    pub folders: Vec<Folder>,
    /// Why `folders` may not list every member.
    pub damage: Option<Skip>,
}

struct Header {
    cabinet_size: u32,
    file_table: usize,
    folder_count: u16,
    file_count: u16,
    flags: u16,
}

/// CFFOLDER.
struct FolderEntry {
    data_start: u64,
    block_count: u16,
    compression: u16,
}

/// CFFILE.
struct FileEntry {
    member: Member,
    folder: u16,
}

fn corrupt() -> Skip {
    Skip::unreadable("the cabinet's tables are cut off or corrupt")
}

impl Cabinet {
    /// Reads the tables, or as much of them as there is.
    pub fn open(bytes: &SharedBytes, budget: &Budget) -> Self {
        let mut cabinet = Self { folders: Vec::new(), damage: None };
        cabinet.damage = cabinet.read_tables(bytes, budget).err();
        for folder in &mut cabinet.folders {
            folder.members.sort_by_key(|member| member.offset);
        }
        cabinet
    }

    /// The members of all its folders.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.folders.iter().flat_map(|folder| &folder.members)
    }

    fn read_tables(&mut self, bytes: &SharedBytes, budget: &Budget) -> Result<(), Skip> {
        let header = Header::parse(&bytes.read_at(0, HEADER_SIZE)?).ok_or_else(corrupt)?;
        let tables_end = header.file_table + LARGEST_FILE_ENTRY * usize::from(header.file_count);
        let tables = bytes.read_at(0, tables_end.min(LARGEST_TABLES))?;
        self.folders =
            folders(bytes, &header, Cursor::at(&tables, HEADER_SIZE)).ok_or_else(corrupt)?;
        let mut file_table = Cursor::at(&tables, header.file_table);
        let mut all_have_folders = true;
        for _ in 0..header.file_count {
            let entry = FileEntry::parse(&mut file_table).ok_or_else(corrupt)?;
            budget.count_member()?;
            all_have_folders &= self.add(entry).is_some();
        }
        if u64::from(header.cabinet_size) > bytes.size() {
            return Err(Skip::unreadable("the cabinet is cut off"));
        }
        if !all_have_folders {
            return Err(corrupt());
        }
        let spans = self.folders.iter().any(|folder| folder.began_earlier)
            || self.members().any(|member| member.continues);
        if spans { Err(Skip::unreadable(SPANS)) } else { Ok(()) }
    }

    /// `None` if the entry's folder does not exist.
    fn add(&mut self, entry: FileEntry) -> Option<()> {
        let began_earlier = matches!(entry.folder, CONTINUED_FROM_PREVIOUS | CONTINUED_BOTH_WAYS);
        let folder = match entry.folder {
            _ if began_earlier => self.folders.first_mut(),
            CONTINUED_TO_NEXT => self.folders.last_mut(),
            index => self.folders.get_mut(usize::from(index)),
        }?;
        folder.began_earlier |= began_earlier;
        folder.members.push(entry.member);
        Some(())
    }
}

impl Header {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let mut counts = Cursor::at(bytes, FOLDER_COUNT_OFFSET);
        Some(Self {
            cabinet_size: Cursor::at(bytes, CABINET_SIZE_OFFSET).u32()?,
            file_table: Cursor::at(bytes, FILE_TABLE_OFFSET).u32()? as usize,
            folder_count: counts.u16()?,
            file_count: counts.u16()?,
            flags: counts.u16()?,
        })
    }
}

impl FolderEntry {
    fn parse(table: &mut Cursor<'_>) -> Option<Self> {
        Some(Self {
            data_start: table.u32()?.into(),
            block_count: table.u16()?,
            compression: table.u16()?,
        })
    }
}

impl FileEntry {
    fn parse(table: &mut Cursor<'_>) -> Option<Self> {
        let size = table.u32()?.into();
        let offset = table.u32()?.into();
        let folder = table.u16()?;
        let _date_and_time = table.u32()?;
        let _attributes = table.u16()?;
        let name = names::decode(table.until_nul()?).into();
        let continues = matches!(folder, CONTINUED_TO_NEXT | CONTINUED_BOTH_WAYS);
        Some(Self { member: Member { name, size, offset, continues }, folder })
    }
}

/// Reads the header's optional fields, and the folder table after them.
fn folders(bytes: &SharedBytes, header: &Header, mut table: Cursor<'_>) -> Option<Vec<Folder>> {
    let mut folder_reserve = 0;
    let mut block_reserve = 0;
    if header.flags & HAS_RESERVE != 0 {
        let header_reserve = table.u16()?;
        folder_reserve = table.u8()?;
        block_reserve = table.u8()?;
        table.bytes(header_reserve.into())?;
    }
    for _neighbour in 0..(header.flags & (HAS_PREVIOUS | HAS_NEXT)).count_ones() {
        let _cabinet_name = table.until_nul()?;
        let _disk_name = table.until_nul()?;
    }
    let mut entries = Vec::new();
    for _ in 0..header.folder_count {
        entries.push(FolderEntry::parse(&mut table)?);
        table.bytes(folder_reserve.into())?;
    }
    let folders = entries.iter().zip(data_lengths(&entries)).map(|(entry, length)| {
        let data = bytes.slice(entry.data_start, length);
        Folder::new(BlockStream {
            data,
            count: entry.block_count,
            compression: entry.compression,
            block_reserve,
        })
    });
    Some(folders.collect())
}

/// Each folder ends where the next begins, so no block can be inflated twice.
fn data_lengths(entries: &[FolderEntry]) -> Vec<u64> {
    let mut order: Vec<_> = (0..entries.len()).collect();
    order.sort_by_key(|&index| (entries[index].data_start, entries[index].block_count > 0));
    let mut lengths = vec![u64::MAX; entries.len()];
    for &[index, next] in order.array_windows() {
        lengths[index] = entries[next].data_start - entries[index].data_start;
    }
    lengths
}
