//! Where the files of one export lie: in one folder or cabinet, or in a set of cabinets.

use connlint_model::{Location, file_name};

/// A place for a name of an export, in lower case.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Whereabouts {
    /// At this route.
    At(String),
    /// Under this name, in any cabinet of a set.
    InSet { set: String, name: String },
}

impl Whereabouts {
    /// In the folder of the file that the first `depth` members lead to.
    pub fn beside(location: &Location, depth: usize, name: &str) -> Self {
        Self::At(beside(&route(location, depth), &name.to_lowercase()))
    }

    /// In the set of the archive that holds that file. `None` if none does.
    pub fn in_set(location: &Location, depth: usize, name: &str) -> Option<Self> {
        let archive = route(location, depth.checked_sub(1)?);
        Some(Self::InSet { set: set_of(&archive), name: name.to_lowercase() })
    }

    /// Both, for the file at `location`, the nearer first.
    pub fn around(location: &Location, name: &str) -> impl Iterator<Item = Self> + use<> {
        let depth = location.inside.len();
        std::iter::once(Self::beside(location, depth, name))
            .chain(Self::in_set(location, depth, name))
    }

    /// The file that the first `depth` members lead to.
    pub fn of(location: &Location, depth: usize) -> Self {
        Self::At(route(location, depth))
    }
}

/// The path and the first `depth` members, as one path in lower case.
fn route(location: &Location, depth: usize) -> String {
    let names = std::iter::once(&location.path).chain(&location.inside[..depth]);
    names.map(|name| name.to_lowercase()).collect::<Vec<_>>().join("/")
}

/// The route to another name in the same folder.
fn beside(route: &str, name: &str) -> String {
    let folder = &route[..route.len() - file_name(route).len()];
    [folder, name].concat()
}

/// An archive's route without the number and extension that tell `export.cmp` from `export2.cmp`.
fn set_of(archive: &str) -> String {
    let name = file_name(archive);
    let numbered = name.rsplit_once('.').map_or(name, |(numbered, _)| numbered);
    beside(archive, numbered.trim_end_matches(|c: char| c.is_ascii_digit()))
}
