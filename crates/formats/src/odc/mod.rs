//! Office Data Connection files (MS-ODCFF): XML islands in an HTML page.

mod conformance;

use connlint_model::{Fact, Format, Origin, Permissions, Role};
use connlint_syntax::connection_string::Dialect;
use connlint_syntax::xml::{Document, Element};
use connlint_syntax::{Text, contains_ignore_case, m};

use crate::facts::ItemBuilder;
use crate::markup::{self, is_one_of};
use crate::{Head, Input, Reading, power_query};

pub(crate) fn detect(head: &Head<'_>) -> bool {
    head.is_named(&["odc"])
        || (head.root().is_some()
            && [":odc", "-ms-odc", "=msodc"]
                .iter()
                .any(|mark| contains_ignore_case(head.text(), mark)))
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let document = Document::parse_html(&text);
    let root = document.all("OfficeDataConnection").next();
    let meta = |name: &str| {
        document.all("meta").find(|meta| meta.attribute_is("name", name))?.attribute("content")
    };
    let prog_id = meta("ProgId").filter(|id| contains_ignore_case(id, "ODC."));
    let is_odc_type = |meta: Element<'_>| {
        meta.attribute("content").is_some_and(|kind| contains_ignore_case(&kind, "x-ms-odc"))
    };
    // Outlook's mail declares the namespace too, and other programs use the extension.
    if root.is_none() && prog_id.is_none() && !document.all("meta").any(is_odc_type) {
        let stops_early = document.root().is_some_and(|root| root.is("html") && !root.is_closed())
            && document.all("body").next().is_none();
        let damage = document
            .incomplete
            .or(stops_early.then_some("the file is cut off before its connection"));
        return reading
            .damaged(input.inside, damage.filter(|_| contains_ignore_case(input.name, ".odc")));
    }
    let is_whole = match root {
        Some(root) => root.is_closed(),
        None => ["head", "html"].iter().any(|name| document.all(name).any(Element::is_closed)),
    };
    reading.damaged(
        input.inside,
        document.incomplete.or((!is_whole).then_some("the file is cut off")),
    );
    let part = reading.part(input.inside, Format::Odc, Some(&text));

    let properties = document.all("DocumentProperties").next();
    let title = document.all("title").next().map(Element::text).filter(|title| !title.is_empty());
    let name = properties.and_then(|properties| properties.child_text("Name")).or(title.clone());
    let name = name.unwrap_or_else(|| Text::new(input.stem(), 0));
    let elements = document
        .elements()
        .filter(|element| element.is("Connection") || element.is("PowerQueryConnection"));
    let named = |mut builder: ItemBuilder| {
        builder.about().name = crate::facts::known(&name);
        builder
    };
    let mut builders =
        elements.enumerate().map(|(index, element)| named(connection(element, index)));
    let mut first = builders.next().unwrap_or_else(|| named(ItemBuilder::new("connection", 0)));
    for source in document.all("SourceFile") {
        first.url(&source.text(), Role::Data);
    }
    let described = properties.into_iter().flat_map(Element::children).map(Element::text);
    for note in described
        .chain(title.filter(|title| title.as_str() != name.as_str() || properties.is_none()))
    {
        first.note(&note);
    }
    for stray in document.all("ConnectionString").filter(|string| {
        !string.parent().is_some_and(|p| {
            p.name().to_ascii_lowercase().ends_with("connection") && Some(p) != root
        })
    }) {
        first.aside(|aside| aside.connection_string(&stray.text(), None));
    }
    markup::comments(&mut first, &document, |_, _| {});
    if is_whole {
        conformance::check(&mut first, &document, input.bytes, prog_id.as_deref());
    }
    [first].into_iter().chain(builders).for_each(|builder| _ = reading.add(part, builder));

    // The specification's example says PowerQuery; Excel writes PowerQueryMashupData.
    for element in document
        .elements()
        .filter(|element| element.is("PowerQueryMashupData") || element.is("PowerQuery"))
    {
        match element.child("Mashup") {
            Some(unescaped) => mashup(reading, part, unescaped),
            None => {
                let inner = element.text();
                let inner = Document::parse(&inner);
                reading.damaged(
                    input.inside,
                    inner
                        .damage()
                        .filter(|_| !inner.source().is_empty())
                        .map(|_| "the Power Query XML is cut off or malformed"),
                );
                inner.root().into_iter().for_each(|root| mashup(reading, part, root));
            }
        }
    }
}

fn connection(element: Element<'_>, index: usize) -> ItemBuilder {
    let mut builder = ItemBuilder::connection(element.at());
    if index > 0 && element.is("Connection") {
        builder.item.noun = "alternative connection";
    }
    let dialect = if element.attribute_is("Type", "ODBC") { Some(Dialect::Odbc) } else { None };
    let holds_sql =
        element.child_text("CommandType").is_none_or(|kind| is_one_of(&kind, &["SQL", "Default"]));
    for child in element.children() {
        match child.name().to_ascii_lowercase().as_str() {
            "connectionstring" => builder.connection_string(&child.text(), dialect),
            "commandtext" if holds_sql => builder.sql(&child.text()),
            "commandtext" => builder.literal(&child.text()),
            "parameter" => {
                let name = child.child_text("Name").unwrap_or_default();
                builder.note(&name);
                child
                    .child_text("Value")
                    .into_iter()
                    .for_each(|value| builder.setting(&name, &value, Origin::Parameter));
            }
            _ => builder.setting(
                &Text::new(child.name(), child.at()),
                &child.text(),
                Origin::Element,
            ),
        }
    }
    let (id, method) = (element.child("SSOApplicationID"), element.child("CredentialsMethod"));
    let stored = method.is_some_and(|method| is_one_of(&method.text(), &["Stored"]));
    builder.credentials(
        id.or(method).unwrap_or(element).at(),
        id.map(Element::text).as_deref(),
        stored,
    );
    builder.about().save_password = builder.persists_password;
    builder
}

/// The `Mashup` element of MS-QDEIF.
fn mashup(reading: &mut Reading<'_>, part: usize, root: Element<'_>) {
    let query = |query: Element<'_>| {
        let name = query.attribute("Name").unwrap_or_default().to_string();
        Some(m::Source { name, text: query.child("Formula")?.text() })
    };
    let sources: Vec<_> =
        root.descendants().filter(|element| element.is("Query")).filter_map(query).collect();
    power_query::add_queries(reading, part, sources);
    if let Some(safe_combine) = root.child("SafeCombine") {
        let mut builder = ItemBuilder::new("permissions", safe_combine.at());
        let firewall_enabled = !is_one_of(&safe_combine.text(), &["false", "0"]);
        builder.fact(safe_combine.at(), Fact::Permissions(Permissions { firewall_enabled }));
        reading.add(part, builder);
    }
}
