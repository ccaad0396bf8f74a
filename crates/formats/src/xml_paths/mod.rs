//! Reads the XML formats that are no more than a few paths, as a table describes them.

mod table;

use connlint_model::{Authentication, DetailKind, Format, Origin, Role, SignOn, keyword};
use connlint_syntax::connection_string::Dialect;
use connlint_syntax::xml::{Document, Element};
use connlint_syntax::{Pair, Text, UNKNOWN, contains_ignore_case};

use crate::facts::{ItemBuilder, is_true, known};
use crate::markup::{self, is_one_of};
use crate::{Head, Input, Reading};

struct XmlFormat {
    format: Format,
    /// A file is this format if it has one of the roots, and one of the marks or extensions.
    roots: &'static [&'static str],
    marks: &'static [&'static str],
    extensions: &'static [&'static str],
    scopes: &'static [Scope],
}

/// An element that makes an item, and the paths from it to its pieces.
///
/// A path is steps separated by `/`. `@a` is an attribute, `//a` any descendant, `*` any
/// element, `.` the element itself and `..` its parent. A plain name is a child element, a
/// `Property` child of that `Name` or, as the last step, an attribute.
struct Scope {
    element: &'static str,
    noun: &'static str,
    pieces: &'static [(&'static str, Piece)],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Name,
    Provider,
    ConnectionString,
    Server,
    User,
    Password,
    Integrated,
    Url,
    /// A URL that a description is fetched from.
    Definition,
    /// SQL that a refresh runs.
    Sql,
    /// SQL whose job may be to change data, so that only its credentials matter.
    JobSql,
    /// The value of what the item's name names.
    Variable,
    Author,
    /// An element with an `Account` and perhaps its `Password`.
    WindowsAccount,
    /// An element whose attributes are the connection's settings.
    Attributes,
    /// An element whose `Property` children are the connection's settings.
    Properties,
}

