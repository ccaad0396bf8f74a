//! The menus that lead to an item, as the English editions of the programs name them.

use connlint_model::{Format, Location};
use strum::{IntoStaticStr, VariantArray, VariantNames};

/// What decides which steps a finding gets.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub format: Format,
    pub location: &'a Location,
    /// The first word of the finding's item.
    pub noun: &'a str,
    /// Whether no program shows it any more.
    pub is_deleted: bool,
}

/// The programs that keep queries and data models in their documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(super) enum Program {
    Excel,
    PowerBiDesktop,
}

/// How the names of each program's own parts start, in lower case.
const PARTS: [(Program, &[&str]); 2] = [
    (Program::Excel, &["xl/", "customxml/", "workbook"]),
    (Program::PowerBiDesktop, &["datamashup", "datamodel", "unappliedchanges", "connections"]),
];

impl Program {
    /// Whose document the location lies in. `None` for a file that is not made of parts.
    pub fn of(location: &Location) -> Option<Self> {
        let part = location.inside.get(location.file_depth)?.trim_start_matches('/').to_lowercase();
        let has_part = |starts: &[&str]| starts.iter().any(|start| part.starts_with(start));
        PARTS.iter().find(|(_, starts)| has_part(starts)).map(|(program, _)| *program)
    }
}

const TEXT_EDITOR: &str = "Open the file in a text editor.";

/// One sentence that opens the item for editing.
pub(super) fn way_to(site: Site<'_>) -> &'static str {
    match site.format {
        Format::PowerQuery | Format::PowerBi => way_to_query(site),
        Format::Workbook if site.noun == "cell" => "In Excel, go to the cell.",
        Format::Workbook => {
            "In Excel, choose Data > Queries & Connections > Connections, right-click the \
             connection, then Properties > Definition."
        }
        Format::Access if site.noun == "query" => {
            "In Access, open the query in Design View. Its connection is ODBC Connect Str, in the \
             Property Sheet."
        }
        Format::Access => "In Access, choose External Data > Linked Table Manager.",
        Format::Vba => "In the Visual Basic Editor (Alt+F11), open the module.",
        Format::InfoPath => {
            "In InfoPath Designer, choose Manage Data Connections, and select the connection."
        }
        Format::MailMerge => "In Word, choose Mailings > Select Recipients > Use an Existing List.",
        Format::Udl => "Double-click the file, and open the Connection tab.",
        Format::ReportingServices => {
            "In Visual Studio or Report Builder, open the item's properties from the Report Data pane."
        }
        Format::IntegrationServices => {
            "In Visual Studio, open the package, and double-click the connection manager or task."
        }
        Format::AnalysisServices => {
            "In Visual Studio's Solution Explorer, double-click the item under Data Sources."
        }
        Format::Tableau => "In Tableau, open the data source and choose Edit Connection.",
        Format::Visio => "In Visio, choose Data > Refresh All > Refresh Data > Configure.",
        Format::Odc
        | Format::Udcx
        | Format::Tmsl
        | Format::Tmdl
        | Format::Pbids
        | Format::Dsn
        | Format::QueryFile
        | Format::Bdcm
        | Format::Biml
        | Format::DotNet => TEXT_EDITOR,
    }
}

fn way_to_query(site: Site<'_>) -> &'static str {
    match Program::of(site.location) {
        Some(Program::Excel) if site.noun == "connection" => {
            "In Excel, choose Power Pivot > Manage > Existing Connections, and edit the connection."
        }
        Some(Program::Excel) => {
            "In Excel, choose Data > Get Data > Launch Power Query Editor, select the query, then \
             Home > Advanced Editor."
        }
        Some(Program::PowerBiDesktop) => {
            "In Power BI Desktop, choose Home > Transform data, select the query, then Home > \
             Advanced Editor."
        }
        None => TEXT_EDITOR,
    }
}

#[test]
fn a_program_is_told_by_the_parts_of_the_innermost_file() {
    let archive = Location::new("a.zip".into());
    let of = |file, part| Program::of(&archive.member(file).part(part));
    assert_eq!(of("a", "customXml/item1.xml"), Some(Program::Excel));
    assert_eq!(of("xl/a", "/DataModelSchema"), Some(Program::PowerBiDesktop));
    assert_eq!(Program::of(&archive.member("xl/a.pq")), None);
}
