//! The permissions of the queries (MS-QDEFF 2.4). Excel leaves out the schema's namespace and its
//! `WorkbookGroupType`, so neither is held against a file.

use connlint_model::{Fact, Format, Fragment, RawItem};
use connlint_source::{PartId, Span, Text, charset};
use connlint_syntax::xml::Xml;

use crate::markup::{BOOLEANS, is_false, is_one_of};
use crate::reader::{Input, Kind, Output, Reader};

pub(super) const KIND: Kind = Kind("mashup permissions");

const FIREWALL: &str = "FirewallEnabled";
const FUTURE_PACKAGES: &str = "CanEvaluateFuturePackages";
const GROUP: &str = "WorkbookGroupType";
const GROUP_TYPES: &[&str] = &["None", "Public", "Organizational", "SeparatePrivate"];

pub(crate) struct Permissions;

impl Reader for Permissions {
    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let xml = Xml::parse(text.as_slice());
        let mut output = input.text_output(Format::PowerQuery, &text);
        let mut fragments = Vec::new();
        if !input.is_cut_off {
            output.damaged(xml.damage().filter(|_| !input.bytes().is_empty()));
            fragments = violations(&xml, input.bytes(), input.start());
        }
        if let Some(element) = xml.first(FIREWALL) {
            fragments.push(Fragment::fact(
                element.span(),
                Fact::Permissions { firewall_enabled: has_firewall(&xml) },
            ));
        }
        output.add(RawItem::new("permissions", input.start(), fragments));
        output
    }
}

fn has_firewall(xml: &Xml<'_>) -> bool {
    !xml.all(FIREWALL).any(|element| is_false(&element.text()))
}

/// Whether the permissions of a DataMashup are what Excel falls back to when their binding does not fit (MS-QDEFF 2.6).
pub fn are_default_permissions(permissions: &[u8]) -> bool {
    let text = Text::decode_part(permissions, PartId::default());
    let xml = &Xml::parse(text.as_slice());
    let has_group = xml.all(GROUP).any(|element| !element.text().is_empty());
    let evaluates_future =
        xml.all(FUTURE_PACKAGES).any(|element| is_one_of(&element.text(), &["true", "1"]));
    has_firewall(xml) && !has_group && !evaluates_future
}

fn violations(xml: &Xml<'_>, bytes: &[u8], start: Span) -> Vec<Fragment> {
    let violation = |span, problem| Fragment::violation(span, "qdeff.permissions", problem);
    let Some(list) = xml.root().filter(|root| root.is("PermissionList") && charset::is_utf8(bytes))
    else {
        return vec![violation(start, "are not a PermissionList in UTF-8")];
    };
    let mut found = Vec::new();
    let is_boolean =
        |name: &str| list.child_text(name).is_some_and(|text| is_one_of(&text, BOOLEANS));
    if !is_boolean(FUTURE_PACKAGES) || !is_boolean(FIREWALL) {
        found.push(violation(
            list.span(),
            "lack a Boolean CanEvaluateFuturePackages or FirewallEnabled",
        ));
    }
    if list.child_text(GROUP).is_some_and(|group| !is_one_of(&group, GROUP_TYPES)) {
        found.push(violation(list.span(), "have an unknown WorkbookGroupType"));
    }
    found
}

#[test]
fn a_firewall_that_is_off_is_stated_beside_what_the_list_lacks() {
    let list = "<PermissionList><FirewallEnabled>0</FirewallEnabled></PermissionList>";
    let output = crate::testing::read(&Permissions, "", list);
    assert_eq!(output.described(), ["Permissions { firewall_enabled: false }"]);
    assert_eq!(output.violations(), ["qdeff.permissions"]);
}
