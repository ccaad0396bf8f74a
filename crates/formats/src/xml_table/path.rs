//! The paths of the table.
//!
//! A path is steps separated by `/`. `@a` is an attribute, `//a` any descendant, `*` any
//! element, `.` the element itself and `..` its parent. A plain name is a child element, a
//! `Property` child of that `Name` or, as the last step, an attribute.

use connlint_source::Text;
use connlint_syntax::xml::Element;

/// How many levels `//*` reaches down. Items may nest, so without a bound each element would be
/// visited once for every item around it. The schemas go three deep.
const WILDCARD_DEPTH: usize = 5;

pub(super) enum Found<'a> {
    Element(Element<'a>),
    Attribute(Text),
}

impl Found<'_> {
    pub fn into_text(self) -> Text {
        match self {
            Self::Element(element) => element.text(),
            Self::Attribute(text) => text,
        }
    }
}

/// The attributes at the end of `path`, then the elements.
pub(super) fn select<'a>(from: Element<'a>, path: &str) -> Vec<Found<'a>> {
    let mut steps = path.trim_start_matches('/').split('/').peekable();
    let mut elements = match steps.next_if(|_| path.starts_with("//")) {
        // `*` reaches into an inner element of the item's own name; a name stops at one.
        Some("*") => near_descendants(from, WILDCARD_DEPTH).into_iter().chain([from]).collect(),
        Some(name) => from.own_descendants().filter(|element| is_named(*element, name)).collect(),
        None => vec![from],
    };
    let mut found = Vec::new();
    while let Some(step) = steps.next() {
        if steps.peek().is_none() {
            let name = step.trim_start_matches('@');
            found.extend(
                elements.iter().filter_map(|element| element.attribute(name)).map(Found::Attribute),
            );
        }
        elements = take_step(elements, step);
    }
    found.extend(elements.into_iter().map(Found::Element));
    found
}

/// In document order.
fn near_descendants(element: Element<'_>, depth: usize) -> Vec<Element<'_>> {
    let mut found = Vec::new();
    for child in element.children().take_while(|_| depth > 0) {
        found.push(child);
        found.extend(near_descendants(child, depth - 1));
    }
    found
}

fn take_step<'a>(elements: Vec<Element<'a>>, step: &str) -> Vec<Element<'a>> {
    match step {
        "." => elements,
        ".." => elements.into_iter().filter_map(Element::parent).collect(),
        _ => elements
            .into_iter()
            .flat_map(Element::children)
            .filter(|child| is_named(*child, step))
            .collect(),
    }
}

fn is_named(element: Element<'_>, step: &str) -> bool {
    let is_property = || element.is("Property") || element.attribute("Sensitive").is_some();
    step == "*" || element.is(step) || (is_property() && element.attribute_is("Name", step))
}

#[test]
fn a_plain_name_is_an_attribute_a_child_or_a_property() {
    let source = "<r A='1'><A>2</A><Property Name='A'>3</Property><x><A>4</A></x></r>";
    let text = Text::of_part(source, connlint_source::PartId(0));
    let xml = connlint_syntax::xml::Xml::parse(text.as_slice());
    let values = |path| -> String {
        let found = select(xml.root().unwrap(), path).into_iter();
        found.map(|found| found.into_text().to_string()).collect()
    };
    assert_eq!(["A", "@A", "//A", "x/../x/A"].map(values), ["123", "1", "234", "4"]);
}
