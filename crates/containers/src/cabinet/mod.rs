//! Cabinet files (MS-CAB). Each folder is decompressed once, from front to back.

mod blocks;

use std::io::{self, Read};

use connlint_model::Skip;

use crate::{Budget, Cursor, Source, names};
use blocks::Blocks;

/// The tables of 65,535 files with the longest names fit in this.
const LARGEST_TABLES: usize = 20 << 20;
const SPANS: &str = "the member continues in another cabinet of its set, which is not supported";

pub struct Cabinet {
    pub folders: Vec<Folder>,
    /// Why `folders` may not list every member.
    pub damage: Option<Skip>,
}

/// A run of members that are compressed as one stream.
pub struct Folder {
    data: Source,
    blocks: u16,
    compression: u16,
    block_reserve: u8,
    /// Whether its stream began in the previous cabinet.
    continued: bool,
    pub members: Vec<Member>,
}

pub struct Member {
    pub name: String,
    pub size: u64,
    offset: u64,
    continues: bool,
}

impl Cabinet {
    pub fn open(source: &Source, budget: &Budget) -> Self {
        let mut cabinet = Self { folders: Vec::new(), damage: None };
        cabinet.damage = cabinet.read_tables(source, budget).err();
        for folder in &mut cabinet.folders {
            folder.members.sort_by_key(|member| member.offset);
        }
        cabinet
    }

    fn read_tables(&mut self, source: &Source, budget: &Budget) -> Result<(), Skip> {
        let cut_off = || Skip::unreadable("the cabinet's tables are cut off or corrupt");
        let fixed = source.read_at(0, 36)?;
        let (Some(files_at), Some(files)) =
            (Cursor::at(&fixed, 16).u32(), Cursor::at(&fixed, 28).u16())
        else {
            return Err(cut_off());
        };
        let tables = source
            .read_at(0, (files_at as usize + 273 * usize::from(files)).min(LARGEST_TABLES))?;
        self.folders = folders(source, Cursor::at(&tables, 26)).ok_or_else(cut_off)?;
        let mut table = Cursor::at(&tables, files_at as usize);
        let mut orphans = false;
        for _ in 0..files {
            let mut entry = || {
                Some((
                    table.u32()?,
                    table.u32()?,
                    table.u16()?,
                    table.bytes(6)?,
                    table.until_nul()?,
                ))
            };
            let (size, offset, index, _, name) = entry().ok_or_else(cut_off)?;
            budget.count_member()?;
            let (from_previous, continues) = (matches!(index, 0xFFFD | 0xFFFF), index >= 0xFFFE);
            let folder = match index {
                _ if from_previous => self.folders.first_mut(),
                0xFFFE => self.folders.last_mut(),
                index => self.folders.get_mut(usize::from(index)),
            };
            orphans |= folder.is_none();
            if let Some(folder) = folder {
                folder.continued |= from_previous;
                folder.members.push(Member {
                    name: names::decode(name),
                    size: size.into(),
                    offset: offset.into(),
                    continues,
                });
            }
        }
        if Cursor::at(&fixed, 8).u32().is_some_and(|size| u64::from(size) > source.size()) {
            return Err(Skip::unreadable("the cabinet is cut off"));
        }
        if orphans { Err(cut_off()) } else { Ok(()) }
    }
}

/// Reads the header from the folder count on, and the folder table.
fn folders(source: &Source, mut header: Cursor<'_>) -> Option<Vec<Folder>> {
    let (count, _files, flags, _set) = (header.u16()?, header.u16()?, header.u16()?, header.u32()?);
    let (header_reserve, folder_reserve, block_reserve) =
        if flags & 4 == 0 { (0, 0, 0) } else { (header.u16()?, header.u8()?, header.u8()?) };
    header.bytes(header_reserve.into())?;
    // The names of the previous and the next cabinet, and of their disks.
    for _ in 0..2 * (flags & 3).count_ones() {
        header.until_nul()?;
    }
    let mut entry = |_| {
        Some((
            u64::from(header.u32()?),
            header.u16()?,
            header.u16()?,
            header.bytes(folder_reserve.into())?,
        ))
    };
    let entries: Vec<_> = (0..count).map(&mut entry).collect::<Option<_>>()?;
    // Each folder ends where the next begins, so no block can be inflated twice.
    let mut order: Vec<_> =
        entries.iter().enumerate().map(|(index, entry)| (entry.0, entry.1 > 0, index)).collect();
    order.sort_unstable();
    let folder = |(index, &(start, blocks, compression, _))| {
        let next = order.get(order.partition_point(|&other| other <= (start, blocks > 0, index)));
        let data = source.slice(start, next.map_or(u64::MAX, |next| next.0 - start));
        Folder { data, blocks, compression, block_reserve, continued: false, members: Vec::new() }
    };
    Some(entries.iter().enumerate().map(folder).collect())
}

impl Folder {
    /// Hands `visit` each member in turn, with its bytes or the reason why they cannot be had.
    /// A member that turns out to be damaged comes a second time, with that reason.
    pub fn read(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(&Member, Result<&mut dyn Read, Skip>),
    ) {
        let mut blocks =
            if self.continued { Err(Skip::unreadable(SPANS)) } else { Blocks::new(self, budget) };
        for member in self.members.iter().filter(|member| member.size > 0) {
            let ready = blocks.as_mut().map_err(|skip| skip.clone()).and_then(|blocks| {
                let gap = member
                    .offset
                    .checked_sub(blocks.position())
                    .ok_or(Skip::unreadable("the member overlaps another"))?;
                blocks.skip(gap).map(|()| blocks)
            });
            match ready {
                Ok(blocks) => {
                    let damaged_before = blocks.damaged_before();
                    let mut reader =
                        MemberReader { blocks, left: member.size, continues: member.continues };
                    visit(member, Ok(&mut reader));
                    // The rest has to be inflated anyway, and what is reported must not depend
                    // on how much of it `visit` wanted.
                    let left = reader.left;
                    match blocks.skip(left) {
                        Err(skip) if !member.continues => visit(member, Err(skip)),
                        _ if blocks.damaged_so_far() > damaged_before => visit(
                            member,
                            Err(Skip::unreadable("a block of the cabinet fails its checksum")),
                        ),
                        _ => {}
                    }
                }
                Err(skip) => visit(member, Err(skip)),
            }
        }
    }
}

struct MemberReader<'a, 'b> {
    blocks: &'a mut Blocks<'b>,
    left: u64,
    continues: bool,
}

impl Read for MemberReader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 {
            return Ok(0);
        }
        let length = match self.blocks.available() {
            Ok(mut available) => Read::take(&mut available, self.left).read(buffer)?,
            Err(_) if self.continues => return Err(Skip::unreadable(SPANS).into()),
            Err(skip) => return Err(skip.into()),
        };
        self.blocks.consume(length);
        self.left -= length as u64;
        Ok(length)
    }
}
