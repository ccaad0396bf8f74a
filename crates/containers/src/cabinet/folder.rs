//! The members of one cabinet folder, which are compressed as one stream.

use std::io::{self, Read};

use connlint_model::Skip;

use super::blocks::{BlockStream, Blocks};
use crate::budget::Budget;

const SPANS: &str = "the member continues in another cabinet of its set, which is not supported";

/// A run of members that can only be read in order.
pub struct Folder {
    stream: BlockStream,
    /// Whether its stream began in the previous cabinet.
    pub(super) began_earlier: bool,
    /// In the order of their bytes.
    pub members: Vec<Member>,
}

/// One file in a cabinet.
pub struct Member {
    /// With forward slashes.
    pub name: String,
    /// As declared.
    pub size: u64,
    /// Where it starts in its folder's inflated stream.
    pub(super) offset: u64,
    /// Whether its end is in the next cabinet.
    pub(super) continues: bool,
}

impl Folder {
    pub(super) fn new(stream: BlockStream) -> Self {
        Self { stream, began_earlier: false, members: Vec::new() }
    }

    /// Hands `visit` each member in turn, with its bytes or the reason why they cannot be had.
    /// A member that turns out to be damaged comes a second time, with that reason.
    pub fn read(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(&Member, Result<&mut dyn Read, Skip>),
    ) {
        let mut blocks = if self.began_earlier {
            Err(Skip::unreadable(SPANS))
        } else {
            Blocks::new(&self.stream, budget)
        };
        for member in self.members.iter().filter(|member| member.size > 0) {
            let result = match &mut blocks {
                Ok(blocks) => read_member(blocks, member, |reader| visit(member, Ok(reader))),
                Err(skip) => Err(skip.clone()),
            };
            if let Err(skip) = result {
                visit(member, Err(skip));
            }
        }
    }
}

fn read_member(
    blocks: &mut Blocks<'_>,
    member: &Member,
    visit: impl FnOnce(&mut dyn Read),
) -> Result<(), Skip> {
    let distance = member.offset.checked_sub(blocks.position());
    blocks.skip(distance.ok_or(Skip::unreadable("the member overlaps another"))?)?;
    let damaged_before = blocks.damaged_before_position();
    let mut reader = MemberReader { blocks, left: member.size, continues: member.continues };
    visit(&mut reader);
    // The rest has to be inflated anyway, and what is reported must not depend on how much of
    // it `visit` wanted.
    let left = reader.left;
    let rest = blocks.skip(left);
    if !member.continues {
        rest?;
    }
    if blocks.damaged_so_far() > damaged_before {
        return Err(Skip::unreadable("a block of the cabinet fails its checksum"));
    }
    Ok(())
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
