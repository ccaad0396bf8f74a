//! Containers that are collections of files. Their members are inspected in parallel.

use std::io::{self, Read};
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use connlint_containers::cabinet::Cabinet;
use connlint_containers::{Container, Source, tarball, zip};
use connlint_formats::package;
use connlint_model::{Skip, file_name};
use rayon::prelude::*;

use super::content::Ending;
use super::{Content, Opened, Place};
use crate::outcome::Outcome;

/// A streamed member up to this size is copied, so that another thread can take it.
const LARGEST_HANDED_OVER: u64 = 4 << 20;
const MOST_WAITING: u64 = 32 << 20;

type Visit<'a> = dyn FnMut(&str, u64, Result<&mut dyn Read, Skip>) + 'a;

impl Place<'_> {
    pub(super) fn container(
        self,
        container: Container,
        file: Opened<'_>,
        out: &mut Outcome,
    ) -> Result<(), Skip> {
        let read: fn(Self, Source, &mut Outcome) -> Result<(), Skip> = match container {
            Container::Zip => {
                |place, source, out| place.zip(&zip::Archive::open(source, place.budget), out)
            }
            Container::Cabinet => Self::cabinet,
            Container::Compound => Self::compound_file,
            Container::Tar => return self.tar(file.into_stream(), out),
            Container::Gzip => return self.gzip(file, out),
            // R compresses its data files, whose extension Reporting Services shares.
            Container::Unsupported(_)
                if [".rds", ".rda", ".rdata"]
                    .iter()
                    .any(|end| self.name().to_ascii_lowercase().ends_with(end)) =>
            {
                return Ok(());
            }
            Container::Unsupported(kind) => {
                return Err(Skip::opaque(format!(
                    "{kind} archives are not supported; unpack it and scan the files"
                )));
            }
        };
        let (source, failure) = file.into_source();
        let result = read(self, source, out);
        failure.map_or(result, Err)
    }

    fn zip(self, archive: &zip::Archive, out: &mut Outcome) -> Result<(), Skip> {
        if package::is_package(archive) {
            self.package(archive, out);
        } else {
            self.inspector.progress.members.fetch_add(archive.entries.len() as u64, Relaxed);
            out.absorb(Outcome::gather(archive.entries.par_iter(), |entry, out| {
                match archive.read(entry, self.budget) {
                    Ok((mut reader, in_place)) => self.member(
                        &entry.name,
                        Ok(Content::Stream { reader: &mut reader, size: entry.size, in_place }),
                        out,
                    ),
                    Err(skip) => self.member(&entry.name, Err(skip), out),
                }
            }));
        }
        archive.damage.clone().map_or(Ok(()), Err)
    }

    /// `no_zip` is the reason to give if the file is none after all.
    pub(super) fn disguised_zip(
        self,
        file: Opened<'_>,
        no_zip: Skip,
        out: &mut Outcome,
    ) -> Result<(), Skip> {
        let archive = zip::Archive::open(file.into_source().0, self.budget);
        if archive.entries.is_empty() {
            return Err(no_zip);
        }
        self.budget.check_depth(self.depth)?;
        self.zip(&archive, out)
    }

    fn cabinet(self, source: Source, out: &mut Outcome) -> Result<(), Skip> {
        let cabinet = Cabinet::open(&source, self.budget);
        let members = || cabinet.folders.iter().flat_map(|folder| &folder.members);
        self.inspector.progress.members.fetch_add(members().count() as u64, Relaxed);
        let mut found = Outcome::gather(cabinet.folders.par_iter(), |folder, out| {
            self.streamed(out, |visit| {
                folder.read(self.budget, |member, reader| visit(&member.name, member.size, reader))
            });
        });
        for manifest in found
            .manifests
            .iter_mut()
            .filter(|manifest| manifest.location.inside.len() == self.location.inside.len() + 1)
            .take(64)
        {
            manifest.beside = members().map(|member| member.name.to_lowercase()).collect();
        }
        out.absorb(found);
        cabinet.damage.map_or(Ok(()), Err)
    }

    fn tar(self, stream: impl Read, out: &mut Outcome) -> Result<(), Skip> {
        self.streamed(out, |visit| {
            tarball::read(stream, self.budget, |name, size, reader| {
                self.inspector.progress.members.fetch_add(1, Relaxed);
                visit(name, size, Ok(reader));
            })
        })
    }

    fn gzip(self, file: Opened<'_>, out: &mut Outcome) -> Result<(), Skip> {
        let mut inflated = tarball::gunzip(file.into_stream(), self.budget);
        let inner = Content::stream(&mut inflated, 0).open();
        let is_tar = Container::detect(&inner.head) == Some(Container::Tar);
        let mut stream = inner.into_stream();
        if is_tar {
            self.tar(&mut stream, out)?;
            // The checksum comes after the archive's end.
            return Ok(io::copy(&mut stream, &mut io::sink()).map(drop)?);
        }
        let name = file_name(self.name())
            .rsplit_once('.')
            .filter(|(_, end)| end.eq_ignore_ascii_case("gz"))
            .map_or("data", |(stem, _)| stem);
        self.member(name, Ok(Content::stream(&mut stream, 0)), out);
        Ok(())
    }

    /// For members that can only be had one after the other.
    fn streamed<T>(self, out: &mut Outcome, read: impl FnOnce(&mut Visit<'_>) -> T) -> T {
        let (waiting, handed_over) = (&self.inspector.waiting, Mutex::new(Outcome::default()));
        let result = rayon::in_place_scope(|scope| {
            read(&mut |name, size, reader| {
                let cost = size.saturating_add(1024);
                let has_room = size <= LARGEST_HANDED_OVER
                    && waiting.load(Relaxed) < MOST_WAITING
                    && rayon::current_num_threads() > 1;
                let reader = match reader {
                    Ok(reader) if has_room => reader,
                    Ok(reader) => return self.member(name, Ok(Content::stream(reader, size)), out),
                    Err(skip) => return self.member(name, Err(skip), out),
                };
                let mut bytes = Vec::new();
                if let Err(error) = reader.read_to_end(&mut bytes) {
                    // The member is met with the same error at the same place as without a copy.
                    let mut broken = bytes.as_slice().chain(Ending(Some(error.into())));
                    return self.member(name, Ok(Content::stream(&mut broken, size)), out);
                }
                waiting.fetch_add(cost, Relaxed);
                let (name, handed_over) = (name.to_owned(), &handed_over);
                scope.spawn(move |_| {
                    let mut own = Outcome::default();
                    self.member(&name, Ok(Source::from(bytes).into()), &mut own);
                    waiting.fetch_sub(cost, Relaxed);
                    handed_over
                        .lock()
                        .unwrap_or_else(std::sync::PoisonError::into_inner)
                        .absorb(own);
                });
            })
        });
        out.absorb(handed_over.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner));
        result
    }
}
