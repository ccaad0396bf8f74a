//! Picks the files that describe a model out of its backup. The rest is table data.

use connlint_containers::backup::{Backup, StoredFile};
use connlint_containers::{Budget, SharedBytes};
use connlint_model::{Format, Skip};
use connlint_source::{Layer, PartId};

use super::metadata;
use super::objects::{self, ObjectKind};
use super::sealed::Key;
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

const KEY_FILE: &str = "cryptkey.bin";
const DATABASE_FILE: &str = "metadata.sqlitedb";

pub(crate) struct ModelBackup;

impl Reader for ModelBackup {
    fn extensions(&self) -> &'static [&'static str] {
        &["abf"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        Backup::is_one(head.bytes)
    }

    fn is_streamed(&self) -> bool {
        true
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let mut output = input.binary_output(Format::PowerBi);
        output.text_layer = Some(Layer::ModelBackup);
        let (bytes, failure) = input.at_any_offset();
        output.damage = failure;
        if let Err(skip) = read_files(bytes, input.id, input.services.budget, &mut output) {
            output.skip(skip);
        }
        output
    }
}

fn read_files(
    bytes: SharedBytes,
    part: PartId,
    budget: &Budget,
    output: &mut Output,
) -> Result<(), Skip> {
    let (mut backup, files) = Backup::open(bytes, budget)?;
    let files: Vec<_> = files.iter().map(|file| (file_name(file), file)).collect();
    let named =
        |wanted| files.iter().find_map(|(name, file)| name.ends_with(wanted).then_some(file));
    // The database lies beside the log, which has just been decoded. The key is at the front.
    let database = named(DATABASE_FILE).map(|file| backup.read(file, budget));
    let key = named(KEY_FILE).map_or(Ok(Vec::new()), |file| backup.read(file, budget));
    let key = Key::new(key);
    for (name, file) in &files {
        let Some(kind) = ObjectKind::of(name) else { continue };
        match backup.read(file, budget) {
            Ok(bytes) => {
                objects::read(kind, &bytes, objects::span(part, &file.stored), &key, output)
            }
            Err(skip) => output.skip(skip),
        }
    }
    match database {
        Some(bytes) => metadata::read(bytes?, part, &key, output),
        None => Ok(()),
    }
}

/// In lower case.
fn file_name(file: &StoredFile) -> String {
    file.path.rsplit(['\\', '/']).next().unwrap_or_default().to_ascii_lowercase()
}

#[test]
fn a_backup_is_known_by_its_signature_under_any_name_and_a_cut_one_says_so() {
    use crate::testing::{read, recognises};
    use connlint_fixtures::data_model::Model;
    let whole = Model::default().xpress9();
    assert!(
        recognises(&ModelBackup, "a.dat", &whole) && !recognises(&ModelBackup, "DataModel", "text")
    );
    assert_eq!(read(&ModelBackup, "a.abf", &whole).reason(), "");
    assert_eq!(
        read(&ModelBackup, "a.abf", &whole[..whole.len() - 1]).reason(),
        "the model is cut off"
    );
}
