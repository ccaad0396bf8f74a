//! The MUSTs of MS-ODCFF that a file can break. Letter case is not held against a value.

use connlint_model::Fragment;
use connlint_source::{charset, strip_prefix_ignore_case};
use connlint_syntax::xml::{Element, Xml};

use super::mashup;
use crate::markup::{BOOLEANS, is_language_tag, is_one_of, unexpected_child};
use crate::violations::Violations;

const TYPES: &[&str] = &["OLEDB", "ODBC", "DATAFEED"];
const COMMAND_TYPES: &[&str] = &["Table", "SQL", "Cube", "List", "Default", "TableCollection"];
const CREDENTIALS_METHODS: &[&str] = &["None", "Stored", "Integrated"];
const ISLAND_CHILDREN: &[&str] =
    &["SourceFile", "Connection", "PowerQueryConnection", "PowerQueryMashupData", "PowerQuery"];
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
/// The primary connection, and the one that a server may use instead.
const MOST_CONNECTIONS: usize = 2;

/// An XML island: how it must be wrapped and prefixed.
struct Island {
    constraint: &'static str,
    id: &'static str,
    prefix: &'static str,
}

const PROPERTIES: Island =
    Island { constraint: "odc.document-properties", id: "docprops", prefix: "o:" };
const DATA_CONNECTION: Island =
    Island { constraint: "odc.data-connection", id: "msodc", prefix: "odc:" };

pub(super) fn check(page: &Xml<'_>, bytes: &[u8], prog_id: Option<&str>) -> Vec<Fragment> {
    let mut found = Violations::default();
    let start = page.source().take(0).span();
    if !charset::is_utf8(bytes) {
        found.add(start, "odc.encoding", "is not encoded as UTF-8");
    }
    // Office's "connect to a new data source" stubs hold no connection by design.
    if prog_id.is_some_and(|id| strip_prefix_ignore_case(id, "ODC.New").is_some()) {
        return found.into();
    }
    match page.all("meta").find(|meta| meta.attribute_is("name", "SourceType")) {
        Some(meta) if meta.attribute("content").is_some_and(|kind| is_one_of(&kind, TYPES)) => {}
        Some(meta) => found.add(
            meta.span(),
            "odc.source-type",
            "has a SourceType other than OLEDB, ODBC and DATAFEED",
        ),
        None => found.add(start, "odc.source-type", "has no SourceType meta element"),
    }
    if let Some(properties) = page.first("DocumentProperties") {
        check_wrapping(&mut found, properties, PROPERTIES);
    }
    match page.first("OfficeDataConnection") {
        Some(root) => check_data_connection(&mut found, root),
        None => found.add(start, DATA_CONNECTION.constraint, "is missing"),
    }
    found.into()
}

fn check_wrapping(found: &mut Violations, element: Element<'_>, island: Island) {
    let is_wrapper = |xml: Element<'_>| {
        xml.is("xml") && xml.attribute_is("id", island.id) && xml.attributes().count() == 1
    };
    let problem = if !element.parent().is_some_and(is_wrapper) {
        "is not wrapped in an xml element whose only attribute is the required id"
    } else if !element.ancestors().any(|ancestor| ancestor.is("head")) {
        "is outside the head element"
    } else if strip_prefix_ignore_case(element.qualified_name(), island.prefix).is_none() {
        "does not use the required namespace prefix"
    } else {
        return;
    };
    found.add(element.span(), island.constraint, problem);
}

fn check_data_connection(found: &mut Violations, root: Element<'_>) {
    check_wrapping(found, root, DATA_CONNECTION);
    if root.end_tag().trim_end_matches('>').ends_with(char::is_whitespace) {
        found.add(
            root.span(),
            DATA_CONNECTION.constraint,
            "has a space before the > of its end tag",
        );
    }
    if let Some(child) = unexpected_child(root, ISLAND_CHILDREN, &["Connection"]) {
        found.add(
            child.span(),
            "odc.schema",
            "OfficeDataConnection has an unknown or repeated child",
        );
    }
    let connections: Vec<_> = root.children().filter(|child| child.is("Connection")).collect();
    if let Some(extra) = connections.get(MOST_CONNECTIONS) {
        found.add(extra.span(), "odc.schema", "There are more than two Connection elements");
    }
    let power_query = root.child("PowerQueryConnection");
    for element in connections.iter().copied().chain(power_query) {
        let mut connection = Connection { element, found };
        connection.check_type();
        connection.check_command();
        connection.check_parameters();
        connection.check_children();
    }
    let (element, problem) =
        match (power_query, root.children().find(mashup::is_holder), connections.get(1)) {
            (Some(element), None, _) => {
                (element, "PowerQueryConnection has no PowerQueryMashupData beside it")
            }
            (None, Some(element), _) => {
                (element, "PowerQueryMashupData has no PowerQueryConnection beside it")
            }
            (Some(_), Some(_), Some(&second)) => {
                (second, "PowerQueryConnection has two Connection elements beside it")
            }
            _ => return,
        };
    found.add(element.span(), "odc.power-query", problem);
}

/// The checks of one connection.
struct Connection<'a> {
    element: Element<'a>,
    found: &'a mut Violations,
}

