//! Files that are one document: a lone part, an Office package or a compound file.

use std::io::Read;
use std::sync::atomic::Ordering::Relaxed;

use connlint_containers::{Container, HEAD, Source, compound, zip};
use connlint_formats::manifest::Manifest;
use connlint_formats::workbook::xls;
use connlint_formats::{Detected, Input, Reading, package};
use connlint_model::Skip;

use super::{Content, Opened, Place};
use crate::bindings;
use crate::outcome::{FoundManifest, Outcome};

type Sibling<'a> = dyn Fn(&str) -> Option<Vec<u8>> + 'a;

impl Place<'_> {
    pub(super) fn package(self, archive: &zip::Archive, out: &mut Outcome) {
        let mut reading = Reading::new(self.budget, &self.inspector.keys);
        let sibling = |name: &str| Some(archive.read_part(archive.find(name)?, self.budget).0);
        for entry in archive.entries.iter().filter(|entry| !package::is_bulk(&entry.name)) {
            match archive.read(entry, self.budget) {
                Ok((mut reader, in_place)) => {
                    let content =
                        Content::Stream { reader: &mut reader, size: entry.size, in_place };
                    let mut member = content.glance(package::GLANCE);
                    if !package::is_foreign_custom_xml(&entry.name, &member.head) {
                        member.fill(HEAD);
                        self.part_or_file(&mut reading, &entry.name, member, &sibling, out);
                    }
                }
                Err(skip) => reading.skip(std::slice::from_ref(&entry.name), skip),
            }
        }
        self.judge(reading, out);
    }

    pub(super) fn compound_file(self, source: Source, out: &mut Outcome) -> Result<(), Skip> {
        let mut reading = Reading::new(self.budget, &self.inspector.keys);
        let result = compound::read(source, self.budget, |name, size, reader| {
            let stream = Content::stream(reader, size).open();
            let packaged = name
                .ends_with("Ole10Native")
                .then(|| compound::packaged_file(&stream.head))
                .flatten();
            if xls::detect(&stream.head) {
                xls::read(&mut reading, &[name.to_owned()], stream.into_stream());
            } else if let Some((label, start, size)) = packaged {
                let (head, rest) = stream.split();
                self.embedded(
                    &label,
                    Content::stream(&mut head[start..].chain(rest).take(size), size),
                    out,
                );
            } else {
                self.part_or_file(&mut reading, name, stream, &|_| None, out);
            }
        });
        self.judge(reading, out);
        result
    }

    fn embedded(self, name: &str, content: Content<'_>, out: &mut Outcome) {
        self.inspector.progress.members.fetch_add(1, Relaxed);
        self.member(name, Ok(content), out);
    }

    /// A document's member is one of its own parts, or a file that it carries.
    fn part_or_file(
        self,
        reading: &mut Reading<'_>,
        name: &str,
        mut member: Opened<'_>,
        sibling: &Sibling<'_>,
        out: &mut Outcome,
    ) {
        if package::is_embedded(name) || Container::detect(&member.head).is_some() {
            let size = member.size();
            return self.embedded(name, Content::stream(&mut member.into_stream(), size), out);
        }
        let detected = match member.detect(name, self.budget) {
            Ok(Detected::Other) if package::is_expected(name) && !member.head.is_empty() => {
                let unknown = Skip::unreadable("the part's content is not what its name says");
                Detected::Damaged(
                    self.budget.check_part_size(member.size()).err().unwrap_or(unknown),
                )
            }
            other => other.unwrap_or_else(Detected::Damaged),
        };
        self.part(reading, name, &[name.to_owned()], detected, member, sibling);
    }

    pub(super) fn part(
        self,
        reading: &mut Reading<'_>,
        name: &str,
        inside: &[String],
        detected: Detected,
        part: Opened<'_>,
        sibling: &Sibling<'_>,
    ) {
        match detected {
            Detected::Format(reader) => {
                let (bytes, failure) = part.into_bytes(self.budget);
                failure.into_iter().for_each(|skip| reading.skip(inside, skip));
                if !bytes.is_empty() {
                    reading.read(reader, &Input { name, inside, bytes: &bytes, sibling });
                }
            }
            Detected::DataModel => reading.pass_over_data_model(inside),
            Detected::Damaged(skip) => reading.skip(inside, part.finish().err().unwrap_or(skip)),
            Detected::Manifest | Detected::Other => {
                part.finish().err().into_iter().for_each(|skip| reading.skip(inside, skip))
            }
        }
    }

    pub(super) fn manifest(self, file: Opened<'_>, out: &mut Outcome) -> Result<(), Skip> {
        let (mut manifest, (head, rest)) = (Manifest::default(), file.split());
        let result = manifest.read(&head, rest);
        out.manifests.push(FoundManifest {
            location: self.location.clone(),
            manifest,
            beside: Default::default(),
        });
        result
    }

    pub(super) fn judge(self, reading: Reading<'_>, out: &mut Outcome) {
        let (mut document, inspector) = (reading.finish(), self.inspector);
        for (inside, skip) in document.skipped {
            out.skip(&self.location.part(&inside), skip);
        }
        if document.parts.is_empty() {
            return;
        }
        bindings::set_aside(self.location, &mut document.parts, out);
        let verdict = inspector.config.rules.judge(
            self.location,
            &document.parts,
            inspector.lowest,
            inspector.with_inventory,
        );
        out.summary.inspected += 1;
        out.summary.connections += verdict.connections;
        out.findings.extend(verdict.findings);
        out.inventory.extend(verdict.inventory);
        out.sso_app_ids
            .extend(verdict.sso_app_ids.into_iter().map(|id| (self.location.clone(), id)));
    }
}
