//! `connlint rules`.

use std::cmp::Reverse;
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use connlint_model::Severity;
use connlint_report::{json, text};
use connlint_scan::{Error, Options, Scanner, Status};

use crate::built_in;
use crate::flags::RuleFlags;
use crate::output::{self, Colours};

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
    /// Run the examples of each rule and list; exits with 1 if one fails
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
    let scanner = || Scanner::new(built_in::rules(), &options, &[]);
    match action {
        Action::List { format } => list(&scanner()?, format)?,
        Action::Show { id, toml } => show(&scanner()?, &id, toml)?,
        Action::Check { path } => return check(options, path),
    }
    Ok(Status::Clean)
}

fn list(scanner: &Scanner, format: Format) -> Result<(), Error> {
    let mut rules: Vec<_> =
        scanner.rules().all().iter().map(|rule| (&*rule.info, rule.is_enabled)).collect();
    rules.sort_by_key(|(rule, _)| Reverse(rule.severity));
    match format {
        Format::Text => {
            output::to_stdout(Colours::ForTerminal, |out| text::rules::list(&rules, out))
        }
        Format::Json => output::to_stdout(Colours::None, |out| json::rules(&rules, out)),
        Format::Markdown => {
            output::to_stdout(Colours::None, |out| text::rules::reference(&rules, out))
        }
    }
}

fn show(scanner: &Scanner, id: &str, as_toml: bool) -> Result<(), Error> {
    let rule = scanner.rules().get(id).map_err(Error::Other)?;
    if as_toml {
        output::to_stdout(Colours::None, |out| out.write_all(rule.text.as_bytes()))
    } else {
        output::to_stdout(Colours::ForTerminal, |out| text::rules::show(&rule.info, out))
    }
}

fn check(mut options: Options, path: Option<PathBuf>) -> Result<Status, Error> {
    let checks_all = path.is_none();
    options.rules.extend(path);
    let options = Options {
        min_severity: Some(Severity::Info),
        no_ignores: true,
        every_rule: true,
        ..options
    };
    let scanner = Scanner::new(built_in::unpacked_rules(), &options, &[])?;
    let all = scanner.rules();
    let rules: Vec<_> =
        all.all().iter().filter(|rule| checks_all || all.is_in_last_layer(rule)).collect();

    let layers = all.list_examples();
    let first_layer = if checks_all { 0 } else { layers.len() - 1 };
    let of_lists: Vec<_> = layers[first_layer..].iter().flatten().collect();

    let of_rules: Vec<_> = rules.iter().flat_map(|rule| scanner.check_examples(rule)).collect();
    let failures: Vec<_> =
        of_lists.iter().filter_map(|outcome| outcome.as_ref().err()).chain(&of_rules).collect();
    failures.iter().for_each(|failure| output::complain("error", failure));
    for rule in rules.iter().filter(|rule| rule.examples.is_empty()) {
        output::complain("warning", format!("{}: {} has no example", rule.file, rule.info.id));
    }
    let examples = of_lists.len() + rules.iter().map(|rule| rule.examples.len()).sum::<usize>();
    let failed = failures.len();
    let totals =
        format!("Rules: {}. Examples: {} passed, {failed} failed.", rules.len(), examples - failed);
    output::to_stdout(Colours::None, |out| writeln!(out, "{totals}"))?;
    Ok(if failures.is_empty() { Status::Clean } else { Status::Findings })
}
