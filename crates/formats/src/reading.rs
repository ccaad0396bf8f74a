//! Gathers the parts of one file while its readers run.

use std::collections::HashSet;

use connlint_containers::Budget;
use connlint_model::{Format, ItemRef, Lines, Part, Skip};
use connlint_syntax::{Text, encoding, m};

use crate::facts::{CUT_SHORT, ItemBuilder};
use crate::power_query::links::QueryGraph;
use crate::{MasterKeys, Reader, mashup, power_query};

/// Everything that was read from one file.
#[derive(Default)]
pub struct Document {
    pub parts: Vec<Part>,
    /// Each with the route from the file to the part.
    pub skipped: Vec<(Vec<String>, Skip)>,
}

/// One part's bytes, as a reader receives them.
pub struct Input<'a> {
    pub name: &'a str,
    pub inside: &'a [String],
    pub bytes: &'a [u8],
    /// Reads another part of the same package.
    pub sibling: &'a dyn Fn(&str) -> Option<Vec<u8>>,
}

impl Input<'_> {
    pub(crate) fn text(&self) -> Text {
        decoded(self.bytes)
    }

    /// What a connection without a name of its own is called.
    pub(crate) fn stem(&self) -> &str {
        connlint_model::stem(self.name)
    }
}

pub(crate) fn decoded(bytes: &[u8]) -> Text {
    Text::new(encoding::decode(bytes), 0)
}

pub(crate) fn route(inside: &[String], name: &str) -> Vec<String> {
    inside.iter().cloned().chain([name.to_owned()]).collect()
}

pub struct Reading<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) keys: &'a MasterKeys,
    pub(crate) document: Document,
    pub(crate) queries: QueryGraph,
    /// Base64 packages from connection strings. They repeat the mashup, so they are read last.
    packages: Vec<(usize, Vec<u8>)>,
    /// A Power BI model that was passed over.
    data_model: Option<Vec<String>>,
    /// Whether a part holds the file's queries as text.
    pub(crate) has_queries: bool,
    /// How much more may be read of code, and kept as connections and settings.
    tokens_left: usize,
    facts_left: usize,
}

impl<'a> Reading<'a> {
    pub fn new(budget: &'a Budget, keys: &'a MasterKeys) -> Self {
        let (document, queries) = Default::default();
        Self {
            budget,
            keys,
            document,
            queries,
            packages: Vec::new(),
            data_model: None,
            has_queries: false,
            tokens_left: budget.most_pieces(),
            facts_left: budget.most_pieces() / 2,
        }
    }

    pub fn read(&mut self, reader: &Reader, input: &Input<'_>) {
        (reader.read)(self, input);
    }

    pub fn pass_over_data_model(&mut self, inside: &[String]) {
        self.data_model = Some(inside.to_vec());
    }

    /// The first reason given for a part stands; later ones are its consequences.
    pub fn skip(&mut self, inside: &[String], skip: Skip) {
        if self.document.skipped.last().is_none_or(|(last, _)| last != inside) {
            self.document.skipped.push((inside.to_vec(), skip));
        }
    }

    pub(crate) fn damaged(&mut self, inside: &[String], damage: Option<&'static str>) {
        if let Some(reason) = damage {
            self.skip(inside, Skip::unreadable(reason));
        }
    }

    /// Starts a part; `text` is `None` for binary records.
    pub(crate) fn part(&mut self, inside: &[String], format: Format, text: Option<&Text>) -> usize {
        let lines = text.map(|text| Lines::new(text));
        let part = Part {
            inside: inside.to_vec(),
            format,
            lines,
            is_cache: false,
            items: Vec::new(),
            ignores: Vec::new(),
        };
        self.document.parts.push(part);
        self.document.parts.len() - 1
    }

    /// As much of the text as the budget has tokens left for.
    pub(crate) fn ration(&mut self, part: usize, text: Text) -> Text {
        let bytes = text.as_bytes();
        let is_word = |at: usize| bytes[at].is_ascii_alphanumeric() || !bytes[at].is_ascii();
        let mut starts = (0..bytes.len()).filter(|&at| {
            let continues_word = at > 0 && is_word(at) && is_word(at - 1);
            !continues_word && !bytes[at].is_ascii_whitespace()
        });
        self.tokens_left -= starts.by_ref().take(self.tokens_left).count();
        match starts.next() {
            Some(end) => {
                self.exhausted(part);
                text.slice(0..end)
            }
            None => text,
        }
    }

    /// `None` once nothing is left. Even the shortest query costs as much as some tokens.
    pub(crate) fn ration_query(&mut self, part: usize, source: m::Source) -> Option<m::Source> {
        self.tokens_left = self.tokens_left.saturating_sub(4);
        let text = self.ration(part, source.text);
        if self.tokens_left == 0 {
            self.exhausted(part);
        }
        (self.tokens_left > 0 || !text.is_empty()).then_some(m::Source { text, ..source })
    }

    fn exhausted(&mut self, part: usize) {
        let inside = &self.document.parts[part].inside;
        if self.document.skipped.last().is_none_or(|(last, _)| last != inside) {
            self.skip(&inside.clone(), self.budget.too_many_pieces());
        }
    }

    pub(crate) fn add(&mut self, part: usize, mut builder: ItemBuilder) -> Option<ItemRef> {
        let facts = builder.item.facts.len() + 2 * usize::from(builder.item.is_connection);
        if facts > self.facts_left {
            self.exhausted(part);
            return None;
        } else if builder.is_cut_short {
            self.damaged(&self.document.parts[part].inside.clone(), Some(CUT_SHORT));
        }
        self.facts_left -= facts;
        self.packages.extend(builder.packages.drain(..).map(|package| (part, package)));
        let Part { items, ignores, .. } = &mut self.document.parts[part];
        ignores.append(&mut builder.ignores);
        let item =
            Some(builder.finish()).filter(|item| item.is_connection || !item.facts.is_empty())?;
        items.push(item);
        Some(ItemRef { part, item: items.len() - 1 })
    }

    pub fn finish(mut self) -> Document {
        let mut seen = HashSet::new();
        for _ in 0..2 {
            for (part, package) in std::mem::take(&mut self.packages) {
                if seen.insert(package.clone()) {
                    let inside = route(&self.document.parts[part].inside, "Mashup");
                    mashup::read_package(&mut self, &inside, &package);
                }
            }
        }
        if let Some(&(part, _)) = self.packages.first() {
            let inside = self.document.parts[part].inside.clone();
            self.damaged(
                &inside,
                Some("query packages are nested in connection strings more than two deep"),
            );
        }
        if let Some(inside) = self.data_model.take().filter(|_| !self.has_queries) {
            let advice = "the queries are only in the XPress9 DataModel; save the report as \
                          a .pbit template or a project (.pbip) and scan that";
            self.skip(&inside, Skip::opaque(advice));
        }
        power_query::links::resolve(&mut self.document, &self.queries);
        self.document
    }
}
