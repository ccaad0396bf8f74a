//! A scratch folder to run connlint in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use connlint_fixtures::{File, text};
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_connlint");
pub const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

pub struct Sandbox(TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A .udl file with one password.
pub fn leak(password: &str) -> String {
    text::udl(&text::login(password))
}

/// Scans one file, down to `info`.
pub fn scan(name: &str, bytes: impl AsRef<[u8]>) -> Run {
    Sandbox::new().write(name, bytes).json("scan --min-severity info")
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(files: impl IntoIterator<Item = File>) -> Self {
        let sandbox = Self::new();
        files.into_iter().for_each(|(name, bytes)| _ = sandbox.write(&name, bytes));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A program that sees none of the developer's git settings and none of CI's variables.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let foreign = std::env::vars_os().map(|(name, _)| name);
        for name in foreign.filter(|name| {
            ["GIT_", "SYSTEM_", "BUILD_", "CLICOLOR", "NO_COLOR"]
                .iter()
                .any(|start| name.to_string_lossy().starts_with(start))
        }) {
            command.env_remove(name);
        }
        command
            .current_dir(self.0.path())
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_CONFIG_GLOBAL", self.path("no-such-config"));
        command
    }

    /// The arguments are separated by spaces.
    pub fn connlint(&self, arguments: &str) -> Command {
        let mut command = self.command(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.connlint(arguments))
    }

    pub fn json(&self, arguments: &str) -> Run {
        self.json_in("", arguments)
    }

    pub fn json_in(&self, folder: &str, arguments: &str) -> Run {
        Run::of(self.connlint(arguments).args(["--format", "json"]).current_dir(self.path(folder)))
    }

    pub fn git(&self, arguments: &str) -> String {
        let identity = [
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "init.defaultBranch=main",
        ];
        let run = Run::of(self.command("git").args(identity).args(arguments.split_whitespace()));
        assert_eq!(run.code, 0, "git {arguments}: {}", run.stderr);
        run.stdout.trim().to_owned()
    }

    /// Commits everything, and returns the commit's id.
    pub fn commit(&self) -> String {
        self.git("add --all");
        self.git("commit --quiet --message change");
        self.git("rev-parse HEAD")
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    pub fn report(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }

    /// Some fields of each entry of a list, joined by spaces.
    pub fn list(&self, list: &str, fields: &[&str]) -> Vec<String> {
        let text = |value: &Value| match value {
            Value::String(text) => text.clone(),
            Value::Array(names) => {
                names.iter().map(|name| name.as_str().unwrap()).collect::<Vec<_>>().join(">")
            }
            other => other.to_string(),
        };
        let report = self.report();
        let entries = report[list].as_array().unwrap().iter();
        entries
            .map(|entry| {
                fields.iter().map(|field| text(&entry[field])).collect::<Vec<_>>().join(" ")
            })
            .collect()
    }

    pub fn rules(&self) -> Vec<String> {
        self.list("findings", &["rule"])
    }

    /// Some fields of each finding of one rule.
    pub fn of_rule(&self, rule: &str, fields: &[&str]) -> Vec<String> {
        let all = self.rules().into_iter().zip(self.list("findings", fields));
        all.filter(|(id, _)| id == rule).map(|(_, fields)| fields).collect()
    }

    pub fn passwords(&self, fields: &[&str]) -> Vec<String> {
        self.of_rule("plaintext-password", fields)
    }

    pub fn skipped(&self) -> Vec<String> {
        self.list("skipped", &["kind", "path", "inside", "reason"])
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self {
            code: output.status.code().unwrap_or_else(|| panic!("killed by a signal: {stderr}")),
            stdout,
            stderr,
        }
    }
}

/// No entry at all, in a form that compares with a list of strings.
pub const NONE: [&str; 0] = [];
