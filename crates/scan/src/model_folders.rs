//! Sorts files into the models that are saved as folders. The files of one share a scope.

use std::collections::BTreeMap;

use connlint_formats::depth_in_project;

/// The path of the model's folder with its final slash, if the file belongs to one.
pub(crate) fn folder_of(path: &str) -> Option<&str> {
    let below = depth_in_project(path)?;
    let last_slash = path.rmatch_indices('/').nth(below - 1);
    Some(last_slash.map_or("", |(at, _)| &path[..=at]))
}

/// Each model's files in order of path, and each other file by itself.
pub(crate) fn group<T>(
    files: impl IntoIterator<Item = T>,
    path: impl Fn(&T) -> &str,
) -> Vec<Vec<T>> {
    let mut groups = Vec::new();
    let mut models = BTreeMap::<_, Vec<_>>::new();
    for file in files {
        match folder_of(path(&file)) {
            Some(folder) => models.entry(folder.to_owned()).or_default().push(file),
            None => groups.push(vec![file]),
        }
    }
    for mut model in models.into_values() {
        model.sort_by(|a, b| path(a).cmp(path(b)));
        groups.push(model);
    }
    groups
}

#[test]
fn files_are_grouped_by_their_models_folder() {
    let paths = ["a/tables/T.tmdl", "x.odc", "tables/U.tmdl", "a/expressions.tmdl", "model.tmdl"];
    assert_eq!(
        group(paths, |path| path),
        [
            vec!["x.odc"],
            vec!["model.tmdl", "tables/U.tmdl"],
            vec!["a/expressions.tmdl", "a/tables/T.tmdl"]
        ]
    );
}
