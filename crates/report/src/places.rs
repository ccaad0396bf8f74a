//! How a place is put into words.

use connlint_model::{Finding, Location};

/// The whole route, with the line and column where there are any.
pub fn route(location: &Location) -> String {
    match location.position {
        Some(position) => format!("{}:{}:{}", location.route(), position.line, position.column),
        None => location.route(),
    }
}

/// Whether the route is the file as a person would look for it, and no part or payload.
pub fn is_plain_file(location: &Location) -> bool {
    location.document.is_none() && location.inside.len() == location.file_depth
}

/// The place in its file as its program shows it, such as `query "Sales", step "Source", line 2`.
pub fn in_program(finding: &Finding) -> String {
    let mut place = finding.item.to_string();
    place.extend(finding.in_editor.step.iter().map(|step| format!(", step \"{step}\"")));
    place.extend(finding.in_editor.line.iter().map(|line| format!(", line {line}")));
    place
}

/// The file and the place in it. A text file keeps the line and column that a terminal links to.
pub fn headline(finding: &Finding) -> String {
    let location = &finding.location;
    let is_text = is_plain_file(location)
        && finding.occurrences.first().is_none_or(|first| first.route.layers.is_empty());
    let mut file = if is_text { route(location) } else { location.file() };
    file.extend(location.version().map(|version| format!(" (version {version})")));
    format!("{file}: {}", in_program(finding))
}

/// A finding in sentences, for a platform that shows only the file on disk beside them.
pub fn sentences(finding: &Finding) -> String {
    let location = &finding.location;
    let mut text = format!("{}. In {}", finding.message, in_program(finding));
    text.extend(location.url().map(|url| format!(" of {url}")));
    if !location.inside.is_empty() {
        text += &format!(" at {}", route(location));
    }
    text.extend(location.commit.iter().map(|commit| format!(", since commit {commit}")));
    text + "."
}

/// A file or part as a whole: its document, its route and its commit.
pub fn whole(location: &Location) -> String {
    let mut place = location.url().map(|url| format!("{url} at ")).unwrap_or_default();
    place += &location.route();
    place.extend(location.commit.iter().map(|commit| format!(" in commit {commit}")));
    place
}
