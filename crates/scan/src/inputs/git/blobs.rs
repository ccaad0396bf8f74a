//! Inspects blobs, which one `git cat-file` gives one after the other.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::sync::atomic::Ordering::Relaxed;

use connlint_containers::{Budget, SharedBytes, Spool};
use connlint_model::{Location, Skip};
use rayon::iter::ParallelBridge;

use super::process::not_started;
use super::repository::Repository;
use crate::error::Error;
use crate::inspect::{Inspection, ModelFile};
use crate::outcome::Outcome;

const READ_BUFFER: usize = 1 << 16;
const ABSENT: &str = "git cannot read the object; in a partial clone, fetch it first";

pub(super) struct Blob {
    pub id: String,
    /// From the top of the work tree.
    pub path: String,
    pub location: Location,
    /// Whether it has not changed, and is only read for what the others of its model take from it.
    pub is_context: bool,
}

/// Each group is one file, or the files of one model.
pub(super) fn inspect(
    repository: &Repository,
    inspection: Inspection<'_>,
    groups: &[Vec<Blob>],
) -> Result<Outcome, Error> {
    let changed = groups.iter().flatten().filter(|blob| !blob.is_context);
    inspection.inspector.progress.members.fetch_add(changed.count() as u64, Relaxed);
    let mut command = repository.git(["cat-file", "--batch", "--buffer"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().map_err(not_started)?;
    let (Some(requests), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
        unreachable!("both are piped")
    };
    let outcome = std::thread::scope(|scope| {
        // If git stops reading, each blob that it never answered for is listed as unreadable.
        scope.spawn(|| request(groups, requests));
        inspect_answers(inspection, groups, answers)
    });
    child.wait().map_err(not_started)?;
    Ok(outcome)
}

fn request(groups: &[Vec<Blob>], requests: ChildStdin) -> io::Result<()> {
    let mut requests = BufWriter::new(requests);
    groups.iter().flatten().try_for_each(|blob| writeln!(requests, "{}", blob.id))
}

fn inspect_answers(
    inspection: Inspection<'_>,
    groups: &[Vec<Blob>],
    answers: ChildStdout,
) -> Outcome {
    let mut answers = BufReader::with_capacity(READ_BUFFER, answers);
    let budget = &inspection.inspector.budget();
    let contents = groups.iter().map(move |group| {
        group.iter().map(|blob| (blob, next_answer(&mut answers, budget))).collect()
    });
    Outcome::gather(contents.par_bridge(), |group, out| inspect_group(inspection, group, out))
}

fn inspect_group(
    inspection: Inspection<'_>,
    group: Vec<(&Blob, Result<SharedBytes, Skip>)>,
    out: &mut Outcome,
) {
    match &group[..] {
        [(blob, Ok(bytes))] => inspection.input(&blob.location, bytes.clone().into(), out),
        [(blob, Err(skip))] => out.skip(&blob.location, skip),
        _ => inspection.model_folder(group.into_iter().map(model_file), out),
    }
}

fn model_file((blob, bytes): (&Blob, Result<SharedBytes, Skip>)) -> ModelFile<'static> {
    ModelFile {
        location: blob.location.clone(),
        content: bytes.map(Into::into),
        is_context: blob.is_context,
    }
}

/// A line of `id blob size`, the bytes, and a line end.
fn next_answer(answers: &mut impl BufRead, budget: &Budget) -> Result<SharedBytes, Skip> {
    let mut header = String::new();
    answers.read_line(&mut header)?;
    let size = header.split_once(" blob ").and_then(|(_, size)| size.trim().parse().ok());
    let mut content = answers.take(size.ok_or(Skip::unreadable(ABSENT))?);
    let (bytes, failure) = Spool::whole(&mut content, budget);
    io::copy(&mut content, &mut io::sink())?;
    answers.skip_until(b'\n')?;
    failure.map_or(Ok(bytes), Err)
}
