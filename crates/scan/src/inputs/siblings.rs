//! Inspects the models on disk, with the files of each that the scan was not given.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use connlint_containers::Content;
use connlint_formats::{PROJECT_DEPTH, PROJECT_FOLDERS};
use connlint_model::{Location, Skip};
use rayon::iter::IntoParallelIterator;
use walkdir::{DirEntry, WalkDir};

use crate::inspect::{Inspection, ModelFile};
use crate::inspector::Inspector;
use crate::model_folders::{folder_of, group};
use crate::outcome::Outcome;
use crate::project::{Project, slashed};

struct OnDisk {
    /// Absolute, with forward slashes.
    route: String,
    location: Location,
    path: PathBuf,
    is_context: bool,
}

/// Whether the file has to wait for the others of its model.
pub(super) fn is_model_file(inspector: &Inspector, path: &Path) -> bool {
    let may_be = path
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("tmdl") || end.eq_ignore_ascii_case("json"));
    may_be && folder_of(&slashed(&inspector.project.absolute(path))).is_some()
}

pub(super) fn inspect(inspector: &Inspector, given: Vec<(Location, PathBuf)>) -> Outcome {
    let route = |path: &Path| slashed(&inspector.project.absolute(path));
    let given = given.into_iter().map(|(location, path)| OnDisk {
        route: route(&path),
        location,
        path,
        is_context: false,
    });
    Outcome::gather(group(given, |file| &file.route).into_par_iter(), |model, out| {
        let files = with_siblings(inspector, model).into_values().map(open);
        Inspection::new(inspector).model_folder(files, out);
    })
}

/// For one file of a model, with `content` in the place of its own.
pub(super) fn inspect_as(
    inspector: &Inspector,
    location: Location,
    path: &Path,
    content: Content<'static>,
    out: &mut Outcome,
) {
    let route = slashed(&inspector.project.absolute(path));
    let given = OnDisk { route, location, path: path.to_owned(), is_context: false };
    let mut content = Some(content);
    let files = with_siblings(inspector, vec![given]).into_values().map(|file| {
        match content.take_if(|_| !file.is_context) {
            Some(content) => {
                ModelFile { location: file.location, content: Ok(content), is_context: false }
            }
            None => open(file),
        }
    });
    Inspection::new(inspector).model_folder(files, out);
}

fn open(OnDisk { location, path, is_context, .. }: OnDisk) -> ModelFile<'static> {
    ModelFile {
        location,
        content: File::open(path).map(Content::File).map_err(Skip::from),
        is_context,
    }
}

/// By route. An excluded file is never read.
fn with_siblings(inspector: &Inspector, given: Vec<OnDisk>) -> BTreeMap<String, OnDisk> {
    let all = given.first().map(|first| siblings(&inspector.project, first)).unwrap_or_default();
    let mut files: BTreeMap<_, _> =
        all.into_iter().map(|file| (file.route.clone(), file)).collect();
    files.retain(|_, file| {
        !inspector.excludes(&file.location) && inspector.may_read(&file.location, &file.path)
    });
    files.extend(given.into_iter().map(|file| (file.route.clone(), file)));
    files
}

/// All the files of the same model, shown from where `given` is.
fn siblings(project: &Project, given: &OnDisk) -> Vec<OnDisk> {
    let Some(folder) = folder_of(&given.route) else { return Vec::new() };
    let shown_folder = go_up(&given.location.path, given.route[folder.len()..].split('/').count());
    let entries = WalkDir::new(folder)
        .max_depth(PROJECT_DEPTH)
        .into_iter()
        .filter_entry(may_hold_model_files);
    let mut files = Vec::new();
    for entry in entries.flatten().filter(|entry| entry.file_type().is_file()) {
        let route = slashed(entry.path());
        if folder_of(&route) == Some(folder) {
            let as_given = format!("{shown_folder}{}", &route[folder.len()..]);
            let location = Location::new(project.display(as_given.as_ref()));
            files.push(OnDisk { route, location, path: entry.into_path(), is_context: true });
        }
    }
    files
}

fn may_hold_model_files(entry: &DirEntry) -> bool {
    let is_top_folder = entry.depth() == 1 && entry.file_type().is_dir();
    !is_top_folder
        || PROJECT_FOLDERS.iter().any(|name| entry.file_name().eq_ignore_ascii_case(name))
}

/// The folder so many names above a displayed path, with its final slash.
fn go_up(path: &str, levels: usize) -> String {
    let mut names: Vec<_> = path.split('/').collect();
    for _ in 0..levels {
        if names.pop_if(|name| *name != "..").is_none() {
            names.push("..");
        }
    }
    names.iter().map(|name| format!("{name}/")).collect()
}

#[test]
fn going_up_may_leave_the_working_folder() {
    assert_eq!(
        ["m/tables/T", "tables/T", "T", "../T", "/tables/T"].map(|path| go_up(path, 2)),
        ["m/", "", "../", "../../", "/"]
    );
}
