//! The MUSTs of MS-UDCX that a file can break. InfoPath itself varies the letter case of values.

use connlint_model::Fragment;
use connlint_source::contains_ignore_case;
use connlint_syntax::url;
use connlint_syntax::xml::{Element, Xml};

use super::kind::{ConnectionType, EMPTY_ADDRESS};
use crate::markup::{BOOLEANS, is_one_of, unexpected_child};
use crate::violations::Violations;

const CONTENT_TYPE: &str = "0x010100B4CBD48E029A4AD8B62CB0E41868F2B0";
const CREDENTIAL_TYPES: &[&str] = &["", "Sql", "Ntlm", "Kerberos", "CD", "Basic", "Digest"];
const PURPOSES: &[&str] = &["ReadOnly", "WriteOnly", "ReadWrite"];

/// What the schema allows in one element.
struct Model {
    element: &'static str,
    allowed: &'static [&'static str],
    required: &'static [&'static str],
}

const ROOT_CHILDREN: &[&str] = &["Name", "Description", "Type", "ConnectionInfo"];

const SCHEMA: &[Model] = &[
    Model { element: "DataSource", allowed: ROOT_CHILDREN, required: ROOT_CHILDREN },
    Model {
        element: "ConnectionInfo",
        allowed: &["SelectCommand", "UpdateCommand", "WsdlUrl", "Authentication"],
        required: &["SelectCommand", "UpdateCommand"],
    },
    Model {
        element: "SelectCommand",
        allowed: &[
            "ListId",
            "WebUrl",
            "ConnectionString",
            "ServiceUrl",
            "SoapAction",
            "OperationName",
            "Query",
        ],
        required: &[],
    },
    Model {
        element: "UpdateCommand",
        allowed: &["ServiceUrl", "SoapAction", "OperationName", "Submit", "FileName", "FolderName"],
        required: &[],
    },
    Model { element: "Authentication", allowed: &["SSO", "UseExplicit"], required: &[] },
    Model { element: "UseExplicit", allowed: &["UserId", "Password"], required: &[] },
];

pub(super) fn check(
    xml: &Xml<'_>,
    root: Element<'_>,
    kind: Option<&ConnectionType>,
) -> Vec<Fragment> {
    let mut found = Violations::default();
    if !xml.instructions().any(|instruction| names_content_type(&instruction)) {
        found.add(
            xml.source().take(0).span(),
            "udc.processing-instruction",
            "is missing or names another content type",
        );
    }
    if !root.attribute_is("MajorVersion", "2") || !root.attribute_is("MinorVersion", "0") {
        found.add(root.span(), "udc.version", "is not 2.0");
    }
    match kind {
        Some(kind) => check_used_elements(&mut found, xml, root, kind),
        None => found.add(
            root.child("Type").unwrap_or(root).span(),
            "udc.type",
            "is not one of the seven that are defined",
        ),
    }
    for element in xml.elements() {
        check_attributes(&mut found, element);
        check_children(&mut found, element);
    }
    found.into()
}

fn names_content_type(instruction: &str) -> bool {
    contains_ignore_case(instruction, "MicrosoftWindowsSharePointServices")
        && contains_ignore_case(instruction, CONTENT_TYPE)
}

fn check_children(found: &mut Violations, element: Element<'_>) {
    let Some(model) = SCHEMA.iter().find(|model| element.is(model.element)) else { return };
    if model.required.iter().any(|name| element.child(name).is_none()) {
        found.add(
            element.span(),
            "udc.schema",
            "An element lacks a child that the schema requires",
        );
    }
    if let Some(child) = unexpected_child(element, model.allowed, &[]) {
        found.add(child.span(), "udc.schema", "An element is unknown, misplaced or repeated");
    }
}

fn check_used_elements(
    found: &mut Violations,
    xml: &Xml<'_>,
    root: Element<'_>,
    kind: &ConnectionType,
) {
    for &name in kind.elements {
        // A database connection that only submits needs no query.
        if kind.is_database() && name == "Query" {
            continue;
        }
        let is_filled =
            |element: &Element<'_>| !["", EMPTY_ADDRESS].contains(&element.text().as_str());
        match xml.all(name).find(is_filled) {
            Some(element) => check_address(found, element, kind),
            None => found.add(
                root.child("ConnectionInfo").unwrap_or(root).span(),
                "udc.required-element",
                missing(name),
            ),
        }
    }
}

fn check_address(found: &mut Violations, element: Element<'_>, kind: &ConnectionType) {
    let value = element.text();
    if url::is_absolute(value.as_slice()) {
        return;
    }
    let is_address =
        element.name().to_ascii_lowercase().ends_with("url") || kind.name == "XmlQuery";
    if element.is("Submit") || kind.name == "Rest" {
        found.add(element.span(), "udc.url", "is not absolute");
    } else if is_address && !value.contains('/') {
        found.add(element.span(), "udc.url", "is neither absolute nor relative to the server");
    }
}

fn missing(name: &str) -> &'static str {
    match name {
        "ListId" => "a ListId",
        "WebUrl" => "a WebUrl",
        "FolderName" => "a FolderName",
        "ConnectionString" => "a ConnectionString",
        "WsdlUrl" => "a WsdlUrl",
        "ServiceUrl" => "a ServiceUrl",
        "SoapAction" => "a SoapAction",
        "Submit" => "a Submit URL",
        _ => "a Query",
    }
}

fn check_attributes(found: &mut Violations, element: Element<'_>) {
    let has = |name: &str, values: &[&str]| {
        element.attribute(name).is_some_and(|value| is_one_of(&value, values))
    };
    let is_boolean = |name: &str| {
        element.attribute(name).is_none_or(|value| value.is_empty() || is_one_of(&value, BOOLEANS))
    };
    let mut breaks = |constraint, problem| found.add(element.span(), constraint, problem);
    if element.is("ConnectionInfo") {
        if !has("Purpose", PURPOSES) {
            breaks("udc.purpose", "is not ReadOnly, WriteOnly or ReadWrite");
        }
        if element
            .attribute("AltDataSource")
            .is_some_and(|other| url::is_absolute(other.as_slice()))
        {
            breaks("udc.alt-data-source", "is an absolute URL");
        }
    }
    if (element.is("SSO") || element.is("UseExplicit")) && !has("CredentialType", CREDENTIAL_TYPES)
    {
        breaks("udc.credential-type", "is missing or not one of the six that are defined");
    }
    if element.is("SSO") && element.attribute("AppId").is_none() {
        breaks("udc.schema", "SSO has no AppId attribute");
    }
    let has_switches = element.is("FolderName") || element.is("ServiceUrl");
    if has_switches && !(is_boolean("AllowOverwrite") && is_boolean("UseFormsServiceProxy")) {
        breaks("udc.schema", "AllowOverwrite or UseFormsServiceProxy is not a Boolean");
    }
}

#[test]
fn infopaths_own_layout_breaks_nothing_and_a_relative_rest_address_does() {
    let violations = |address| {
        crate::testing::read(&super::Udcx, "a.udcx", connlint_fixtures::text::udcx(address, ""))
            .violations()
    };
    assert!(violations("https://h/").is_empty());
    assert_eq!(violations("relative"), ["udc.url"]);
}
