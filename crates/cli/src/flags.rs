//! The flags that several commands share.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use connlint_scan::{Error, Inputs, LimitOverrides, Options, parse_path_list, parse_size};

/// In the place of a file.
const STDIN: &str = "-";
const DEFAULT_STDIN_NAME: &str = "stdin";

#[derive(Args)]
#[command(next_help_heading = "Rules")]
pub struct RuleFlags {
    /// Add the rules in this file or folder; one with the id of another replaces it
    #[arg(long, value_name = "PATH", global = true)]
    rules: Vec<PathBuf>,
    /// Turn a rule off; `odc-*` names several
    #[arg(long, value_name = "ID", value_delimiter = ',', global = true)]
    disable: Vec<String>,
    /// Use this instead of the connlint.toml in the working folder or its git root
    #[arg(long, value_name = "FILE", global = true)]
    config: Option<PathBuf>,
}

impl RuleFlags {
    pub fn options(self) -> Options {
        Options {
            rules: self.rules,
            disable: self.disable,
            config: self.config,
            ..Options::default()
        }
    }
}

/// What to read, and with which rules.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    /// Files, folders and archives; `-` is standard input [default: the current folder]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath, help_heading = None)]
    paths: Vec<PathBuf>,
    /// Read standard input as if it were the file at this path [default: stdin]
    #[arg(long, value_name = "PATH", conflicts_with_all = ["staged", "history"])]
    stdin_name: Option<PathBuf>,
    /// Also read the paths in this file, one a line or separated by NUL; `-` is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["staged", "history"])]
    files_from: Option<PathBuf>,
    /// Read what is staged in git's index instead of the work tree
    #[arg(long, conflicts_with = "history")]
    staged: bool,
    /// Read every version of every file in git's history
    #[arg(long)]
    history: bool,
    /// With --history, only these commits
    #[arg(long, value_name = "A..B", requires = "history")]
    range: Option<String>,
    /// Leave out the paths that match, as a line of .gitignore would
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Verify permission bindings with these DPAPI master keys, one GUID:hex a line
    #[arg(long, value_name = "FILE")]
    binding_keys: Option<PathBuf>,
    /// Exit with 3 also for a file that is encrypted or in a closed format
    #[arg(long)]
    strict: bool,
    /// How many threads to use [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Limits, for each input file")]
struct LimitFlags {
    /// Containers within containers [default: 16]
    #[arg(long, value_name = "N")]
    max_depth: Option<u64>,
    /// The size of a part that is parsed [default: 128MiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_part_size: Option<u64>,
    /// Members of all its archives [default: 1000000]
    #[arg(long, value_name = "N")]
    max_members: Option<u64>,
    /// All the bytes that it inflates to [default: 100GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_total_size: Option<u64>,
}

impl InputFlags {
    pub fn resolve(self) -> Result<(Inputs, Options), Error> {
        let inputs = if self.staged {
            Inputs::Staged(self.paths)
        } else if self.history {
            Inputs::History { paths: self.paths, range: self.range }
        } else {
            files(self.paths, self.stdin_name, self.files_from.as_deref())?
        };
        let LimitFlags { max_depth, max_part_size, max_members, max_total_size } = self.limits;
        let options = Options {
            exclude: self.exclude,
            binding_keys: self.binding_keys,
            strict: self.strict,
            jobs: self.jobs,
            limits: LimitOverrides {
                depth: max_depth,
                part_size: max_part_size,
                members: max_members,
                total_size: max_total_size,
            },
            ..self.rules.options()
        };
        Ok((inputs, options))
    }
}

fn files(
    mut paths: Vec<PathBuf>,
    stdin_name: Option<PathBuf>,
    list: Option<&Path>,
) -> Result<Inputs, Error> {
    let stdin = Path::new(STDIN);
    // A hook passes on whatever a repository's files are called, and must not miss this one.
    let means_stdin = paths.iter().any(|path| path == stdin) && !stdin.exists();
    let stdin_name = stdin_name.or(means_stdin.then(|| DEFAULT_STDIN_NAME.into()));
    if stdin_name.is_some() {
        paths.retain(|path| path != stdin);
    }
    match list {
        Some(list) if list == stdin && stdin_name.is_some() => {
            return Err(Error::Other(
                "standard input cannot be both a file and --files-from".into(),
            ));
        }
        Some(list) => {
            let bytes = read_list(list).map_err(Error::io(list))?;
            let name = if list == stdin { Path::new("standard input") } else { list };
            paths.extend(parse_path_list(name, &bytes));
        }
        None if paths.is_empty() && stdin_name.is_none() => paths.push(".".into()),
        None => {}
    }
    Ok(match stdin_name {
        Some(name) => Inputs::WithStdin { paths, name },
        None => Inputs::Paths(paths),
    })
}

fn read_list(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new(STDIN) {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}
