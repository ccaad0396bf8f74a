//! Walks the nodes of some code, and reads each text once: where it is put to use, or else by
//! its looks.

use std::rc::Rc;

use connlint_model::{Code, Dialect, Origin, Role, known_name};
use connlint_source::{Pair, Span, Text};
use connlint_syntax::code::{self, Node, Value};
use foldhash::HashSet;

use super::calls::{self, Call, Login};
use crate::authorization::{self, Usage};
use crate::connection_string::{self, is_whole_connection_string};
use crate::draft::Draft;
use crate::{address, command_line, literal, value};

/// The name of the expression that a connection takes its string from.
const CONNECTION_STRING: &str = "ConnectionString";

/// A connection that the code opens, and where.
pub(super) type Opened<'a> = (Span, Draft<'a>);

/// What is known of the texts of one module.
#[derive(Default)]
pub(super) struct Walk {
    /// Those that a call has read, or that have been read by their looks.
    read: HashSet<*const Value>,
    /// Those that are passed to a [harmless](Call::Harmless) call.
    harmless: HashSet<*const Value>,
}

impl Walk {
    /// Reads the calls that say what their arguments are. They come first, since only they know
    /// what belongs together.
    pub fn read_calls<'a>(
        &mut self,
        draft: &mut Draft<'a>,
        node: &Node,
        opened: &mut Vec<Opened<'a>>,
    ) {
        let vocabulary = draft.vocabulary;
        let call =
            calls::of(node, |text| connection_string::is_connection_string(vocabulary, text));
        let span = node.function.as_deref().map(Text::span).unwrap_or_default();
        match call {
            Some(Call::Connect { string, login }) => {
                opened.push((span, self.connect(draft.sibling(), node, string, login)))
            }
            Some(Call::Request { address, login }) => {
                opened.push((span, self.request(draft.sibling(), address, login)))
            }
            Some(Call::Login(login)) => draft.read_unused(|unused| read_login(unused, login)),
            Some(Call::Pair { key, value, origin }) => draft.read_unused(|unused| {
                value::read(unused, key.as_slice(), value.as_slice(), origin)
            }),
            Some(Call::Shell(command)) => command_line::read(draft, command.as_slice()),
            Some(Call::Harmless) => self.mark_harmless(node),
            None => {}
        }
        node.children.iter().for_each(|child| self.read_calls(draft, child, opened));
    }

    fn mark_harmless(&mut self, node: &Node) {
        self.harmless.extend(identity(node));
        node.children.iter().for_each(|child| self.mark_harmless(child));
    }

    fn connect<'a>(
        &mut self,
        mut draft: Draft<'a>,
        call: &Node,
        string: Option<&Node>,
        login: Login<'_>,
    ) -> Draft<'a> {
        let named = call
            .children
            .iter()
            .filter(|argument| string.is_none_or(|string| !std::ptr::eq(*argument, string)));
        let pairs: Vec<_> = named.filter_map(pair).collect();
        if let Some(text) = string.and_then(Node::text) {
            connection_string::read(&mut draft, text.as_slice(), None);
        }
        self.read.extend(string.and_then(identity));
        connection_string::read_pairs(&mut draft, &pairs, Dialect::OleDb);
        read_login(&mut draft, login);
        draft
    }

    fn request<'a>(&mut self, mut draft: Draft<'a>, address: &Node, login: Login<'_>) -> Draft<'a> {
        if let Some(text) = address.text() {
            address::read_url(&mut draft, text.as_slice(), Role::Data);
        }
        draft.connection.is_computed |= address.value.is_none();
        self.read.extend(identity(address));
        read_login(&mut draft, login);
        draft
    }

    /// Reads the named values, and the texts that no call has. `origin` is where pairs go here.
    pub fn read_texts<'a>(
        &mut self,
        draft: &mut Draft<'a>,
        node: &Node,
        origin: Origin,
        opened: &mut Vec<Opened<'a>>,
    ) {
        if let Some(value) = &node.value
            && !self.harmless.contains(&Rc::as_ptr(value))
        {
            let text = value.text.as_slice();
            if let Some(name) = &node.name {
                draft.read_unused(|unused| value::read(unused, name.as_slice(), text, origin));
            }
            if !value.is_joined() && self.read.insert(Rc::as_ptr(value)) {
                read_by_looks(draft, &value.text, opened);
            }
        }
        let origin = calls::origin_of_pairs(node).unwrap_or(origin);
        node.children.iter().for_each(|child| self.read_texts(draft, child, origin, opened));
    }
}

/// A whole connection string is there to be opened, if not here then by whoever asks for it.
fn read_by_looks<'a>(draft: &mut Draft<'a>, text: &Text, opened: &mut Vec<Opened<'a>>) {
    if !is_whole_connection_string(draft.vocabulary, text) {
        return literal::read(draft, text.as_slice());
    }
    let mut connection = draft.sibling();
    connection_string::read(&mut connection, text.as_slice(), None);
    opened.push((text.span(), connection));
}

fn read_login(draft: &mut Draft<'_>, Login { user, password }: Login<'_>) {
    let unknown = Text::gap(Span::default());
    let user = user.unwrap_or(&unknown).as_slice();
    match password {
        Some(password) => authorization::read_account(
            draft,
            user,
            Some(password.as_slice()),
            Origin::Parameter,
            Usage::Login,
        ),
        None => draft.connection.user = known_name(user).or(draft.connection.user.take()),
    }
}

fn identity(node: &Node) -> Option<*const Value> {
    node.value.as_ref().map(Rc::as_ptr)
}

fn pair(node: &Node) -> Option<Pair> {
    Some(Pair::new(node.name.as_deref()?.clone(), node.text()?.clone()))
}

/// An expression of the draft's own item, which gives its value to the property `name`.
pub(crate) fn read_expression(draft: &mut Draft<'_>, name: Option<&Text>, expression: &Code) {
    let is_own_string = name.is_some_and(|name| name.eq_ignore_ascii_case(CONNECTION_STRING));
    let mut nodes: Vec<_> =
        code::read(expression).into_iter().flat_map(|procedure| procedure.nodes).collect();
    if let [only] = &mut nodes[..] {
        only.name = name.cloned().map(Box::new);
    }
    draft.connection.is_computed |= is_own_string;
    draft.read_late(|draft| {
        let mut walk = Walk::default();
        let mut opened = Vec::new();
        nodes.iter().for_each(|node| walk.read_texts(draft, node, Origin::Variable, &mut opened));
        for (_, inner) in opened {
            if is_own_string {
                draft.fill_in_from(&inner.connection);
            }
            draft.absorb_unused(inner);
        }
    });
}
