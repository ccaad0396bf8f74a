//! Takes one document apart, and has the registry's readers read each of its parts.

use std::collections::HashSet;
use std::io::{self, Read};
use std::sync::Arc;

use connlint_containers::compound::{self, PackagedFile, Piece, Stream};
use connlint_containers::{Container, Content, Opened, SharedBytes, zip};
use connlint_model::{Format, Location, Part, Parts, Route, Skip};
use connlint_source::{Layer, Span, Text};

use crate::manifest::entries::Manifest;
use crate::reader::{Child, ChildBytes, Input, Output, Services, Siblings};
use crate::registry::{self, Claim, Detected};
use crate::workbook::cells;
use crate::{mail_merge, mashup, package, properties, vba};

/// Receives what a document holds, as it is read.
pub trait Sink {
    /// What a reader found in one part.
    fn content(&mut self, content: connlint_model::Content);
    /// The tables and defined names whose cells it needs, now that it has all the other content.
    fn wanted_ranges(&mut self) -> Vec<String>;
    /// A file that the document carries, which is a unit of its own.
    fn embedded_file(&mut self, name: &str, content: Content<'_>);
}

/// What is left to say of a unit once its content has been handed over.
#[derive(Default)]
pub struct Unit {
    /// The parts that the content's spans count in.
    pub parts: Parts,
    /// What could not be read, and where. A part may be listed more than once.
    pub skips: Vec<(Location, Skip)>,
    /// The export manifests among its parts.
    pub manifests: Vec<(Location, Manifest)>,
    /// Who last saved it, if it is a compound file that says so. See also [`crate::editor_of_package`].
    pub editor: Option<String>,
}

/// Reads the files of one unit. The readers never see it.
pub struct UnitReader<'a> {
    services: Services<'a>,
    unit: Unit,
    payloads_seen: HashSet<String>,
}

/// Where a part is, and what its parent says of it.
struct Placement<'a> {
    route: Route,
    title: Option<String>,
    origin: Option<Span>,
    is_cut_off: bool,
    /// Whether it is damaged, rather than something else, if no reader knows it.
    is_expected: bool,
    siblings: Siblings<'a>,
}

impl Placement<'_> {
    fn new(location: Location, layers: Vec<Layer>) -> Self {
        Self {
            route: Route { location, layers },
            title: None,
            origin: None,
            is_cut_off: false,
            is_expected: false,
            siblings: &|_| None,
        }
    }
}

impl<'a> UnitReader<'a> {
    /// A reader for a unit of which nothing has been read.
    pub fn new(services: Services<'a>) -> Self {
        let payloads_seen = HashSet::new();
        Self { services, unit: Unit::default(), payloads_seen }
    }

    /// Reads a file that is a single part.
    pub fn read_file(
        &mut self,
        location: &Location,
        claim: Claim,
        file: Opened<'_>,
        sink: &mut dyn Sink,
    ) {
        self.read_part(Placement::new(location.clone(), Vec::new()), claim, file, sink);
    }

    /// Reads a file for what the unit's other files take from it.
    pub fn read_context(
        &mut self,
        location: &Location,
        claim: Claim,
        file: Opened<'_>,
        sink: &mut dyn Sink,
    ) {
        let first = self.unit.parts.next_id();
        self.read_file(location, claim, file, sink);
        self.unit.parts.mark_as_context(first);
    }

