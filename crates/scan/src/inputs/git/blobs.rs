//! Inspects blobs, which one `git cat-file` gives one after the other.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::sync::atomic::Ordering::Relaxed;

use connlint_containers::SharedBytes;
use connlint_model::{Location, Skip};
use rayon::iter::ParallelBridge;

use super::process::not_started;
use super::repository::Repository;
use crate::error::Error;
use crate::inspect::Inspection;
use crate::outcome::Outcome;

const READ_BUFFER: usize = 1 << 16;
const ABSENT: &str = "git cannot read the object; in a partial clone, fetch it first";

pub(super) struct Blob {
    pub id: String,
    pub location: Location,
}

pub(super) fn inspect(
    repository: &Repository,
    inspection: Inspection<'_>,
    blobs: &[Blob],
) -> Result<Outcome, Error> {
    inspection.inspector.progress.members.fetch_add(blobs.len() as u64, Relaxed);
    let mut command = repository.git(["cat-file", "--batch", "--buffer"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().map_err(not_started)?;
    let (Some(requests), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
        unreachable!("both are piped")
    };
    let outcome = std::thread::scope(|scope| {
        // If git stops reading, each blob that it never answered for is listed as unreadable.
        scope.spawn(|| request(blobs, requests));
        inspect_answers(inspection, blobs, answers)
    });
    child.wait().map_err(not_started)?;
    Ok(outcome)
}

fn request(blobs: &[Blob], requests: ChildStdin) -> io::Result<()> {
    let mut requests = BufWriter::new(requests);
    blobs.iter().try_for_each(|blob| writeln!(requests, "{}", blob.id))
}

fn inspect_answers(inspection: Inspection<'_>, blobs: &[Blob], answers: ChildStdout) -> Outcome {
    let mut answers = BufReader::with_capacity(READ_BUFFER, answers);
    let contents = blobs.iter().map(move |blob| (&blob.location, next_answer(&mut answers)));
    Outcome::gather(contents.par_bridge(), |(location, content), out| match content {
        Ok(bytes) => inspection.input(location, bytes.into(), out),
        Err(skip) => out.skip(location, &skip),
    })
}

/// A line of `id blob size`, the bytes, and a line end.
fn next_answer(answers: &mut impl BufRead) -> Result<SharedBytes, Skip> {
    let mut header = String::new();
    answers.read_line(&mut header)?;
    let size = header.split_once(" blob ").and_then(|(_, size)| size.trim().parse().ok());
    let mut content = answers.take(size.ok_or(Skip::unreadable(ABSENT))?);
    let (bytes, failure) = SharedBytes::spool(Vec::new(), &mut content);
    io::copy(&mut content, &mut io::sink())?;
    answers.skip_until(b'\n')?;
    failure.map_or(Ok(bytes), Err)
}
