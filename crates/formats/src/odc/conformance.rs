//! The MUSTs of MS-ODCFF that a file can break. Letter case is not held against a value.

use connlint_syntax::encoding;
use connlint_syntax::xml::{Document, Element};

use crate::facts::ItemBuilder;
use crate::markup::{BOOLEANS, is_language_tag, is_one_of, unexpected_child};

const TYPES: &[&str] = &["OLEDB", "ODBC", "DATAFEED"];
const COMMAND_TYPES: &[&str] = &["Table", "SQL", "Cube", "List", "Default", "TableCollection"];
const CONNECTION_CHILDREN: &[&str] = &[
    "ConnectionString",
    "CommandType",
    "Parameter",
    "CommandText",
    "SSOApplicationID",
    "CredentialsMethod",
    "AlwaysUseConnectionFile",
    "Culture",
];

pub(super) fn check(
    out: &mut ItemBuilder,
    document: &Document<'_>,
    bytes: &[u8],
    prog_id: Option<&str>,
) {
    if !encoding::is_utf8(bytes) {
        out.violation(0, "odc.encoding", "is not encoded as UTF-8");
    }
    // Office's "connect to a new data source" stubs hold no connection by design.
    if prog_id.is_some_and(|id| id.to_ascii_lowercase().starts_with("odc.new")) {
        return;
    }
    match document.all("meta").find(|meta| meta.attribute_is("name", "SourceType")) {
        Some(meta) if meta.attribute("content").is_some_and(|kind| is_one_of(&kind, TYPES)) => {}
        Some(meta) => out.violation(
            meta.at(),
            "odc.source-type",
            "has a SourceType other than OLEDB, ODBC and DATAFEED",
        ),
        None => out.violation(0, "odc.source-type", "has no SourceType meta element"),
    }
    if let Some(properties) = document.all("DocumentProperties").next() {
        island(out, properties, "odc.document-properties", "docprops", "o:");
    }
    let Some(root) = document.all("OfficeDataConnection").next() else {
        return out.violation(0, "odc.data-connection", "is missing");
    };
    island(out, root, "odc.data-connection", "msodc", "odc:");
    if root.end_tag().trim_end_matches('>').ends_with(char::is_whitespace) {
        out.violation(root.at(), "odc.data-connection", "has a space before the > of its end tag");
    }
    let allowed =
        ["SourceFile", "Connection", "PowerQueryConnection", "PowerQueryMashupData", "PowerQuery"];
    if let Some(child) = unexpected_child(root, &allowed, &["Connection"]) {
        out.violation(
            child.at(),
            "odc.schema",
            "OfficeDataConnection has an unknown or repeated child",
        );
    }
    let connections: Vec<_> = root.children().filter(|child| child.is("Connection")).collect();
    if let Some(third) = connections.get(2) {
        out.violation(third.at(), "odc.schema", "There are more than two Connection elements");
    }
    let power_query = root.child("PowerQueryConnection");
    connections.iter().copied().chain(power_query).for_each(|element| connection(out, element));
    let problem =
        match (power_query, root.child("PowerQueryMashupData").or(root.child("PowerQuery"))) {
            (Some(element), None) => {
                Some((element, "PowerQueryConnection has no PowerQueryMashupData beside it"))
            }
            (None, Some(element)) => {
                Some((element, "PowerQueryMashupData has no PowerQueryConnection beside it"))
            }
            (Some(_), Some(_)) => connections.get(1).map(|&second| {
                (second, "PowerQueryConnection has two Connection elements beside it")
            }),
            (None, None) => None,
        };
    problem
        .into_iter()
        .for_each(|(element, problem)| out.violation(element.at(), "odc.power-query", problem));
}

fn island(
    out: &mut ItemBuilder,
    element: Element<'_>,
    constraint: &'static str,
    id: &str,
    prefix: &str,
) {
    let wrapper = element
        .parent()
        .filter(|xml| xml.is("xml") && xml.attribute_is("id", id) && xml.attributes().count() == 1);
    let problem = if wrapper.is_none() {
        "is not wrapped in an xml element whose only attribute is the required id"
    } else if !element.ancestors().any(|ancestor| ancestor.is("head")) {
        "is outside the head element"
    } else if !element.qualified_name().to_ascii_lowercase().starts_with(prefix) {
        "does not use the required namespace prefix"
    } else {
        return;
    };
    out.violation(element.at(), constraint, problem);
}