impl Connection<'_> {
    fn is_of_type(&self, kind: &str) -> bool {
        self.element.attribute_is("Type", kind)
    }

    fn has(&self, child: &str) -> bool {
        self.element.child(child).is_some()
    }

    fn has_value_outside(&self, child: &str, values: &[&str]) -> bool {
        self.element.child_text(child).is_some_and(|text| !is_one_of(&text, values))
    }

    fn is_table_collection(&self) -> bool {
        self.has("CommandType") && !self.has_value_outside("CommandType", &["TableCollection"])
    }

    fn breaks(&mut self, constraint: &'static str, problem: &'static str) {
        self.found.add(self.element.span(), constraint, problem);
    }

    /// Points at the child, if there is one.
    fn child_breaks(&mut self, child: &str, constraint: &'static str, problem: &'static str) {
        self.found.add(
            self.element.child(child).unwrap_or(self.element).span(),
            constraint,
            problem,
        );
    }

    fn check_type(&mut self) {
        let has_command_type = self.has("CommandType");
        if self.element.is("PowerQueryConnection") {
            if !self.is_of_type("OLEDB") {
                self.breaks("odc.power-query", "PowerQueryConnection has a Type other than OLEDB");
            }
            if !has_command_type {
                self.breaks("odc.command-type", "is missing from PowerQueryConnection");
            }
        } else if self.is_of_type("OLEDB") {
            if !has_command_type && self.element.child_text("CommandText").is_some() {
                self.breaks(
                    "odc.command-type",
                    "is missing although an OLEDB connection has CommandText",
                );
            }
        } else if self.is_of_type("ODBC") {
            if has_command_type {
                self.child_breaks(
                    "CommandType",
                    "odc.command-type",
                    "is not allowed in an ODBC connection",
                );
            }
        } else if !self.is_of_type("DATAFEED") {
            self.breaks("odc.connection-type", "is not OLEDB, ODBC or DATAFEED");
        } else if !self.is_table_collection() {
            self.child_breaks(
                "CommandType",
                "odc.command-type",
                "is not TableCollection in a DATAFEED connection",
            );
        }
    }

    fn check_command(&mut self) {
        if self.has_value_outside("CommandType", COMMAND_TYPES) {
            self.child_breaks("CommandType", "odc.command-type", "has an unknown value");
        }
        if self.is_table_collection()
            && self.element.child_text("CommandText").is_some_and(|list| !is_table_list(&list))
        {
            self.child_breaks(
                "CommandText",
                "odc.table-collection",
                "is not a list of quoted names separated by commas",
            );
        }
    }

    fn check_parameters(&mut self) {
        if self.has("Parameter") && !self.is_of_type("ODBC") {
            self.child_breaks(
                "Parameter",
                "odc.parameter",
                "is only allowed in an ODBC connection",
            );
        }
        if !self.element.children().filter(|child| child.is("Parameter")).all(is_complete_parameter)
        {
            self.child_breaks("Parameter", "odc.parameter", "lacks a Name or an integer DataType");
        }
    }

    fn check_children(&mut self) {
        if self.has_value_outside("CredentialsMethod", CREDENTIALS_METHODS) {
            self.child_breaks(
                "CredentialsMethod",
                "odc.credentials-method",
                "is not None, Stored or Integrated",
            );
        }
        if self.element.child_text("Culture").is_some_and(|tag| !is_language_tag(&tag)) {
            self.child_breaks("Culture", "odc.culture", "is not a language tag");
        }
        if !self.has("ConnectionString") {
            self.breaks("odc.schema", "A connection has no ConnectionString");
        }
        if self.has_value_outside("AlwaysUseConnectionFile", BOOLEANS) {
            self.child_breaks(
                "AlwaysUseConnectionFile",
                "odc.schema",
                "AlwaysUseConnectionFile is not a Boolean",
            );
        }
        // Order changes nothing for a reader, so only the names and counts are checked.
        if unexpected_child(self.element, CONNECTION_CHILDREN, &["Parameter"]).is_some() {
            self.breaks("odc.schema", "A connection has an unknown or repeated child");
        }
    }
}

fn is_complete_parameter(parameter: Element<'_>) -> bool {
    let has_type = parameter.child_text("DataType").is_some_and(|kind| kind.parse::<i32>().is_ok());
    has_type && parameter.child("Name").is_some()
}

/// `"a","db"."dbo"."b"`: outside the quotes there are only commas and dots.
fn is_table_list(list: &str) -> bool {
    let outside: Vec<_> = list.trim().split('"').step_by(2).collect();
    let ["", between @ .., ""] = &outside[..] else { return false };
    // Two quotes with nothing between them are one quote in a name.
    let is_separator = |gap: &&str| gap.is_empty() || matches!(gap.trim(), "," | ".");
    list.matches('"').count().is_multiple_of(2) && between.iter().all(is_separator)
}

#[test]
fn a_table_list_has_only_commas_and_dots_outside_its_quotes() {
    assert!(is_table_list(r#""a", "db"."dbo"."b c", "3""5""#));
    assert!(!["a", r#""a" "b"x"#, r#""a";"b""#].into_iter().any(is_table_list));
}
