//! The members of one cabinet folder, which are compressed as one stream.

use std::io::{self, Read};

use connlint_model::Skip;

use super::blocks::{BlockStream, Blocks};
use crate::budget::Budget;
use crate::content::Ending;
use crate::spool::Spool;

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
    pub continues: bool,
}

impl Folder {
    pub(super) fn new(stream: BlockStream) -> Self {
        Self { stream, began_earlier: false, members: Vec::new() }
    }

    /// Hands `visit` each member in turn, with its bytes or the reason why they cannot be had.
    /// A member that turns out to be damaged comes a second time, with that reason. Of a folder
    /// that began in another cabinet none can be had, which the cabinet's damage says once.
    pub fn read(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(&Member, Result<&mut dyn Read, Skip>),
    ) {
        if self.began_earlier {
            return;
        }
        let mut blocks = Blocks::new(&self.stream, budget);
        for run in self.runs() {
            let result = match (&mut blocks, &run.members[..]) {
                (Ok(blocks), [only]) => read_run(blocks, &run, |reader| visit(only, Ok(reader))),
                (Ok(blocks), _) => {
                    read_run(blocks, &run, |reader| share(&run, reader, budget, &mut visit))
                }
                (Err(skip), _) => Err(skip.clone()),
            };
            if let Err(skip) = result {
                run.members.iter().for_each(|member| visit(member, Err(skip.clone())));
            }
        }
    }

    fn runs(&self) -> Vec<Run<'_>> {
        let mut runs = Vec::<Run<'_>>::new();
        for member in self.members.iter().filter(|member| member.size > 0) {
            let end = member.offset + member.size;
            match runs.last_mut() {
                Some(run) if member.offset < run.end => {
                    run.end = run.end.max(end);
                    run.members.push(member);
                }
                _ => runs.push(Run { start: member.offset, end, members: vec![member] }),
            }
        }
        runs
    }
}

/// A stretch of the inflated stream, and the members in it. Packers store equal files once.
struct Run<'a> {
    start: u64,
    end: u64,
    members: Vec<&'a Member>,
}

fn read_run(
    blocks: &mut Blocks<'_>,
    run: &Run<'_>,
    visit: impl FnOnce(&mut dyn Read),
) -> Result<(), Skip> {
    blocks.skip(run.start.saturating_sub(blocks.position()))?;
    let damaged_before = blocks.damaged_before_position();
    let mut reader = RunReader { blocks, left: run.end - run.start };
    visit(&mut reader);
    // The rest has to be inflated anyway, and what is reported must not depend on how much of
    // it `visit` wanted.
    let left = reader.left;
    blocks.skip(left)?;
    if blocks.damaged_so_far() > damaged_before {
        return Err(Skip::unreadable("a block of the cabinet fails its checksum"));
    }
    Ok(())
}

/// Gives each member its stretch of the run. Each counts against the budget as if it were inflated.
fn share(
    run: &Run<'_>,
    reader: &mut dyn Read,
    budget: &Budget,
    mut visit: impl FnMut(&Member, Result<&mut dyn Read, Skip>),
) {
    let (bytes, failure) = Spool::whole(reader, budget);
    for member in &run.members {
        let own = bytes.slice(member.offset - run.start, member.size);
        let ending = Ending(failure.clone().filter(|_| own.size() < member.size));
        visit(member, Ok(&mut budget.metered(own.reader()).chain(ending)));
    }
}

struct RunReader<'a, 'b> {
    blocks: &'a mut Blocks<'b>,
    left: u64,
}

impl Read for RunReader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 {
            return Ok(0);
        }
        let length = Read::take(self.blocks.available()?, self.left).read(buffer)?;
        self.blocks.consume(length);
        self.left -= length as u64;
        Ok(length)
    }
}
