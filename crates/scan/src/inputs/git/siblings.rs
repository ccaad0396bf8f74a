//! The other files of a changed model, as they are in the index or in the same commit.

use std::collections::HashSet;

use connlint_model::Location;

use super::blobs::Blob;
use super::process;
use super::repository::{FILE_MODE_START, Repository};
use crate::error::Error;
use crate::inspector::Inspector;
use crate::model_folders::{folder_of, group};

/// Each commit's changes to one model with the rest of that model, and each other blob by itself.
/// A commit's blobs must stand together.
pub(super) fn groups(
    repository: &Repository,
    inspector: &Inspector,
    blobs: Vec<Blob>,
) -> Result<Vec<Vec<Blob>>, Error> {
    let mut groups = Vec::new();
    let mut blobs = blobs.into_iter().peekable();
    while let Some(commit) = blobs.peek().map(|blob| blob.location.commit.clone()) {
        let of_commit = std::iter::from_fn(|| blobs.next_if(|blob| blob.location.commit == commit));
        groups.extend(group(of_commit, |blob| &blob.path));
    }
    for group in &mut groups {
        let mut context = unchanged(repository, group)?;
        context.retain(|blob| !inspector.excludes(&blob.location));
        group.append(&mut context);
        group.sort_by(|a, b| a.path.cmp(&b.path));
    }
    Ok(groups)
}

fn unchanged(repository: &Repository, changed: &[Blob]) -> Result<Vec<Blob>, Error> {
    let Some((folder, commit)) =
        changed.first().and_then(|first| Some((folder_of(&first.path)?, &first.location.commit)))
    else {
        return Ok(Vec::new());
    };
    let mut list = match commit {
        Some(commit) => repository.git(["ls-tree", "-r", "-z", "--full-name", commit, "--"]),
        None => repository.git(["ls-files", "--stage", "-z", "--full-name", "--"]),
    };
    list.arg(repository.pathspec(folder));
    let changed: HashSet<_> = changed.iter().map(|blob| blob.path.as_str()).collect();
    let mut blobs = Vec::new();
    for (id, path) in process::answer(list)?.split('\0').filter_map(regular_file) {
        if folder_of(path) == Some(folder) && !changed.contains(path) {
            let location =
                Location { commit: commit.clone(), ..Location::new(repository.display(path)) };
            blobs.push(Blob {
                id: id.to_owned(),
                path: path.to_owned(),
                location,
                is_context: true,
            });
        }
    }
    Ok(blobs)
}

/// The id and path in `mode blob id<tab>path` of a tree, or in `mode id 0<tab>path` of the index.
fn regular_file(line: &str) -> Option<(&str, &str)> {
    let (fields, path) = line.split_once('\t').filter(|_| line.starts_with(FILE_MODE_START))?;
    match fields.split(' ').collect::<Vec<_>>()[..] {
        [_, "blob", id] | [_, id, "0"] => Some((id, path)),
        _ => None,
    }
}
