//! The MUSTs of MS-UDCX that a file can break. InfoPath itself varies the letter case of values.

use connlint_syntax::xml::{Document, Element};
use connlint_syntax::{contains_ignore_case, url};

use crate::facts::ItemBuilder;
use crate::markup::{BOOLEANS, is_one_of, unexpected_child};

const CONTENT_TYPE: &str = "0x010100B4CBD48E029A4AD8B62CB0E41868F2B0";
const CREDENTIAL_TYPES: &[&str] = &["", "Sql", "Ntlm", "Kerberos", "CD", "Basic", "Digest"];

/// Each element, the children that it may have, and how many of the first it must have.
const SCHEMA: [(&str, &[&str], usize); 6] = [
    ("DataSource", &["Name", "Description", "Type", "ConnectionInfo"], 4),
    ("ConnectionInfo", &["SelectCommand", "UpdateCommand", "WsdlUrl", "Authentication"], 2),
    (
        "SelectCommand",
        &[
            "ListId",
            "WebUrl",
            "ConnectionString",
            "ServiceUrl",
            "SoapAction",
            "OperationName",
            "Query",
        ],
        0,
    ),
    (
        "UpdateCommand",
        &["ServiceUrl", "SoapAction", "OperationName", "Submit", "FileName", "FolderName"],
        0,
    ),
    ("Authentication", &["SSO", "UseExplicit"], 0),
    ("UseExplicit", &["UserId", "Password"], 0),
];

pub(super) fn check(
    out: &mut ItemBuilder,
    document: &Document<'_>,
    root: Element<'_>,
    kind: Option<&(&str, &[&str])>,
) {
    let mut instructions =
        document.instructions.iter().map(|range| &document.source()[range.clone()]);
    if !instructions.any(|text| {
        contains_ignore_case(text, "MicrosoftWindowsSharePointServices")
            && contains_ignore_case(text, CONTENT_TYPE)
    }) {
        out.violation(0, "udc.processing-instruction", "is missing or names another content type");
    }
    if !root.attribute_is("MajorVersion", "2") || !root.attribute_is("MinorVersion", "0") {
        out.violation(root.at(), "udc.version", "is not 2.0");
    }
    match kind {
        Some(&(name, used)) => required_elements(out, document, root, name, used),
        None => out.violation(
            root.child("Type").unwrap_or(root).at(),
            "udc.type",
            "is not one of the seven that are defined",
        ),
    }
    for element in document.elements() {
        attributes(out, element);
        let Some(&(_, allowed, required)) = SCHEMA.iter().find(|(name, ..)| element.is(name))
        else {
            continue;
        };
        if allowed[..required].iter().any(|name| element.child(name).is_none()) {
            out.violation(
                element.at(),
                "udc.schema",
                "An element lacks a child that the schema requires",
            );
        }
        if let Some(child) = unexpected_child(element, allowed, &[]) {
            out.violation(child.at(), "udc.schema", "An element is unknown, misplaced or repeated");
        }
    }
}

fn required_elements(
    out: &mut ItemBuilder,
    document: &Document<'_>,
    root: Element<'_>,
    kind: &str,
    used: &[&str],
) {
    let at = root.child("ConnectionInfo").unwrap_or(root).at();
    // A database connection that only submits needs no query.
    for &name in used.iter().filter(|&&name| (kind, name) != ("Database", "Query")) {
        let mut values = document.all(name).map(|element| (element.at(), element.text()));
        let Some((at, value)) =
            values.find(|(_, text)| !text.is_empty() && text.as_str() != "http://")
        else {
            out.violation(at, "udc.required-element", missing(name));
            continue;
        };
        let is_absolute = url::parse(&value).is_some();
        if !is_absolute && (name == "Submit" || kind == "Rest") {
            out.violation(at, "udc.url", "is not absolute");
        } else if !is_absolute
            && !value.contains('/')
            && (name.ends_with("Url") || kind == "XmlQuery")
        {
            out.violation(at, "udc.url", "is neither absolute nor relative to the server");
        }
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

fn attributes(out: &mut ItemBuilder, element: Element<'_>) {
    let has = |name: &str, values: &[&str]| {
        element.attribute(name).is_some_and(|value| is_one_of(&value, values))
    };
    let is_boolean = |name: &str| {
        element.attribute(name).is_none_or(|value| value.is_empty() || is_one_of(&value, BOOLEANS))
    };
    let mut require = |holds: bool, constraint, problem| {
        if !holds {
            out.violation(element.at(), constraint, problem);
        }
    };
    if element.is("ConnectionInfo") {
        require(
            has("Purpose", &["ReadOnly", "WriteOnly", "ReadWrite"]),
            "udc.purpose",
            "is not ReadOnly, WriteOnly or ReadWrite",
        );
        require(
            element.attribute("AltDataSource").is_none_or(|other| url::parse(&other).is_none()),
            "udc.alt-data-source",
            "is an absolute URL",
        );
    } else if element.is("SSO") || element.is("UseExplicit") {
        require(
            has("CredentialType", CREDENTIAL_TYPES),
            "udc.credential-type",
            "is missing or not one of the six that are defined",
        );
        require(
            !element.is("SSO") || element.attribute("AppId").is_some(),
            "udc.schema",
            "SSO has no AppId attribute",
        );
    } else if element.is("FolderName") || element.is("ServiceUrl") {
        require(
            is_boolean("AllowOverwrite") && is_boolean("UseFormsServiceProxy"),
            "udc.schema",
            "AllowOverwrite or UseFormsServiceProxy is not a Boolean",
        );
    }
}
