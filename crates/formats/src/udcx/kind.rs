//! The types of connection that MS-UDCX defines (section 2.4).

use connlint_syntax::xml::Element;

use crate::markup::is_one_of;

/// InfoPath fills the addresses that a type does not use with this.
pub(super) const EMPTY_ADDRESS: &str = "http://";

pub(super) struct ConnectionType {
    pub name: &'static str,
    /// The elements that it uses. It ignores the others.
    pub elements: &'static [&'static str],
}

const TYPES: &[ConnectionType] = &[
    ConnectionType { name: "SharePointList", elements: &["ListId", "WebUrl"] },
    ConnectionType { name: "SharePointLibrary", elements: &["FolderName"] },
    ConnectionType { name: "Database", elements: &["ConnectionString", "Query"] },
    ConnectionType { name: "XmlQuery", elements: &["Query"] },
    ConnectionType { name: "WebService", elements: &["WsdlUrl", "ServiceUrl", "SoapAction"] },
    ConnectionType { name: "XmlSubmit", elements: &["Submit"] },
    ConnectionType { name: "Rest", elements: &["Query"] },
];

impl ConnectionType {
    /// The type that a `DataSource` declares, if it is one of the seven.
    pub fn of(root: Element<'_>) -> Option<&'static Self> {
        let declared = root.child("Type")?.attribute("Type")?;
        TYPES.iter().find(|kind| is_one_of(&declared, &[kind.name]))
    }

    pub fn is_database(&self) -> bool {
        self.name == "Database"
    }
}
