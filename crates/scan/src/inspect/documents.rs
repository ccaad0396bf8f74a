//! Files that are one unit: a lone part, an Office package or a compound file. This is where
//! reading, analysis and the rules meet.

use std::collections::HashSet;
use std::sync::Arc;

use connlint_analysis::Analysis;
use connlint_containers::{Content, Opened, SharedBytes, zip};
use connlint_formats::{Claim, Services, Sink, Unit, UnitReader, editor_of_package};
use connlint_model::{Gate, Location, Part, Skip, Skipped};

use super::place::Place;
use crate::bindings;
use crate::outcome::{FoundManifest, Outcome};

/// Passes a unit's content on to its analysis, and inspects the files that it carries.
struct Receiver<'a> {
    place: Place<'a>,
    analysis: Analysis<'a>,
    out: &'a mut Outcome,
}

impl Sink for Receiver<'_> {
    fn content(&mut self, content: connlint_model::Content) {
        self.analysis.add(content);
    }

    fn wanted_ranges(&mut self) -> Vec<String> {
        self.analysis.wanted_ranges()
    }

    fn embedded_file(&mut self, name: &str, content: Content<'_>) {
        self.place.expect_members(1);
        self.place.member(name, Ok(content), self.out);
    }
}

impl Place<'_> {
    pub(super) fn lone_file(self, claim: Claim, file: Opened<'_>, out: &mut Outcome) {
        self.unit(out, |reader, sink| reader.read_file(self.location, claim, file, sink));
    }

    pub(super) fn package(self, archive: &zip::Archive, out: &mut Outcome) {
        let before = out.possible_findings();
        self.unit(out, |reader, sink| reader.read_package(self.location, archive, sink));
        if out.possible_findings() > before && self.inspector.config.names_owners {
            let editor = editor_of_package(archive, self.budget);
            out.editors.extend(editor.map(|name| (self.location.clone(), name)));
        }
    }

    pub(super) fn compound_file(self, bytes: SharedBytes, out: &mut Outcome) {
        self.unit(out, |reader, sink| reader.read_compound(self.location, bytes, sink));
    }

    pub(super) fn unit(
        self,
        out: &mut Outcome,
        read: impl FnOnce(&mut UnitReader<'_>, &mut dyn Sink),
    ) {
        let inspector = self.inspector;
        let is_connection_string = &|text: &str| inspector.is_connection_string(text);
        let mut reader = UnitReader::new(Services {
            budget: self.budget,
            keys: &inspector.keys,
            is_connection_string,
        });
        let vocabulary = inspector.config.rules.vocabulary();
        let analysis = Analysis::new(vocabulary, self.budget.limits, &self.budget.memory);
        let mut receiver = Receiver { place: self, analysis, out };
        read(&mut reader, &mut receiver);
        while let payloads = receiver.analysis.take_payloads()
            && !payloads.is_empty()
        {
            payloads.iter().for_each(|payload| reader.read_payload(payload, &mut receiver));
        }
        self.judge(reader.finish(), receiver.analysis, receiver.out);
    }

    fn judge(self, unit: Unit, analysis: Analysis<'_>, out: &mut Outcome) {
        let Unit { parts, mut skips, manifests, editor } = unit;
        if parts.is_empty() && manifests.is_empty() {
            out.pass_over(self.location);
        }
        for (location, manifest) in manifests {
            out.manifests.push(FoundManifest { location, manifest, beside: HashSet::new() });
        }
        if parts.is_empty() {
            return list_skips(skips, &Gate::default(), out);
        }
        let before = out.possible_findings();
        let (mut facts, shortfalls) = analysis.finish(&parts);
        skips.extend(shortfalls);
        out.bindings.extend(bindings::take(&parts, &mut facts));
        let verdict = self.inspector.judge(&parts, &facts);
        let context = files(parts.iter().filter(|part| part.is_context));
        let asked_for = files(parts.iter().filter(|part| !part.is_context));
        skips.retain(|(location, _)| !context.contains(&location.whole_file()));
        list_skips(skips, &verdict.gate, out);
        out.summary.inspected += asked_for.len();
        out.summary.connections += verdict.connections;
        out.findings.extend(verdict.findings);
        if let Some(editor) = editor.filter(|_| out.possible_findings() > before) {
            out.editors.push((self.location.clone(), editor));
        }
        if self.inspector.lists_inspected {
            out.inspected.extend(asked_for.iter().cloned());
        }
        out.idle_comments.extend(verdict.idle_comments);
        out.inventory.extend(verdict.inventory);
        out.sso_app_ids
            .extend(verdict.sso_app_ids.into_iter().map(|id| (self.location.clone(), id)));
        if !verdict.gate.is_default() {
            let gate = Arc::new(verdict.gate);
            out.gates
                .extend(asked_for.into_iter().chain(context).map(|file| (file, Arc::clone(&gate))));
        }
    }
}

fn files<'a>(parts: impl Iterator<Item = &'a Part>) -> HashSet<Location> {
    parts.map(|part| part.route.location.whole_file()).collect()
}

/// A part's first reason is the cause of the others, so it alone is listed.
fn list_skips(skips: Vec<(Location, Skip)>, gate: &Gate, out: &mut Outcome) {
    let mut listed = HashSet::new();
    for (location, skip) in skips {
        if listed.insert(location.clone()) {
            out.skipped.push(Skipped::new(location, &skip, gate));
        }
    }
}
