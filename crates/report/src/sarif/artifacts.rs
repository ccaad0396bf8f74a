//! The files that results point at, with each member nested under its archive.

use std::collections::HashMap;

use connlint_model::Location;
use connlint_source::Position;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_sarif::sarif::{self, Artifact, ArtifactLocation, PhysicalLocation, Region};

use super::message::message;

/// A result has one related location, which is its member.
const MEMBER_ID: i64 = 1;
const FIRST_POSITION: Position = Position { line: 1, column: 1 };
const ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

#[derive(Default)]
pub(super) struct Artifacts {
    list: Vec<Artifact>,
    /// By parent and URI.
    indexes: HashMap<(Option<i64>, String), i64>,
}

impl Artifacts {
    fn add(&mut self, parent: Option<i64>, uri: String) -> ArtifactLocation {
        let next = self.list.len() as i64;
        let index = *self.indexes.entry((parent, uri.clone())).or_insert(next);
        if index == next {
            let location = ArtifactLocation::builder().uri(&uri).build();
            self.list.push(Artifact {
                parent_index: parent,
                ..Artifact::builder().location(location).build()
            });
        }
        ArtifactLocation::builder().uri(uri).index(index).build()
    }

    /// The file on disk. Platforms need a line, so an archive or a binary file gets line 1.
    pub fn outermost(&mut self, location: &Location) -> sarif::Location {
        let position = location.position.filter(|_| location.inside.is_empty());
        at(self.add(None, uri(&location.path)), position)
    }

    /// The member that the line and column refer to.
    pub fn innermost(&mut self, location: &Location) -> Option<sarif::Location> {
        if location.inside.is_empty() {
            return None;
        }
        let mut artifact = self.add(None, uri(&location.path));
        for member in &location.inside {
            artifact = self.add(artifact.index, encoded(member.trim_start_matches('/')));
        }
        let message = Some(message(&location.route_inside()));
        Some(sarif::Location { id: Some(MEMBER_ID), message, ..at(artifact, location.position) })
    }

    pub fn finish(self) -> Vec<Artifact> {
        self.list
    }
}

fn at(artifact: ArtifactLocation, position: Option<Position>) -> sarif::Location {
    let Position { line, column } = position.unwrap_or(FIRST_POSITION);
    let region = Region::builder().start_line(line).start_column(column).build();
    sarif::Location::builder()
        .physical_location(
            PhysicalLocation::builder().artifact_location(artifact).region(region).build(),
        )
        .build()
}

fn encoded(path: &str) -> String {
    utf8_percent_encode(path, ENCODED).to_string()
}

fn uri(path: &str) -> String {
    match path.as_bytes() {
        [b'/', b'/', ..] => format!("file:{}", encoded(path)),
        [b'/', ..] => format!("file://{}", encoded(path)),
        [drive, b':', b'/', ..] if drive.is_ascii_alphabetic() => {
            format!("file:///{}:{}", char::from(*drive), encoded(&path["C:".len()..]))
        }
        _ => encoded(path),
    }
}

#[test]
fn paths_of_every_system_become_uris() {
    let paths = ["a b/Büro#1%.odc", "a:b.odc", "/srv/a.odc", "C:/a b.odc", "//files/in/a.odc"];
    assert_eq!(
        paths.map(uri),
        [
            "a%20b/B%C3%BCro%231%25.odc",
            "a%3Ab.odc",
            "file:///srv/a.odc",
            "file:///C:/a%20b.odc",
            "file://files/in/a.odc"
        ]
    );
}
