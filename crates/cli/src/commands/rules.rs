//! `connlint rules`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use connlint_model::Severity;
use connlint_report::{json, text};
use connlint_scan::{Error, Options, RuleFile, Scanner, Status};

use crate::arguments::RuleFlags;
use crate::{built_in_rules, output};

const EXAMPLES: &str = "\
Examples:
  connlint rules list
  connlint rules show weak-tls --toml > my-rules/weak-tls.toml
  connlint rules check my-rules";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    rules: RuleFlags,
}

#[derive(Subcommand)]
enum Action {
    /// List the rules that a scan would run
    List {
        #[arg(long, short, value_enum, default_value_t = Format::Text, ignore_case = true)]
        format: Format,
    },
    /// Explain one rule
    Show {
        id: String,
        /// Print the rule's file, as the start of a rule of your own
        #[arg(long)]
        toml: bool,
    },
    /// Run each rule's examples through the real readers; exits with 1 if one fails
    Check {
        /// A rule file or folder [default: every rule that a scan would load]
        path: Option<PathBuf>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Markdown,
}

pub fn run(Arguments { action, rules }: Arguments) -> Result<Status, Error> {
    let options = Options { no_baseline: true, ..rules.options() };
    match action {
        Action::List { format } => list(&Scanner::new(built_in_rules(), &options, &[])?, format)?,
        Action::Show { id, toml } => {
            let scanner = Scanner::new(built_in_rules(), &options, &[])?;
            let rule = scanner.rules().get(&id).map_err(Error::Other)?;
            output::to_stdout(!toml, |out| {
                if toml {
                    out.write_all(rule.text.as_bytes())
                } else {
                    text::rules::show(&rule.info, out)
                }
            })?;
        }
        Action::Check { path } => return check(options, path),
    }
    Ok(Status::Clean)
}

fn list(scanner: &Scanner, format: Format) -> Result<(), Error> {
    let mut rules: Vec<_> =
        scanner.rules().iter().map(|(rule, enabled)| (&*rule.info, enabled)).collect();
    rules.sort_by_key(|(rule, _)| std::cmp::Reverse(rule.severity));
    output::to_stdout(format == Format::Text, |out| match format {
        Format::Text => text::rules::list(&rules, out),
        Format::Json => json::rules(&rules, out),
        Format::Markdown => text::rules::reference(&rules, out),
    })
}

fn check(mut options: Options, path: Option<PathBuf>) -> Result<Status, Error> {
    options.rules.extend(path.clone());
    let options = Options {
        min_severity: Some(Severity::Info),
        no_ignores: true,
        every_rule: true,
        ..options
    };
    let unchecked = built_in_rules().into_iter().map(|file| RuleFile { is_checked: false, ..file });
    let scanner = Scanner::new(unchecked.collect(), &options, &[])?;
    let rules: Vec<_> = scanner
        .rules()
        .iter()
        .map(|(rule, _)| rule)
        .filter(|rule| path.is_none() || scanner.rules().is_in_last_layer(rule))
        .collect();
    let failures: Vec<_> = rules.iter().flat_map(|rule| scanner.check_examples(rule)).collect();
    failures.iter().for_each(|failure| output::complain("error", failure));
    for rule in rules.iter().filter(|rule| rule.examples.is_empty()) {
        output::complain("warning", format!("{}: {} has no example", rule.file, rule.info.id));
    }
    let examples: usize = rules.iter().map(|rule| rule.examples.len()).sum();
    output::to_stdout(false, |out| {
        writeln!(
            out,
            "Rules: {}. Examples: {} passed, {} failed.",
            rules.len(),
            examples - failures.len(),
            failures.len()
        )
    })?;
    Ok(if failures.is_empty() { Status::Clean } else { Status::Findings })
}
