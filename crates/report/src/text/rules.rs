//! Describes rules: as a list, one at a time, and as the reference in the docs.

use std::io::{self, Write};

use connlint_model::{RepairSteps, RuleInfo, Severity, printable};

use super::style::{BOLD, colour, table};

/// One line a rule. Each comes with whether it is enabled.
pub fn list(rules: &[(&RuleInfo, bool)], out: &mut dyn Write) -> io::Result<()> {
    let mut rows = Vec::new();
    for &(rule, is_enabled) in rules {
        let title =
            format!("{}{}", printable(&rule.title), if is_enabled { "" } else { " (disabled)" });
        rows.push([rule.id.clone(), rule.severity.to_string(), title]);
    }
    table(["ID", "SEVERITY", "TITLE"], &rows, out)
}

fn weaknesses(rule: &RuleInfo) -> String {
    rule.cwe.iter().map(|id| format!("CWE-{id}")).collect::<Vec<_>>().join(", ")
}

/// Each set of steps, after what it applies to.
fn repairs(rule: &RuleInfo) -> impl Iterator<Item = String> {
    rule.repairs.iter().map(|RepairSteps { applies_to, steps }| match applies_to.as_str() {
        "" => format!("any other: {steps}"),
        _ => format!("{applies_to}: {steps}"),
    })
}

/// All that one rule says about itself.
pub fn show(rule: &RuleInfo, out: &mut dyn Write) -> io::Result<()> {
    let style = colour(rule.severity);
    writeln!(
        out,
        "{style}{}{style:#}  {BOLD}{}{BOLD:#}  {}",
        rule.severity,
        rule.id,
        printable(&rule.title)
    )?;
    let sections = [
        ("Why it matters", &rule.why),
        ("How to fix it", &rule.fix),
        ("Weaknesses", &weaknesses(rule)),
    ];
    for (heading, text) in sections.into_iter().filter(|(_, text)| !text.is_empty()) {
        writeln!(out, "\n{BOLD}{heading}{BOLD:#}\n{}", printable(text))?;
    }
    if !rule.repairs.is_empty() {
        writeln!(out, "\n{BOLD}Steps{BOLD:#}")?;
    }
    repairs(rule).try_for_each(|steps| writeln!(out, "{}", printable(&steps)))?;
    if !rule.references.is_empty() {
        writeln!(out, "\n{BOLD}References{BOLD:#}")?;
    }
    rule.references.iter().try_for_each(|reference| writeln!(out, "{}", printable(reference)))
}

/// A rule's reasons, fix and references in Markdown.
pub(crate) fn help(rule: &RuleInfo) -> String {
    let links: Vec<_> = rule.references.iter().map(|url| format!("<{url}>")).collect();
    let steps: Vec<_> = repairs(rule).map(|steps| format!("- {steps}")).collect();
    let sections = [
        ("", rule.why.replace('<', "&lt;")),
        ("**Fix:** ", rule.fix.replace('<', "&lt;")),
        ("", steps.join("\n").replace('<', "&lt;")),
        ("**Weaknesses:** ", weaknesses(rule)),
        ("**See:** ", links.join(", ")),
    ];
    let filled = sections.iter().filter(|(_, text)| !text.is_empty());
    filled.map(|(label, text)| format!("{label}{text}")).collect::<Vec<_>>().join("\n\n")
}

/// The Markdown of docs/rules.md.
pub fn reference(rules: &[(&RuleInfo, bool)], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Rules\n")?;
    write!(out, "Generated from `rules/` by `connlint rules list --format markdown`. ")?;
    writeln!(
        out,
        "A scan shows `{}` and above, and fails at `{}`.\n",
        Severity::Low,
        Severity::Medium
    )?;
    writeln!(out, "| Id | Severity | Title |\n|---|---|---|")?;
    for (rule, _) in rules {
        writeln!(out, "| [{0}](#{0}) | {1} | {2} |", rule.id, rule.severity, rule.title)?;
    }
    rules.iter().try_for_each(|(rule, _)| writeln!(out, "\n## {}\n\n{}", rule.id, help(rule)))
}