fn format(head: &Head<'_>) -> Option<&'static XmlFormat> {
    let (root, _) = head.root()?;
    let is_marked = |format: &XmlFormat| {
        head.is_named(format.extensions)
            || format.marks.iter().any(|mark| contains_ignore_case(head.text(), mark))
    };
    table::FORMATS.iter().find(|format| is_one_of(root, format.roots) && is_marked(format))
}

pub(crate) fn detect(head: &Head<'_>) -> bool {
    format(head).is_some()
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let heads = [input.bytes.len().min(1 << 16), input.bytes.len()];
    let Some(format) =
        heads.into_iter().find_map(|end| format(&Head::new(input.name, &input.bytes[..end])))
    else {
        return;
    };
    let text = input.text();
    let document = Document::parse(&text);
    reading.damaged(input.inside, document.damage());
    let part = reading.part(input.inside, format.format, Some(&text));
    for element in document.elements() {
        let Some(scope) = format.scopes.iter().find(|scope| element.is(scope.element)) else {
            continue;
        };
        // Integration Services wraps each manager's data in a second element of the same name.
        let is_inner = element.is("ConnectionManager")
            && element.parent().is_some_and(|parent| parent.is("ObjectData"));
        if !is_inner && !element.attribute_is("class", "federated") {
            let mut builder = item(scope, element, format.format);
            if builder.item.is_connection && builder.about().name.is_none() {
                builder.about().name = known(input.stem());
            }
            reading.add(part, builder);
        }
    }
    reading.add(part, markup::comment_item(&document));
}

fn item(scope: &Scope, element: Element<'_>, format: Format) -> ItemBuilder {
    let mut builder = ItemBuilder::new(scope.noun, element.at());
    let mut name = Text::default();
    for &(path, piece) in scope.pieces {
        for found in select(element, path) {
            builder.item.is_connection |= scope.noun == "connection" && piece != Piece::Name;
            let text = match found {
                Found::Attribute(text) => text,
                Found::Element(element) if is_encrypted(element) => continue,
                Found::Element(element) => {
                    structure(&mut builder, piece, element);
                    element.text()
                }
            };
            let text = if format == Format::ReportingServices && text.starts_with('=') {
                expression(&text)
            } else {
                text
            };
            if piece == Piece::Name {
                name = text.clone();
            }
            if !text.is_empty() {
                value(&mut builder, piece, &text, &name);
            }
        }
    }
    builder
}

fn value(builder: &mut ItemBuilder, piece: Piece, text: &Text, name: &Text) {
    let provider_is = |builder: &ItemBuilder, name: &str| {
        builder.item.connection.provider.as_deref().is_some_and(|p| p.eq_ignore_ascii_case(name))
    };
    match piece {
        Piece::Name => builder.name(text),
        Piece::Provider => builder.about().provider = text.split(',').next().and_then(known),
        // An FTP manager's string is only `host:port`.
        Piece::ConnectionString if provider_is(builder, "FTP") && !text.contains(['=', '/']) => {
            let mut url = Text::new("ftp://", text.start());
            url.push(text);
            builder.url(&url, Role::Data);
        }
        Piece::ConnectionString if text.as_str() == "/* Local Connection */" => {}
        Piece::ConnectionString => {
            builder.connection_string(text, provider_is(builder, "ODBC").then_some(Dialect::Odbc))
        }
        Piece::Server => builder.server(text),
        Piece::User => builder.user(text),
        Piece::Password => _ = builder.password(text, Origin::Element),
        Piece::Integrated if is_one_of(text, &["Prompt"]) => {
            builder.about().authentication = Some(Authentication::Prompt)
        }
        Piece::Integrated => {
            builder.integrated |= is_true(text) || is_one_of(text, &["Integrated"])
        }
        Piece::Url => builder.url(text, Role::Data),
        Piece::Definition => builder.url(text, Role::Definition),
        Piece::Sql => builder.sql(text),
        Piece::JobSql => builder.sql_credentials(text),
        Piece::Variable => {
            builder.setting(name, text, Origin::Variable);
            builder.literal(text);
        }
        Piece::Author => builder.detail(text.start(), DetailKind::Author, text),
        Piece::WindowsAccount | Piece::Attributes | Piece::Properties => {}
    }
}

fn structure(builder: &mut ItemBuilder, piece: Piece, element: Element<'_>) {
    match piece {
        Piece::WindowsAccount => {
            let account = element.child_text("Account").unwrap_or_default();
            builder.detail(account.start(), DetailKind::Author, &account);
            builder.aside(|aside| {
                aside.about().user = known(&account);
                element
                    .child_text("Password")
                    .into_iter()
                    .for_each(|password| _ = aside.password(&password, Origin::Element));
            });
        }
        Piece::Attributes => {
            let pairs: Vec<_> =
                element.attributes().filter(|pair| pair.key.as_str() != "one-time-sql").collect();
            builder.connection_pairs(&pairs, Dialect::OleDb);
            element
                .attribute("filename")
                .into_iter()
                .for_each(|file| builder.url(&file, Role::Data));
        }
        Piece::Properties => properties(builder, element),
        _ => {}
    }
}

/// Business Connectivity Services spells a connection string as `RdbConnection Key` properties.
fn properties(builder: &mut ItemBuilder, list: Element<'_>) {
    let mut pairs = Vec::new();
    for (property, name) in
        list.children().filter_map(|property| Some((property, property.attribute("Name")?)))
    {
        let (word, value) = (keyword(&name), property.text());
        if word.ends_with("ssoapplicationid") {
            known(&value).into_iter().for_each(|id| {
                builder.sign_on(
                    property.at(),
                    SignOn { app_id: Some(id), stored: true, ..SignOn::default() },
                )
            });
        } else if word.ends_with("url") || word.ends_with("address") {
            builder.url(
                &value,
                if word.contains("mex") || word.contains("wsdl") || word.contains("metadata") {
                    Role::Definition
                } else {
                    Role::Data
                },
            );
        } else if word == "databaseaccessprovider" {
            builder.about().provider = known(&value);
        } else if word.ends_with("connectionstring") {
            builder.connection_string(&value, None);
        } else {
            let key =
                connlint_syntax::strip_prefix_ignore_case(&name, "RdbConnection ").unwrap_or(&name);
            pairs.push(Pair::new(name.piece(key), value));
        }
    }
    builder.connection_pairs(&pairs, Dialect::OleDb);
}

fn is_encrypted(element: Element<'_>) -> bool {
    element.attribute("Salt").or(element.attribute("IV")).is_some()
        || element.attribute("Encrypted").is_some_and(|flag| is_true(&flag))
        || element.children().any(|child| child.name().starts_with("Encrypted"))
        // Under a user key, the value is a DPAPI blob in base64.
        || (element.attribute("Sensitive").is_some() && element.text().starts_with("AQAAANCMnd8B"))
}

/// A report's Visual Basic expression: its string literals, with a gap for everything else.
fn expression(text: &Text) -> Text {
    let mut folded = Text::default();
    let pieces: Vec<_> = text[1..].split('"').collect();
    for (index, piece) in pieces.iter().enumerate() {
        if index % 2 == 1 {
            folded.push(&text.piece(piece));
        } else if piece.is_empty() && index > 0 && index + 1 < pieces.len() {
            folded.push_glue("\"");
        } else if !piece.trim_matches(|c: char| c.is_whitespace() || "&+_".contains(c)).is_empty() {
            folded.push_char(UNKNOWN, text.piece(piece).start());
        }
    }
    folded
}

enum Found<'a> {
    Element(Element<'a>),
    Attribute(Text),
}

fn select<'a>(from: Element<'a>, path: &str) -> Vec<Found<'a>> {
    let is_named = |element: &Element<'_>, step: &str| {
        step == "*"
            || element.is(step)
            || ((element.is("Property") || element.attribute("Sensitive").is_some())
                && element.attribute_is("Name", step))
    };
    let mut steps = path.trim_start_matches('/').split('/').peekable();
    let mut elements = vec![from];
    if let Some(step) = steps.next_if(|_| path.starts_with("//")) {
        // `*` reaches into an inner element of the scope's name; a name stops at one.
        let within: Vec<_> = if step == "*" {
            from.descendants().take(4096).chain([from]).collect()
        } else {
            from.own_descendants().collect()
        };
        elements = within.into_iter().filter(|element| is_named(element, step)).collect();
    }
    let mut found = Vec::new();
    while let Some(step) = steps.next() {
        if steps.peek().is_none() {
            found.extend(
                elements
                    .iter()
                    .filter_map(|element| element.attribute(step.trim_start_matches('@')))
                    .map(Found::Attribute),
            );
        }
        elements = match step {
            "." => elements,
            ".." => elements.into_iter().filter_map(Element::parent).collect(),
            _ => elements
                .into_iter()
                .flat_map(Element::children)
                .filter(|child| is_named(child, step))
                .collect(),
        };
    }
    found.extend(elements.into_iter().map(Found::Element));
    found
}
