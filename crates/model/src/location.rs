//! Where something is: a route through containers, and a position in the innermost text.

use std::sync::Arc;

use connlint_source::Position;

/// What stands between the names of a route when it is written out.
const ROUTE_SEPARATOR: &str = " > ";

/// A place, as reports give it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The input file, with forward slashes.
    pub path: String,
    /// The members that lead from `path` to the innermost part.
    pub inside: Vec<String>,
    /// In that part; `None` for the part as a whole, and in binary records.
    pub position: Option<Position>,
    /// How many of `inside` lead to a file of its own. The rest are parts of that file, and
    /// their names may change whenever it is saved.
    pub file_depth: usize,
    /// What the file was in SharePoint, where an export says so.
    pub document: Option<Arc<Document>>,
    /// The commit that brought this content in, in a history scan.
    pub commit: Option<Arc<str>>,
}

/// What a SharePoint export says that a payload was.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Document {
    /// From the server's root.
    pub url: String,
    /// Such as `2.0`.
    pub version: Option<String>,
    /// How many of `inside` lead to the payload.
    pub depth: usize,
    /// What fingerprints take for the URL, because users store them. Where there is none, they go
    /// by the payload's name.
    pub identity_url: Option<String>,
}

impl Location {
    /// An input file as a whole.
    pub fn new(path: String) -> Self {
        Self { path, ..Self::default() }
    }

    /// A file in the archive at this location.
    pub fn member(&self, name: &str) -> Self {
        let mut member = self.part(name);
        member.file_depth = member.inside.len();
        member
    }

    /// A part of the file or part at this location.
    pub fn part(&self, name: &str) -> Self {
        let mut part = self.clone();
        part.inside.push(name.to_owned());
        part
    }

    /// The file that this lies in, as it was located when it was opened.
    pub fn whole_file(&self) -> Self {
        let inside = self.inside[..self.file_depth].to_vec();
        Self { inside, position: None, document: None, ..self.clone() }
    }

    /// The name of the innermost member, or else the path.
    pub fn name(&self) -> &str {
        self.inside.last().unwrap_or(&self.path)
    }

    /// The SharePoint URL, if there is one.
    pub fn url(&self) -> Option<&str> {
        self.document.as_ref().map(|document| document.url.as_str())
    }

    /// The SharePoint version, if there is one.
    pub fn version(&self) -> Option<&str> {
        self.document.as_ref()?.version.as_deref()
    }

    /// The members that lead to the file, without its own parts. A document's URL stands for its
    /// payload, whose name changes with every export.
    pub fn members(&self) -> impl Iterator<Item = &str> {
        let payload_depth = self.document.as_ref().map_or(0, |document| document.depth);
        let below_payload = &self.inside[payload_depth..self.file_depth];
        self.url().into_iter().chain(below_payload.iter().map(String::as_str))
    }

    /// The file as a person would look for it: from its SharePoint URL on, else from its path.
    pub fn file(&self) -> String {
        let path = self.document.is_none().then_some(self.path.as_str());
        let names: Vec<_> = path.into_iter().chain(self.members()).collect();
        names.join(ROUTE_SEPARATOR)
    }

    /// The members alone, down to the innermost part.
    pub fn route_inside(&self) -> String {
        self.inside.join(ROUTE_SEPARATOR)
    }

    /// The whole route, down to the innermost part.
    pub fn route(&self) -> String {
        if self.inside.is_empty() {
            return self.path.clone();
        }
        [&self.path, ROUTE_SEPARATOR, &self.route_inside()].concat()
    }
}

/// The SharePoint site of a document's URL or, in the root site, its library.
pub fn site(url: &str) -> &str {
    let names = match url.split('/').collect::<Vec<_>>()[..] {
        ["", "sites" | "teams" | "personal", _, _, ..] => 2,
        ["", _, _, ..] => 1,
        _ => return "/",
    };
    url.match_indices('/').nth(names).map_or(url, |(end, _)| &url[..end])
}

/// What follows the last slash.
pub fn file_name(path: &str) -> &str {
    let last_slash = path.bytes().rposition(|byte| byte == b'/');
    &path[last_slash.map_or(0, |at| at + 1)..]
}

/// A file's name without its folders and extensions.
pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.split('.').find(|piece| !piece.is_empty()).unwrap_or(name)
}

#[test]
fn a_site_is_a_managed_path_and_a_name_or_else_a_library() {
    let urls = ["/sites/fin/Docs/a.odc", "/Docs/Old/a.odc", "/a.odc", ""];
    assert_eq!(urls.map(site), ["/sites/fin", "/Docs", "/", "/"]);
}
