//! Command text that is no SQL: the name of a table or cube, or the XML of a SharePoint list.

use connlint_model::{Fragment, Role};
use connlint_source::Text;
use connlint_syntax::xml::Xml;

/// A list's connection string names no server, so its address is only here.
pub(crate) fn fragments(command: Text) -> Vec<Fragment> {
    let site = Xml::parse(command.as_slice()).first("LISTWEB").map(|element| element.text());
    let address = site.map(|site| Fragment::Address(site, Role::Data));
    address.into_iter().chain([Fragment::Literal(command)]).collect()
}

#[test]
fn a_lists_site_is_where_its_data_comes_from() {
    let read = |command| fragments(Text::of_part(command, connlint_source::PartId(0)));
    let list = read("<LIST><LISTWEB>http://h/_vti_bin</LISTWEB></LIST>");
    assert!(
        matches!(&list[0], Fragment::Address(site, Role::Data) if site.as_str() == "http://h/_vti_bin")
    );
    assert!(matches!(read("Sales")[..], [Fragment::Literal(_)]));
}
