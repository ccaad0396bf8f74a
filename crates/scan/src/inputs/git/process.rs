//! Runs `git`, and turns its failures into errors.

use std::io::{self, BufReader, Read};
use std::process::{ChildStdout, Command, Stdio};

use crate::error::Error;

pub(super) fn not_started(error: io::Error) -> Error {
    Error::Other(match error.kind() {
        io::ErrorKind::NotFound => {
            "--staged and --history need git, and there is none on the PATH".into()
        }
        _ => format!("git could not be run: {error}"),
    })
}

/// Hands the command's output to `read`. If git fails, its own words are the error.
pub(super) fn run(
    mut command: Command,
    read: impl FnOnce(ChildStdout) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut child =
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(not_started)?;
    let Some(output) = child.stdout.take() else { unreachable!("it is piped") };
    let (result, ended) = std::thread::scope(|scope| {
        let ended = scope.spawn(|| child.wait_with_output());
        (read(output), ended.join())
    });
    match ended {
        Ok(Ok(ended)) if ended.status.success() => result,
        Ok(Ok(ended)) if !ended.stderr.is_empty() => {
            Err(complaint(&String::from_utf8_lossy(&ended.stderr)))
        }
        _ => result.and(Err(Error::Other("git stopped before it was done".into()))),
    }
}

fn complaint(stderr: &str) -> Error {
    let fatal = stderr.lines().find_map(|line| line.strip_prefix("fatal: "));
    Error::Other(format!("git: {}", fatal.or(stderr.lines().next()).unwrap_or_default()))
}

pub(super) fn read_output(
    command: Command,
    read: impl FnOnce(BufReader<ChildStdout>) -> io::Result<()>,
) -> Result<(), Error> {
    let unreadable = |error| Error::Other(format!("git's output could not be read: {error}"));
    run(command, |output| read(BufReader::new(output)).map_err(unreadable))
}

/// All that a command prints.
pub(super) fn answer(command: Command) -> Result<String, Error> {
    let mut bytes = Vec::new();
    read_output(command, |mut output| output.read_to_end(&mut bytes).map(drop))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
