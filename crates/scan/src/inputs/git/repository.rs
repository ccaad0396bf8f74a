//! Finds the repository, and runs `git` in it.

use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, Stdio};

use crate::Error;
use crate::project::Project;

pub(super) struct Repository {
    /// Where git runs.
    folder: PathBuf,
    /// That folder as it is displayed, and as it reads from the top of the work tree.
    displayed: String,
    prefix: String,
    pub git_folder: PathBuf,
    pub pathspecs: Vec<PathBuf>,
    pub is_shallow: bool,
}

impl Repository {
    /// The repository around the working folder, unless the only path is in another.
    pub fn find(project: &Project, paths: &[PathBuf]) -> Result<Self, Error> {
        let is_elsewhere = |path: &Path| {
            let path = project.absolute(path);
            path.is_dir()
                && path != project.root
                && (path.join(".git").exists()
                    || !path.starts_with(&project.root)
                    || !project.root.join(".git").exists())
        };
        let (folder, pathspecs) = match paths {
            [only] if is_elsewhere(only) => (only.clone(), vec![".".into()]),
            _ => (".".into(), paths.to_vec()),
        };
        let mut repository = Self {
            displayed: project.display(&folder),
            folder,
            pathspecs,
            prefix: String::new(),
            git_folder: PathBuf::new(),
            is_shallow: false,
        };
        let mut answer = Vec::new();
        let ask = repository.git([
            "rev-parse",
            "--is-shallow-repository",
            "--git-common-dir",
            "--show-prefix",
        ]);
        read_output(ask, |mut output| output.read_to_end(&mut answer).map(drop))?;
        let answer = String::from_utf8_lossy(&answer);
        let mut lines = answer.lines();
        repository.is_shallow = lines.next() == Some("true");
        repository.git_folder = repository.folder.join(lines.next().unwrap_or_default());
        repository.prefix = lines.next().unwrap_or_default().to_owned();
        // A path that is gone may still be in the history, but a mistyped one must not pass.
        for (path, pathspec) in
            paths.iter().zip(&repository.pathspecs).filter(|(path, _)| !path.exists()).take(8)
        {
            let (mut known, mut answer) = (repository.git(["ls-files", "--"]), Vec::new());
            let mut once = repository.git(["rev-list", "-1", "--all", "--"]);
            known.arg(pathspec);
            once.arg(pathspec);
            for command in [known, once] {
                read_output(command, |mut output| output.read_to_end(&mut answer).map(drop))?;
            }
            if answer.is_empty() {
                return Err(Error::Other(format!(
                    "{}: no such path in the work tree or in git",
                    path.display()
                )));
            }
        }
        Ok(repository)
    }

    /// A command that runs no program of the repository's choosing and fetches nothing.
    pub fn git<const N: usize>(&self, arguments: [&str; N]) -> Command {
        let mut command = Command::new("git");
        command
            .current_dir(&self.folder)
            .env("GIT_NO_LAZY_FETCH", "1")
            .env("GIT_OPTIONAL_LOCKS", "0")
            .stdin(Stdio::null());
        command
            .args([
                "--literal-pathspecs",
                "-c",
                "core.fsmonitor=false",
                "-c",
                "protocol.allow=never",
            ])
            .args(arguments);
        command
    }

    /// A path from the top of the work tree, as it reads from the working folder.
    pub fn display(&self, path: &str) -> String {
        let folders: Vec<_> = self.prefix.split_terminator('/').collect();
        let names: Vec<_> = path.split('/').collect();
        let shared = folders.iter().zip(&names).take_while(|(folder, name)| folder == name).count();
        let start = Some(self.displayed.trim_end_matches('/')).filter(|start| !start.is_empty());
        let up = std::iter::repeat_n("..", folders.len() - shared);
        start
            .into_iter()
            .chain(up)
            .chain(names[shared..].iter().copied())
            .collect::<Vec<_>>()
            .join("/")
    }
}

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
        Ok(Ok(ended)) if !ended.status.success() && !ended.stderr.is_empty() => {
            let said = String::from_utf8_lossy(&ended.stderr);
            let cause =
                said.lines().find_map(|line| line.strip_prefix("fatal: ")).or(said.lines().next());
            Err(Error::Other(format!("git: {}", cause.unwrap_or_default())))
        }
        Ok(Ok(ended)) if ended.status.success() => result,
        _ => result.and(Err(Error::Other("git stopped before it was done".into()))),
    }
}

pub(super) fn read_output(
    command: Command,
    read: impl FnOnce(BufReader<ChildStdout>) -> io::Result<()>,
) -> Result<(), Error> {
    run(command, |output| {
        read(BufReader::new(output))
            .map_err(|error| Error::Other(format!("git's output could not be read: {error}")))
    })
}
