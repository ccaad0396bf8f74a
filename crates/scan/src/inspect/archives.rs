//! Containers that are collections of files. Their members are inspected in parallel.

use std::collections::HashSet;
use std::io::{self, Read};

use connlint_containers::cabinet::{Cabinet, Folder};
use connlint_containers::{Container, Content, Opened, SharedBytes, tarball, zip};
use connlint_formats::{connector_resources, is_package};
use connlint_model::{Skip, file_name};

use super::place::Place;
use crate::model_folders;
use crate::outcome::Outcome;

/// R compresses its data files, and shares the first extension with Reporting Services.
const R_DATA_EXTENSIONS: [&str; 3] = [".rds", ".rda", ".rdata"];
/// What the content of a gzip file goes by, if its name does not end in `.gz`.
const UNNAMED_CONTENT: &str = "data";
/// Each manifest gets a copy of its cabinet's list of names.
const MOST_MANIFESTS_WITH_NAMES: usize = 64;

impl Place<'_> {
    pub(super) fn container(
        self,
        container: Container,
        mut file: Opened<'_>,
        out: &mut Outcome,
    ) -> Result<(), Skip> {
        match container {
            Container::Zip => self.at_any_offset(file, |bytes| {
                self.zip(&zip::Archive::open(bytes, self.budget), out)
            }),
            Container::Cabinet => self.at_any_offset(file, |bytes| self.cabinet(&bytes, out)),
            Container::Compound => self.at_any_offset(file, |bytes| {
                self.compound_file(bytes, out);
                Ok(())
            }),
            Container::Tar => self.tar(file.stream(), out),
            Container::Gzip => self.gzip(file.stream(), out),
            Container::Unsupported(kind) => {
                out.pass_over(self.location);
                if is_r_data(self.location.name()) {
                    return Ok(());
                }
                let reason =
                    format!("{kind} archives are not supported; unpack it and scan the files");
                Err(Skip::opaque(reason))
            }
        }
    }

    /// `no_zip` is the reason to give if the file is none after all.
    pub(super) fn disguised_zip(
        self,
        file: Opened<'_>,
        no_zip: Skip,
        out: &mut Outcome,
    ) -> Result<(), Skip> {
        let (bytes, _) = file.into_shared(self.budget);
        let archive = zip::Archive::open(bytes, self.budget);
        if archive.entries.is_empty() && !archive.is_split() {
            out.pass_over(self.location);
            return Err(no_zip);
        }
        self.budget.limits.check_depth(self.depth)?;
        self.zip(&archive, out)
    }

    fn zip(self, archive: &zip::Archive, out: &mut Outcome) -> Result<(), Skip> {
        if archive.is_split() {
            let mut found = Outcome::default();
            self.zip_content(archive, &mut found);
            let continued = archive.entries.iter().filter(|entry| entry.continues);
            self.forgive(continued.map(|entry| entry.name.as_str()).collect(), &mut found);
            out.absorb(found);
        } else {
            self.zip_content(archive, out);
        }
        archive.damage.clone().map_or(Ok(()), Err)
    }

    fn zip_content(self, archive: &zip::Archive, out: &mut Outcome) {
        if is_package(archive) {
            return self.package(archive, out);
        }
        self.expect_members(archive.entries.len());
        let groups = model_folders::group(&archive.entries, |entry| &entry.name);
        let resources = connector_resources(archive, self.budget);
        out.absorb(self.gather(&groups, |group, out| {
            let is_resource =
                !resources.is_empty() && resources.contains(group[0].name.to_lowercase().as_str());
            Place { is_resource, ..self }.zip_members(archive, group, out)
        }));
    }

    fn zip_members(self, archive: &zip::Archive, group: &[&zip::Entry], out: &mut Outcome) {
        match group {
            [only] => self.member(&only.name, archive.open_member(only, self.budget), out),
            _ => self.model_members(
                group
                    .iter()
                    .map(|entry| (entry.name.as_str(), archive.open_member(entry, self.budget))),
                out,
            ),
        }
    }

    fn cabinet(self, bytes: &SharedBytes, out: &mut Outcome) -> Result<(), Skip> {
        let cabinet = Cabinet::open(bytes, self.budget);
        self.expect_members(cabinet.members().count());
        let mut found =
            self.gather(&cabinet.folders, |folder, out| self.cabinet_folder(folder, out));
        let member_depth = self.location.inside.len() + 1;
        let own_manifests =
            found.manifests.iter_mut().filter(|found| found.location.inside.len() == member_depth);
        for manifest in own_manifests.take(MOST_MANIFESTS_WITH_NAMES) {
            manifest.beside = lower_case_names(&cabinet);
        }
        let continued = cabinet.members().filter(|member| member.continues);
        self.forgive(continued.map(|member| member.name.as_str()).collect(), &mut found);
        out.absorb(found);
        cabinet.damage.map_or(Ok(()), Err)
    }

    /// A member that goes on in another file only seems damaged. Its archive gives the true reason.
    fn forgive(self, continued: HashSet<&str>, found: &mut Outcome) {
        let depth = self.location.inside.len();
        found.skipped.retain(|skipped| {
            !skipped
                .location
                .inside
                .get(depth)
                .is_some_and(|name| continued.contains(name.as_str()))
        });
    }

    fn cabinet_folder(self, folder: &Folder, out: &mut Outcome) {
        self.streamed(out, |visit| {
            folder.read(self.budget, |member, reader| visit(&member.name, member.size, reader));
        });
    }

    fn tar(self, stream: impl Read, out: &mut Outcome) -> Result<(), Skip> {
        self.streamed(out, |visit| {
            tarball::read(stream, self.budget, |name, size, reader| {
                self.expect_members(1);
                visit(name, size, Ok(reader));
            })
        })
    }

    fn gzip(self, packed: impl Read, out: &mut Outcome) -> Result<(), Skip> {
        let mut inflated = Content::stream(tarball::gunzip(packed, self.budget), 0).open();
        let is_tar = Container::detect(inflated.head()) == Some(Container::Tar);
        let mut stream = inflated.stream();
        if is_tar {
            self.tar(&mut stream, out)?;
            // The checksum comes after the archive's end.
            io::copy(&mut stream, &mut io::sink())?;
        } else {
            self.member(
                gzip_content_name(self.location.name()),
                Ok(Content::stream(stream, 0)),
                out,
            );
        }
        Ok(())
    }

    /// A failure to get all the bytes is the cause of whatever `read` then finds wrong.
    fn at_any_offset(
        self,
        file: Opened<'_>,
        read: impl FnOnce(SharedBytes) -> Result<(), Skip>,
    ) -> Result<(), Skip> {
        let (bytes, failure) = file.into_shared(self.budget);
        let result = read(bytes);
        failure.map_or(result, Err)
    }
}

fn is_r_data(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    R_DATA_EXTENSIONS.iter().any(|extension| name.ends_with(extension))
}

fn lower_case_names(cabinet: &Cabinet) -> HashSet<String> {
    cabinet.members().map(|member| member.name.to_lowercase()).collect()
}

fn gzip_content_name(path: &str) -> &str {
    match file_name(path).rsplit_once('.') {
        Some((name, extension)) if extension.eq_ignore_ascii_case("gz") => name,
        _ => UNNAMED_CONTENT,
    }
}
