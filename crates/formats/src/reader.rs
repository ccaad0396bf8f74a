//! What a reader is given, and what it gives back.

use std::io::Read;
use std::sync::Arc;

use connlint_containers::{Budget, Opened, SharedBytes, zip};
use connlint_model::{
    Allowance, Content, Format, Formula, Fragment, Queries, RawItem, Scope, Skip,
};
use connlint_source::{Layer, Lines, PartId, Span, Text};
use connlint_syntax::conflict;

use crate::head::Head;
use crate::manifest::entries::Manifest;
use crate::master_keys::MasterKeys;

/// One format. A reader is a function of its input, and is listed once in the registry.
pub(crate) trait Reader: Sync {
    /// Whether a part with this start and name is in the format. By default none is, and the
    /// reader only gets the parts that are declared to be of its [`kind`](Self::kind).
    fn recognises(&self, _head: &Head<'_>, _services: Services<'_>) -> bool {
        false
    }

    /// What a parent calls a child part of this format, where its specification fixes that.
    fn kind(&self) -> Option<Kind> {
        None
    }

    /// Whether the first block is too little to decide on.
    fn needs_long_head(&self, _head: &Head<'_>) -> bool {
        false
    }

    /// What files in the format are called. One that is encrypted or wiped is known by no more.
    fn extensions(&self) -> &'static [&'static str] {
        self.exclusive_extensions()
    }

    /// Those that no other program uses, so that other content under one is damage.
    fn exclusive_extensions(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether its parts may be too large to load. Any other reader gets them loaded.
    fn is_streamed(&self) -> bool {
        false
    }

    /// Says what is in the part. Damage is reported in the output, beside what could be read.
    fn read(&self, input: &mut Input<'_, '_>) -> Output;
}

/// The name of a kind of child part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind(pub &'static str);

/// What the scan lends to every reader.
#[derive(Clone, Copy)]
pub struct Services<'a> {
    /// What the input file may still cost.
    pub budget: &'a Budget,
    /// For opening permission bindings.
    pub keys: &'a MasterKeys,
    /// Tells a connection string from other text, for formats that do not label theirs. It takes
    /// the vocabulary, which readers do not have.
    pub is_connection_string: &'a (dyn Fn(&str) -> bool + Sync),
}

/// Reads another member of the same package, with the reason if it is not all there.
pub(crate) type Siblings<'a> = &'a (dyn Fn(&str) -> Option<(Vec<u8>, Option<Skip>)> + Sync);

/// One part. For a [streamed](Reader::is_streamed) reader, only its start has been read.
pub(crate) struct Input<'a, 'file> {
    pub id: PartId,
    pub name: &'a str,
    /// Whether it is a file of its own, and not a part of one.
    pub is_file: bool,
    /// Where it lies in its parent, if it is a child part.
    pub origin: Option<Span>,
    /// Whether its parent ends inside it, so that what it lacks proves nothing.
    pub is_cut_off: bool,
    pub services: Services<'a>,
    pub siblings: Siblings<'a>,
    pub file: &'a mut Opened<'file>,
}

impl Input<'_, '_> {
    /// The bytes that have been read: all of them, unless the reader is streamed.
    pub fn bytes(&self) -> &[u8] {
        self.file.head()
    }

    /// Decodes the part, however it was saved.
    pub fn text(&mut self) -> Text {
        let text = Text::decode_part(self.bytes(), self.id);
        // Decoding may have made it longer.
        let Err(too_large) = self.services.budget.memory.parse(text.len() as u64) else {
            return text;
        };
        self.file.give_up(too_large);
        Text::of_part("", self.id)
    }

