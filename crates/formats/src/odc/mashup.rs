//! The queries of an .odc file: the `Mashup` element of MS-QDEIF, usually as escaped text.

use connlint_model::{Fact, Formula, Fragment, RawItem, Scope};
use connlint_syntax::xml::{Element, Xml};

use crate::markup::is_false;
use crate::reader::Output;

/// The specification's example says `PowerQuery`; Excel writes `PowerQueryMashupData`.
pub(super) fn is_holder(element: &Element<'_>) -> bool {
    element.is("PowerQueryMashupData") || element.is("PowerQuery")
}

pub(super) fn read_all(page: &Xml<'_>, output: &mut Output) {
    for holder in page.elements().filter(is_holder) {
        if let Some(unescaped) = holder.child("Mashup") {
            read(unescaped, output);
            continue;
        }
        let text = holder.text();
        let xml = Xml::parse(text.as_slice());
        let is_damaged = !text.is_empty() && xml.damage().is_some();
        output.damaged(is_damaged.then_some("the Power Query XML is cut off or malformed"));
        if let Some(root) = xml.root() {
            read(root, output);
        }
    }
}

fn read(mashup: Element<'_>, output: &mut Output) {
    let queries = mashup.descendants().filter(|element| element.is("Query"));
    output.add_queries(Scope::Own, queries.filter_map(formula));
    if let Some(safe_combine) = mashup.child("SafeCombine") {
        let span = safe_combine.span();
        let permissions = Fact::Permissions { firewall_enabled: !is_false(&safe_combine.text()) };
        output.add(RawItem::new("permissions", span, vec![Fragment::fact(span, permissions)]));
    }
}

fn formula(query: Element<'_>) -> Option<Formula> {
    let name = query.attribute("Name").unwrap_or_default().to_string();
    Some(Formula { name, text: query.child("Formula")?.text() })
}

#[test]
fn a_formula_in_escaped_xml_keeps_its_place_in_the_page() {
    let page = "<OfficeDataConnection><PowerQueryMashupData>&lt;Mashup>&lt;Query Name='Q'>\
                &lt;Formula>a&amp;amp;b&lt;/Formula>&lt;/Query>&lt;/Mashup></PowerQueryMashupData></OfficeDataConnection>";
    let output = crate::testing::read(&super::Odc, "a.odc", page);
    let formula = &output.content.queries[0].formulas[0].text;
    assert_eq!((formula.as_str(), &page[formula.span().range()]), ("a&b", "a&amp;amp;b"));
}
