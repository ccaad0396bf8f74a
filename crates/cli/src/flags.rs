//! The flags that several commands share.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use connlint_model::Named;
use connlint_scan::{
    CloudFiles, Error, FailOn, Inputs, LimitOverrides, Options, parse_path_list, parse_size,
    paths_of_arguments,
};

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

/// Which findings count, and what else is said of them.
#[derive(Args)]
pub struct VerdictFlags {
    /// Exit with 1 from this level up, or `never` [default: medium]
    #[arg(long, value_name = "LEVEL")]
    fail_on: Option<FailOn>,
    /// Leave out the findings that this baseline accepts
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Include what comments, the configuration's ignores and the baseline would hide
    #[arg(long)]
    no_ignores: bool,
    /// Also write the secrets to change to this CSV file, a row for each account and file
    #[arg(long, value_name = "FILE")]
    pub rotation: Option<PathBuf>,
    /// Leave out who last changed each file
    #[arg(long)]
    no_owners: bool,
}

impl VerdictFlags {
    pub fn add_to(&self, options: Options) -> Options {
        Options {
            fail_on: self.fail_on,
            baseline: self.baseline.clone(),
            no_ignores: self.no_ignores,
            no_owners: self.no_owners,
            ..options
        }
    }
}

/// What to read: files on disk, standard input or what git holds.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    /// Read standard input as if it were the file at this path; the PATH `-` reads it as `stdin`
    #[arg(long, value_name = "PATH", conflicts_with_all = ["staged", "history"])]
    stdin_name: Option<PathBuf>,
    /// Read what is staged in git's index instead of the work tree
    #[arg(long, conflicts_with_all = ["history", "files_from"])]
    staged: bool,
    /// Read every version of every file in git's history
    #[arg(long, conflicts_with = "files_from")]
    history: bool,
    /// With --history, only these commits
    #[arg(long, value_name = "A..B", requires = "history")]
    range: Option<String>,
    #[command(flatten)]
    on_disk: PathFlags,
}

/// Which files on disk to read, and with which rules.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct PathFlags {
    /// Files, folders and archives [default: the current folder]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath, help_heading = None)]
    paths: Vec<PathBuf>,
    /// Also read the paths in this file, one a line or separated by NUL; `-` is standard input
    #[arg(long, value_name = "FILE")]
    files_from: Option<PathBuf>,
    /// Leave out the paths that match, as a line of .gitignore would
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Which online-only files of a synced folder to download: known, all or none [default: known]
    #[arg(long, value_name = "WHICH", value_parser = CloudFiles::from_name)]
    cloud_files: Option<CloudFiles>,
    /// Verify permission bindings with these DPAPI master keys, one GUID:hex a line
    #[arg(long, value_name = "FILE")]
    binding_keys: Option<PathBuf>,
    /// Exit with 3 also for a file that is encrypted or in a closed format
    #[arg(long)]
    strict: bool,
    /// How many threads to use, up to one for each 112 MiB of --max-memory [default: one a core]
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
    /// The memory for all the files that are read at one time [default: 896MiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits, for the whole scan")]
    max_memory: Option<u64>,
}

impl InputFlags {
    pub fn resolve(self) -> Result<(Inputs, Options), Error> {
        let Self { stdin_name, staged, history, range, mut on_disk } = self;
        if staged || history {
            let paths = on_disk.named()?;
            let inputs =
                if staged { Inputs::Staged(paths) } else { Inputs::History { paths, range } };
            return Ok((inputs, on_disk.options()));
        }
        let stdin = Path::new(STDIN);
        // A hook passes on whatever a repository's files are called, and must not miss this one.
        let means_stdin = on_disk.paths.iter().any(|path| path == stdin) && !stdin.exists();
        let Some(name) = stdin_name.or(means_stdin.then(|| DEFAULT_STDIN_NAME.into())) else {
            return on_disk.resolve().map(|(paths, options)| (Inputs::Paths(paths), options));
        };
        if on_disk.files_from.as_deref() == Some(stdin) {
            return Err(Error::Other(
                "standard input cannot be both a file and --files-from".into(),
            ));
        }
        on_disk.paths.retain(|path| path != stdin);
        Ok((Inputs::WithStdin { paths: on_disk.named()?, name }, on_disk.options()))
    }
}

impl PathFlags {
    pub fn resolve(mut self) -> Result<(Vec<PathBuf>, Options), Error> {
        if self.paths.is_empty() && self.files_from.is_none() {
            self.paths.push(".".into());
        }
        Ok((self.named()?, self.options()))
    }

    /// The arguments, and then the list's paths.
    fn named(&self) -> Result<Vec<PathBuf>, Error> {
        let mut paths = paths_of_arguments(self.paths.clone());
        if let Some(list) = &self.files_from {
            let bytes = read_list(list).map_err(Error::io(list))?;
            let name = if list == Path::new(STDIN) { Path::new("standard input") } else { list };
            paths.extend(parse_path_list(name, &bytes));
        }
        Ok(paths)
    }

    fn options(self) -> Options {
        let LimitFlags { max_depth, max_part_size, max_members, max_total_size, max_memory } =
            self.limits;
        Options {
            exclude: self.exclude,
            binding_keys: self.binding_keys,
            cloud_files: self.cloud_files,
            strict: self.strict,
            jobs: self.jobs,
            limits: LimitOverrides {
                depth: max_depth,
                part_size: max_part_size,
                members: max_members,
                total_size: max_total_size,
                memory: max_memory,
            },
            ..self.rules.options()
        }
    }
}

fn read_list(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new(STDIN) {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}