    /// For a streamed reader.
    pub fn stream(&mut self) -> impl Read + '_ {
        self.file.stream()
    }

    /// For a streamed reader that does not go from front to back. The part comes with the reason if
    /// it is not all there.
    pub fn at_any_offset(&mut self) -> (SharedBytes, Option<Skip>) {
        std::mem::replace(self.file, Opened::from(Vec::new())).into_shared(self.services.budget)
    }

    /// Where a finding about the part as a whole points.
    pub fn start(&self) -> Span {
        Span::derived(self.id, 0..0)
    }

    /// What a connection without a name of its own is called.
    pub fn stem(&self) -> Text {
        Text::derived(connlint_model::stem(self.name), self.start())
    }

    /// An empty output for a part whose spans count in `text`. In a merge conflict a line may not
    /// mean what its place says, so that is damage in any format.
    pub fn text_output(&self, format: Format, text: &str) -> Output {
        let mut output = Output { lines: Some(Lines::new(text)), ..self.binary_output(format) };
        output.damaged(conflict::is_in(text).then_some("the file has merge conflict markers"));
        output
    }

    /// An empty output for a part that has no lines.
    pub fn binary_output(&self, format: Format) -> Output {
        Output { format: Some(format), ..self.no_output() }
    }

    /// An output for a part that turns out to hold nothing of ours.
    pub fn no_output(&self) -> Output {
        Output {
            format: None,
            lines: None,
            text_layer: None,
            content: Content::default(),
            children: Vec::new(),
            damage: None,
            manifest: None,
            allowance: self.services.budget.allowance(),
        }
    }
}

/// What a reader found in one part.
pub(crate) struct Output {
    /// `None` if the part is not in a format that holds connections.
    pub format: Option<Format>,
    pub lines: Option<Lines>,
    /// Where the spans count in one field of the part, the way to that field.
    pub text_layer: Option<Layer>,
    pub content: Content,
    pub children: Vec<Child>,
    pub damage: Option<Skip>,
    /// The names of an export's payloads, if the part gives them.
    pub manifest: Option<Manifest>,
    allowance: Allowance,
}

impl Output {
    /// The first reason stands; later ones are its consequences.
    pub fn skip(&mut self, skip: Skip) {
        self.damage.get_or_insert(skip);
    }

    /// Notes the damage, if there is any.
    pub fn damaged(&mut self, reason: Option<&'static str>) {
        if let Some(reason) = reason {
            self.skip(Skip::unreadable(reason));
        }
    }

    /// Keeps the item, unless it says nothing or the part has had too many.
    pub fn add(&mut self, item: RawItem) {
        let is_empty = item.fragments.is_empty() && !item.is_connection;
        if !is_empty && self.take(1 + item.fragments.iter().map(Fragment::pieces).sum::<usize>()) {
            self.content.items.push(item);
        }
    }

    /// Keeps formulas that can refer to each other, as many as the part may have.
    pub fn add_queries(&mut self, scope: Scope, formulas: impl IntoIterator<Item = Formula>) {
        let kept = formulas.into_iter().take_while(|formula| self.take(formula.text.stretches()));
        let formulas: Vec<_> = kept.collect();
        if !formulas.is_empty() {
            self.content.queries.push(Queries { scope, formulas });
        }
    }

    /// As much of `text` as may be taken apart into lines and words.
    pub fn within_allowance(&mut self, text: Text) -> Text {
        let mut tokens = self.allowance.clone();
        let Err((covered, skip)) = tokens.take_tokens(&text) else { return text };
        self.skip(skip);
        text.slice(0..covered).to_text()
    }

    /// Whether the part may have so many more pieces. If not, it is noted as damage.
    pub fn take(&mut self, pieces: usize) -> bool {
        self.allowance.take(pieces).map_err(|skip| self.skip(skip)).is_ok()
    }
}

/// A part within a part, which goes back through the registry.
pub(crate) struct Child {
    /// What it adds to a finding's route. `None` where it is only its parent, decoded.
    pub name: Option<String>,
    /// What its reader is told that it is called, where that is scanned text and so no part of a route.
    pub title: Option<String>,
    /// `None` where its content decides.
    pub kind: Option<Kind>,
    pub bytes: ChildBytes,
    /// The way from its parent's bytes to its own; `None` where they are the same.
    pub layer: Option<Layer>,
    /// Where it lies in its parent.
    pub origin: Span,
    pub is_cut_off: bool,
}

pub(crate) enum ChildBytes {
    Decoded(Vec<u8>),
    /// By its index. It is only inflated when its turn comes.
    Member(Arc<zip::Archive>, usize),
}

impl Child {
    /// A whole child of a known kind, without a name of its own.
    pub fn new(kind: Kind, bytes: Vec<u8>, layer: Option<Layer>, origin: Span) -> Self {
        let bytes = ChildBytes::Decoded(bytes);
        Self { name: None, title: None, kind: Some(kind), bytes, layer, origin, is_cut_off: false }
    }
}