fn connection(out: &mut ItemBuilder, element: Element<'_>) {
    let is = |kind: &str| element.attribute_is("Type", kind);
    let mut require = |holds: bool, name: &str, constraint, problem| {
        if !holds {
            out.violation(element.child(name).unwrap_or(element).at(), constraint, problem);
        }
    };
    let value_in = |name: &str, values: &[&str]| {
        element.child_text(name).is_none_or(|text| is_one_of(&text, values))
    };
    let (has_type, command) =
        (element.child("CommandType").is_some(), element.child_text("CommandText"));
    let is_collection = has_type && value_in("CommandType", &["TableCollection"]);

    if element.is("PowerQueryConnection") {
        require(
            is("OLEDB"),
            "",
            "odc.power-query",
            "PowerQueryConnection has a Type other than OLEDB",
        );
        require(has_type, "", "odc.command-type", "is missing from PowerQueryConnection");
    } else {
        require(
            TYPES.iter().any(|kind| is(kind)),
            "",
            "odc.connection-type",
            "is not OLEDB, ODBC or DATAFEED",
        );
        require(
            !is("OLEDB") || command.is_none() || has_type,
            "",
            "odc.command-type",
            "is missing although an OLEDB connection has CommandText",
        );
        require(
            !is("ODBC") || !has_type,
            "CommandType",
            "odc.command-type",
            "is not allowed in an ODBC connection",
        );
        require(
            !is("DATAFEED") || is_collection,
            "CommandType",
            "odc.command-type",
            "is not TableCollection in a DATAFEED connection",
        );
    }
    require(
        value_in("CommandType", COMMAND_TYPES),
        "CommandType",
        "odc.command-type",
        "has an unknown value",
    );
    require(
        !is_collection || command.is_none_or(|list| is_table_list(&list)),
        "CommandText",
        "odc.table-collection",
        "is not a list of quoted names separated by commas",
    );
    let parameters = || element.children().filter(|child| child.is("Parameter"));
    require(
        is("ODBC") || parameters().next().is_none(),
        "Parameter",
        "odc.parameter",
        "is only allowed in an ODBC connection",
    );
    let is_complete = |parameter: Element<'_>| {
        parameter.child("Name").is_some()
            && parameter.child_text("DataType").is_some_and(|kind| kind.parse::<i32>().is_ok())
    };
    require(
        parameters().all(is_complete),
        "Parameter",
        "odc.parameter",
        "lacks a Name or an integer DataType",
    );
    require(
        value_in("CredentialsMethod", &["None", "Stored", "Integrated"]),
        "CredentialsMethod",
        "odc.credentials-method",
        "is not None, Stored or Integrated",
    );
    require(
        element.child_text("Culture").is_none_or(|tag| is_language_tag(&tag)),
        "Culture",
        "odc.culture",
        "is not a language tag",
    );
    require(
        element.child("ConnectionString").is_some(),
        "",
        "odc.schema",
        "A connection has no ConnectionString",
    );
    require(
        value_in("AlwaysUseConnectionFile", BOOLEANS),
        "AlwaysUseConnectionFile",
        "odc.schema",
        "AlwaysUseConnectionFile is not a Boolean",
    );
    // Order changes nothing for a reader, so only the names and counts are checked.
    require(
        unexpected_child(element, CONNECTION_CHILDREN, &["Parameter"]).is_none(),
        "",
        "odc.schema",
        "A connection has an unknown or repeated child",
    );
}

/// `"a","db"."dbo"."b"`: outside the quotes there are only commas and dots.
fn is_table_list(list: &str) -> bool {
    let outside: Vec<_> = list.split('"').step_by(2).map(str::trim).collect();
    match &outside[..] {
        ["", between @ .., ""] => {
            list.matches('"').count().is_multiple_of(2)
                && between.iter().all(|gap| matches!(*gap, "," | "."))
        }
        _ => false,
    }
}
