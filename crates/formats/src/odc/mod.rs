//! Office Data Connection files (MS-ODCFF): XML islands in an HTML page.

mod conformance;
mod connection;
mod mashup;

use connlint_model::{Format, Fragment, RawItem, Role};
use connlint_source::{Text, contains_ignore_case};
use connlint_syntax::xml::{Element, Xml};

use crate::head::Head;
use crate::markup;
use crate::reader::{Input, Output, Reader, Services};

/// The namespace, the content type and the id of the island.
const MARKS: [&str; 3] = [":odc", "-ms-odc", "=msodc"];

pub(crate) struct Odc;

impl Reader for Odc {
    fn extensions(&self) -> &'static [&'static str] {
        &["odc"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        head.is_named(&["odc"])
            || (head.root().is_some() && MARKS.iter().any(|mark| head.mentions(mark)))
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let page = Xml::parse_html(text.as_slice());
        let prog_id = meta(&page, "ProgId").filter(|id| contains_ignore_case(id, "ODC."));
        if prog_id.is_none() && !is_connection_file(&page) {
            let mut output = input.no_output();
            output.damaged(
                damage_of_other_page(&page).filter(|_| contains_ignore_case(input.name, ".odc")),
            );
            return output;
        }
        let mut output = input.text_output(Format::Odc, &text);
        let is_whole = is_whole(&page);
        output.damaged(page.incomplete().or((!is_whole).then_some("the file is cut off")));

        let name = name(&page).unwrap_or_else(|| input.stem());
        let mut items = connection::all(&page, &name);
        // What the page says as a whole goes with its first connection.
        let mut first = items.next().unwrap_or_else(|| {
            RawItem::new("connection", input.start(), vec![Fragment::Label(name.clone())])
        });
        first.fragments.extend(page_fragments(&page, &name));
        if is_whole {
            first.fragments.extend(conformance::check(&page, input.bytes(), prog_id.as_deref()));
        }
        output.add(first);
        items.for_each(|item| output.add(item));
        mashup::read_all(&page, &mut output);
        output
    }
}

fn meta(page: &Xml<'_>, name: &str) -> Option<Text> {
    page.all("meta").find(|meta| meta.attribute_is("name", name))?.attribute("content")
}

/// Outlook's mail declares the namespace too, and other programs use the extension.
fn is_connection_file(page: &Xml<'_>) -> bool {
    let mut contents = page.all("meta").filter_map(|meta| meta.attribute("content"));
    page.first("OfficeDataConnection").is_some()
        || contents.any(|content| contains_ignore_case(&content, "x-ms-odc"))
}

/// A page that ends in its head may have been a connection file.
fn damage_of_other_page(page: &Xml<'_>) -> Option<&'static str> {
    let is_open_html = page.root().is_some_and(|root| root.is("html") && !root.is_closed());
    let stops_early = is_open_html && page.first("body").is_none();
    page.incomplete().or(stops_early.then_some("the file is cut off before its connection"))
}

fn is_whole(page: &Xml<'_>) -> bool {
    match page.first("OfficeDataConnection") {
        Some(island) => island.is_closed(),
        None => page.all("head").chain(page.all("html")).any(Element::is_closed),
    }
}

fn title(page: &Xml<'_>) -> Option<Text> {
    page.first("title").map(Element::text).filter(|title| !title.is_empty())
}

fn name(page: &Xml<'_>) -> Option<Text> {
    let given =
        page.first("DocumentProperties").and_then(|properties| properties.child_text("Name"));
    given.or_else(|| title(page))
}

/// The source file, the texts for people, and whatever stands where it does not belong.
fn page_fragments(page: &Xml<'_>, name: &str) -> Vec<Fragment> {
    let mut fragments: Vec<_> =
        page.all("SourceFile").map(|file| Fragment::Address(file.text(), Role::Data)).collect();
    let properties = page.first("DocumentProperties");
    let described = properties.into_iter().flat_map(Element::children).map(Element::text);
    let own_title = title(page).filter(|title| properties.is_none() || title.as_str() != name);
    fragments.extend(described.chain(own_title).map(Fragment::Note));
    for string in page
        .all("ConnectionString")
        .filter(|string| !string.parent().is_some_and(connection::is_one))
    {
        fragments.push(Fragment::Unused(vec![Fragment::ConnectionString(string.text(), None)]));
    }
    fragments.extend(markup::comments(page, |_| Vec::new()));
    fragments
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    #[test]
    fn a_string_outside_any_connection_is_still_read() {
        let page = "<title>T</title><OfficeDataConnection><ConnectionString>A=1</ConnectionString></OfficeDataConnection>";
        assert_eq!(
            read(&Odc, "a.odc", page).described(),
            ["Label(T)", "Note(T)", "Unused(ConnectionString(A=1))"]
        );
    }

    #[test]
    fn mail_that_only_declares_the_namespace_is_no_connection_file() {
        let output =
            read(&Odc, "a.htm", "<html xmlns:odc='urn:schemas-microsoft-com:office:odc'><head>");
        assert!(output.format.is_none() && output.damage.is_none());
    }

    #[test]
    fn a_cut_off_file_is_not_held_to_the_specification() {
        let output = read(&Odc, "a.odc", "<OfficeDataConnection><Connection>");
        assert_eq!(
            (output.reason().as_str(), output.violations().len()),
            ("the file is cut off", 0)
        );
    }
}