    /// Reads an Office or Power BI [package](crate::is_package).
    pub fn read_package(
        &mut self,
        location: &Location,
        archive: &zip::Archive,
        sink: &mut dyn Sink,
    ) {
        let budget = self.services.budget;
        let siblings = |name: &str| Some(archive.read_member(archive.find(name)?, budget));
        let is_standard = package::has_standard_layout(archive);
        let is_wanted = |entry: &&zip::Entry| {
            let is_bulk = is_standard && holds_no_connection(&entry.name);
            !is_bulk && !package::is_foreign_by_peek(archive, entry)
        };
        let wanted = archive.entries.iter().filter(is_wanted);
        let (models, others): (Vec<_>, Vec<_>) =
            wanted.partition(|entry| package::is_model(&entry.name));
        // What a model only repeats is reported where a person can see it.
        for entry in others.into_iter().chain(models) {
            let member = match archive.open_member(entry, budget) {
                Ok(content) => content.open(),
                Err(skip) => {
                    self.unit.skips.push((location.part(&entry.name), skip));
                    continue;
                }
            };
            if is_standard && mail_merge::is_settings_without_merge(&entry.name, &member) {
                continue;
            }
            if package::is_vba_project(&entry.name) && !member.head().is_empty() {
                let part = location.part(&entry.name);
                let (bytes, failure) = member.into_shared(budget);
                self.unit.skips.extend(failure.map(|skip| (part.clone(), skip)));
                self.read_compound(&part, bytes, sink);
            } else if !package::is_foreign(&entry.name, member.head()) {
                let layers = vec![Layer::ZipMember(entry.name.to_string())];
                let placement = Placement::new(location.part(&entry.name), layers);
                let is_expected = package::is_expected(&entry.name)
                    || (is_standard && package::is_model(&entry.name));
                self.read_member(
                    Placement { is_expected, siblings: &siblings, ..placement },
                    member,
                    sink,
                );
            }
        }
        if let Err(skip) = self.read_cells(location, &siblings, sink) {
            self.unit.skips.push((location.clone(), skip));
        }
    }

    /// A sheet becomes a part for each range that is read from it.
    fn read_cells(
        &mut self,
        location: &Location,
        members: Siblings<'_>,
        sink: &mut dyn Sink,
    ) -> Result<(), Skip> {
        let wanted = sink.wanted_ranges();
        if wanted.is_empty() {
            return Ok(());
        }
        for definition in cells::define(&wanted, members)? {
            let range = cells::read(&definition, self.unit.parts.next_id(), members)?;
            let member = definition.sheet.part;
            let route = Arc::new(Route {
                location: location.part(&member),
                layers: vec![Layer::ZipMember(member)],
            });
            self.unit.parts.push(Part {
                route,
                format: Format::Workbook,
                lines: None,
                is_context: false,
            });
            sink.content(connlint_model::Content { ranges: vec![range], ..Default::default() });
        }
        Ok(())
    }

    /// Reads a compound file, such as an .xls workbook or an embedded object.
    pub fn read_compound(&mut self, location: &Location, bytes: SharedBytes, sink: &mut dyn Sink) {
        let budget = self.services.budget;
        let route = Route { location: location.clone(), layers: Vec::new() };
        let result = compound::read(bytes, budget, |piece| match piece {
            Piece::Stream(stream) => self.read_stream(location, stream, sink),
            Piece::Module(module) => {
                self.read_child(&route, vba::child(module, Span::default()), sink)
            }
        });
        if let Err(skip) = result {
            self.unit.skips.push((location.clone(), skip));
        }
    }

    fn read_stream(&mut self, location: &Location, stream: Stream<'_>, sink: &mut dyn Sink) {
        let mut member = stream.content.open();
        if stream.path == properties::SUMMARY_INFORMATION {
            member.fill(properties::LONGEST_PROPERTIES);
            self.unit.editor = properties::editor_of_compound_file(member.head());
        }
        if let Some(packaged) = PackagedFile::parse(&stream.path, member.head()) {
            let mut bytes = member.stream();
            // The header lies in the head, which has been read without an error.
            _ = io::copy(&mut bytes.by_ref().take(packaged.offset), &mut io::sink());
            sink.embedded_file(
                &packaged.name,
                Content::stream(bytes.take(packaged.size), packaged.size),
            );
        } else {
            let part = location.part(&stream.path.replace(char::is_control, ""));
            self.read_member(
                Placement::new(part, vec![Layer::CompoundStream(stream.path)]),
                member,
                sink,
            );
        }
    }

    /// Reads base64 that analysis has met in a value. A payload that came before is passed over,
    /// because each connection of an older workbook repeats the same one.
    pub fn read_payload(&mut self, encoded: &Text, sink: &mut dyn Sink) {
        if self.payloads_seen.insert(encoded.to_string()) {
            let child = mashup::package_copy(encoded);
            let parent = Arc::clone(&self.unit.parts[child.origin.part].route);
            self.read_child(&parent, child, sink);
        }
    }

    /// Ends the unit.
    pub fn finish(self) -> Unit {
        self.unit
    }

