//! A report lists an archive's members and a document's parts alike. This tells them apart by name.

/// The files whose members are files of their own.
const ARCHIVE_EXTENSIONS: [&str; 15] = [
    "zip", "tar", "gz", "tgz", "cab", "cmp", "wsp", "stp", "pnp", "xsn", "ispac", "twbx", "tdsx",
    "tflx", "mez",
];

/// How many of a location's members lead to each.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Depths {
    /// The payload of an export, whose name changes with each export. 0 where there is none.
    pub payload: usize,
    /// The innermost file. The names of its parts may change whenever it is saved.
    pub file: usize,
}

impl Depths {
    pub fn by_name(path: &str, inside: &[String], url: Option<&str>) -> Self {
        let outer = members_of(path, inside);
        match url {
            Some(url) => Self { payload: outer, file: outer + members_of(url, &inside[outer..]) },
            None => Self { payload: 0, file: outer },
        }
    }
}

/// How many of `inside` are files in archives, starting with the file that is called `name`.
fn members_of(name: &str, inside: &[String]) -> usize {
    let containers = std::iter::once(name).chain(inside.iter().map(String::as_str));
    containers.take(inside.len()).take_while(|name| is_archive(name)).count()
}

fn is_archive(name: &str) -> bool {
    let Some((_, extension)) = name.rsplit_once('.') else { return false };
    ARCHIVE_EXTENSIONS.iter().any(|archive| archive.eq_ignore_ascii_case(extension))
}

#[test]
fn a_documents_own_members_follow_its_payload() {
    let inside = ["1.dat", "a.xlsx", "xl/connections.xml"].map(String::from);
    let depths = |path, url| Depths::by_name(path, &inside, url);
    assert_eq!(depths("e.CMP", Some("/s/a.zip")), Depths { payload: 1, file: 2 });
    assert_eq!(depths("e.zip", None), Depths { payload: 0, file: 1 });
    assert_eq!(depths("e.xlsx", None), Depths { payload: 0, file: 0 });
}
