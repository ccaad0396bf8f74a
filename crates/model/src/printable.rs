//! Keeps text from acting on the terminal or the CI log that shows it.

use std::borrow::Cow;

/// After one of these, `[` opens a command in the log of GitHub Actions or Azure Pipelines.
const LOG_COMMAND_LEADS: [&str; 2] = ["##", "##vso"];

/// Whether the character would control a terminal, or reorder the text around it.
pub fn is_display_control(c: char) -> bool {
    let is_direction_mark = matches!(c, '\u{061C}' | '\u{200E}' | '\u{200F}');
    let is_separator_or_override = matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    c.is_control() || is_direction_mark || is_separator_or_override
}

/// Spells out each [display control](is_display_control), and breaks up what GitHub Actions and
/// Azure Pipelines would take for a command in their log: `::name`, `##[` and `##vso[`.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_command = opens_workflow_command(text);
    if !is_command && !text.contains(is_display_control) && !text.contains("##") {
        return Cow::Borrowed(text);
    }
    let mut safe = String::from(if is_command { "\\" } else { "" });
    for c in text.chars() {
        if c == '[' && ends_with_log_command_lead(&safe) {
            safe.push('\\');
        }
        if is_display_control(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    Cow::Owned(safe)
}

fn opens_workflow_command(text: &str) -> bool {
    let name = text.trim_start().strip_prefix("::");
    name.is_some_and(|name| name.starts_with(char::is_alphabetic))
}

fn ends_with_log_command_lead(text: &str) -> bool {
    LOG_COMMAND_LEADS.iter().any(|lead| {
        let end = &text.as_bytes()[text.len().saturating_sub(lead.len())..];
        end.eq_ignore_ascii_case(lead.as_bytes())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("a\x1b[2J\u{202E}\n"), "a\\u{1b}[2J\\u{202e}\\n");
    }

    #[test]
    fn log_commands_are_broken_up() {
        assert_eq!(
            printable("::error ##vso[task.complete] ##[x]"),
            r"\::error ##vso\[task.complete] ##\[x]"
        );
        assert_eq!(printable("::1 #[a]"), "::1 #[a]");
    }
}