    /// A member is one of the document's own parts, or a file that it carries.
    fn read_member(
        &mut self,
        placement: Placement<'_>,
        mut member: Opened<'_>,
        sink: &mut dyn Sink,
    ) {
        let name = placement.route.location.name();
        if package::is_embedded(name) || Container::detect(member.head()).is_some() {
            let size = member.size();
            return sink.embedded_file(name, Content::stream(member.stream(), size));
        }
        let skip = match registry::detect(name, &mut member, self.services) {
            Ok(Detected::Claimed(claim)) => return self.read_part(placement, claim, member, sink),
            Ok(Detected::Closed(skip)) | Err(skip) => Some(skip),
            Ok(Detected::Other) if placement.is_expected && !member.head().is_empty() => {
                let too_large = self.services.budget.limits.check_part_size(member.size()).err();
                too_large.or(Some(Skip::unreadable("the part's content is not what its name says")))
            }
            Ok(Detected::Other) => None,
        };
        if let Some(skip) = member.failure().or(skip) {
            self.unit.skips.push((placement.route.location, skip));
        }
    }

    fn read_part(
        &mut self,
        placement: Placement<'_>,
        claim: Claim,
        mut file: Opened<'_>,
        sink: &mut dyn Sink,
    ) {
        let Placement { route, title, origin, is_cut_off, siblings, .. } = placement;
        let location = &route.location;
        let (id, services) = (self.unit.parts.next_id(), self.services);
        let read = |file: &mut Opened<'_>| {
            claim.0.read(&mut Input {
                id,
                name: title.as_deref().unwrap_or(location.name()),
                is_file: location.inside.len() == location.file_depth,
                origin,
                is_cut_off,
                services,
                siblings,
                file,
            })
        };
        let mut output = match claim.0.is_streamed() {
            true => read(&mut file),
            false => file.load_and_parse(services.budget, read),
        };
        let failure = file.failure();
        let was_not_read = failure.is_some() && file.head().is_empty();
        let size = file.head().len() as u64;
        output.content.size = size;
        drop(file);
        // A failure to get the bytes is the cause of whatever the reader then found wrong.
        if let Some(skip) = failure.or(output.damage.take()) {
            self.unit.skips.push((location.clone(), skip));
        }
        let children = std::mem::take(&mut output.children);
        let route = Arc::new(route);
        let is_ours = !was_not_read && self.take_output(&route, output, sink);
        self.services.budget.memory.end_part(size);
        for child in children.into_iter().filter(|_| is_ours) {
            self.read_child(&route, child, sink);
        }
    }

    /// Returns whether the part is in a format that holds connections.
    fn take_output(&mut self, route: &Arc<Route>, output: Output, sink: &mut dyn Sink) -> bool {
        self.unit
            .manifests
            .extend(output.manifest.map(|manifest| (route.location.clone(), manifest)));
        let Some(format) = output.format else { return false };
        let text_route = match output.text_layer {
            Some(layer) => Arc::new(inner_route(route, None, Some(layer))),
            None => Arc::clone(route),
        };
        self.unit.parts.push(Part {
            route: text_route,
            format,
            lines: output.lines,
            is_context: false,
        });
        sink.content(output.content);
        true
    }

    fn read_child(&mut self, parent: &Route, child: Child, sink: &mut dyn Sink) {
        let route = inner_route(parent, child.name.as_deref(), child.layer);
        let file = match child.bytes {
            ChildBytes::Decoded(bytes) => Opened::from(bytes),
            ChildBytes::Member(archive, index) => {
                match archive.open_member(&archive.entries[index], self.services.budget) {
                    Ok(content) => content.open(),
                    Err(skip) => return self.unit.skips.push((route.location, skip)),
                }
            }
        };
        let placement = Placement {
            route,
            title: child.title,
            origin: Some(child.origin),
            is_cut_off: child.is_cut_off,
            is_expected: false,
            siblings: &|_| None,
        };
        match child.kind.and_then(registry::reader_of) {
            Some(claim) => self.read_part(placement, claim, file, sink),
            None => self.read_member(placement, file, sink),
        }
    }
}

/// Whether the name says so, in a package of the standard layout.
fn holds_no_connection(name: &str) -> bool {
    package::is_usual_bulk(name) || (package::is_bulk(name) && !registry::has_our_extension(name))
}

fn inner_route(outer: &Route, name: Option<&str>, layer: Option<Layer>) -> Route {
    Route {
        location: name.map_or_else(|| outer.location.clone(), |name| outer.location.part(name)),
        layers: outer.layers.iter().cloned().chain(layer).collect(),
    }
}
