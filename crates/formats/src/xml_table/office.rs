//! Office's formats in which a connection is only a few elements.

use connlint_model::Format;

use super::description::Piece::{
    ConnectionString, Definition, JoinedConnectionString, Label, Sql, Url,
};
use super::description::{XmlFormat, connection, item};

/// The parts of a .vsdx package, and a whole .vdx drawing.
pub(crate) const VISIO: XmlFormat = XmlFormat {
    roots: &["DataConnections", "DataRecordSets", "VisioDocument"],
    marks: &["schemas.microsoft.com/office/visio", "schemas.microsoft.com/visio"],
    extensions: &["vdx"],
    needs: &["<DataConnection", "<DataRecordSet"],
    items: &[
        connection(
            "DataConnection",
            &[
                ("@ID", Label),
                ("@FriendlyName", Label),
                ("@ConnectionString", ConnectionString),
                ("@Command", Sql),
                ("@FileName", Definition),
            ],
        ),
        item("DataRecordSet", "record set", &[("@Name", Label), ("@Command", Sql)]),
    ],
    ..XmlFormat::plain(Format::Visio)
};

/// XML Spreadsheet 2003.
pub(crate) const XML_SPREADSHEET: XmlFormat = XmlFormat {
    roots: &["Workbook"],
    marks: &["urn:schemas-microsoft-com:office:spreadsheet"],
    needs: &["QuerySource"],
    items: &[connection(
        "QuerySource",
        &[
            ("../Name", Label),
            (".", JoinedConnectionString),
            ("CommandText", Sql),
            ("URLString/@HRef", Url),
        ],
    )],
    ..XmlFormat::plain(Format::Workbook)
};
