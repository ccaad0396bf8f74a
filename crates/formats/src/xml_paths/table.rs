//! Where each XML format keeps its connections. To add one, add an entry.

use connlint_model::Format;

use super::Piece::{
    Attributes, Author, ConnectionString, Definition, Integrated, JobSql, Name, Password,
    Properties, Provider, Server, Sql, Url, User, Variable, WindowsAccount,
};
use super::{Scope, XmlFormat};

const fn connection(
    element: &'static str,
    pieces: &'static [(&'static str, super::Piece)],
) -> Scope {
    Scope { element, noun: "connection", pieces }
}

const REPORT_SOURCE: &[(&str, super::Piece)] = &[
    ("@Name", Name),
    ("//Extension", Provider),
    ("//DataProvider", Provider),
    ("//ConnectString", ConnectionString),
    ("//UserName", User),
    ("//Password", Password),
    ("//IntegratedSecurity", Integrated),
    ("//CredentialRetrieval", Integrated),
    ("//WindowsCredentials", Integrated),
];

pub(super) const FORMATS: &[XmlFormat] = &[
    XmlFormat {
        format: Format::InfoPath,
        roots: &["xDocumentClass"],
        marks: &[""],
        extensions: &["xsf"],
        scopes: &[
            connection(
                "adoAdapter",
                &[("@name", Name), ("@connectionString", ConnectionString), ("@commandText", Sql)],
            ),
            connection(
                "webServiceAdapter",
                &[
                    ("@name", Name),
                    ("//operation/@serviceUrl", Url),
                    ("@serviceUrl", Url),
                    ("@wsdlUrl", Definition),
                ],
            ),
            connection("xmlFileAdapter", &[("@name", Name), ("@fileUrl", Url)]),
            connection("sharepointListAdapter", &[("@name", Name), ("@siteUrl", Url)]),
            connection("sharepointListAdapterRW", &[("@name", Name), ("@siteUrl", Url)]),
            connection("davAdapter", &[("@name", Name), ("//folderURL/@value", Url)]),
            connection("useHttpHandler", &[("@href", Url)]),
            Scope {
                element: "connectoid",
                noun: "link",
                pieces: &[
                    ("@name", Name),
                    ("@source", Definition),
                    ("@siteCollection", Definition),
                ],
            },
        ],
    },
    XmlFormat {
        format: Format::ReportingServices,
        roots: &["Report", "RptDataSource", "DataSourceDefinition", "SharedDataSet"],
        marks: &["/reporting/", "<RptDataSource", "<DataSourceDefinition", "<ConnectionProperties"],
        extensions: &["rdl", "rdlc", "rds", "rsds", "rsd"],
        scopes: &[
            connection("DataSource", REPORT_SOURCE),
            connection(
                "RptDataSource",
                &[
                    ("//Name", Name),
                    ("@Name", Name),
                    ("//Extension", Provider),
                    ("//ConnectString", ConnectionString),
                    ("//IntegratedSecurity", Integrated),
                    ("//UserName", User),
                    ("//Password", Password),
                ],
            ),
            connection("DataSourceDefinition", REPORT_SOURCE),
            Scope {
                element: "DataSet",
                noun: "dataset",
                pieces: &[("@Name", Name), ("//CommandText", Sql)],
            },
            Scope {
                element: "ReportParameter",
                noun: "parameter",
                pieces: &[("@Name", Name), ("//DefaultValue/Values/Value", Variable)],
            },
        ],
    },
    XmlFormat {
        format: Format::IntegrationServices,
        roots: &["Executable", "ConnectionManager", "Parameters", "Project"],
        marks: &["www.microsoft.com/SqlServer/Dts", "www.microsoft.com/SqlServer/SSIS"],
        extensions: &["dtsx", "conmgr"],
        scopes: &[
            connection(
                "ConnectionManager",
                &[
                    ("ObjectName", Name),
                    ("CreationName", Provider),
                    ("//*/ConnectionString", ConnectionString),
                    ("//*/ServerName", Server),
                    ("//*/ServerUserName", User),
                    ("//*/UserName", User),
                    ("//*/Password", Password),
                    ("//*/ServerPassword", Password),
                    ("//*/ProxyPassword", Password),
                ],
            ),
            Scope {
                element: "Variable",
                noun: "variable",
                pieces: &[("ObjectName", Name), ("VariableValue", Variable)],
            },
            Scope {
                element: "PackageParameter",
                noun: "parameter",
                pieces: &[("ObjectName", Name), ("ParameterValue", Variable)],
            },
            Scope {
                element: "Parameter",
                noun: "parameter",
                pieces: &[("@Name", Name), ("Properties/Value", Variable)],
            },
            Scope {
                element: "SqlTaskData",
                noun: "task",
                pieces: &[("@SqlStatementSource", JobSql)],
            },
            Scope {
                element: "component",
                noun: "component",
                pieces: &[("@name", Name), ("properties/SqlCommand", JobSql)],
            },
            Scope {
                element: "Executable",
                noun: "package",
                pieces: &[("ObjectName", Name), ("CreatorName", Author)],
            },
        ],
    },
    XmlFormat {
        format: Format::AnalysisServices,
        roots: &["DataSource", "Database", "Batch", "Create", "Alter"],
        marks: &["schemas.microsoft.com/analysisservices"],
        extensions: &["ds"],
        scopes: &[
            connection(
                "DataSource",
                &[
                    ("Name", Name),
                    ("ManagedProvider", Provider),
                    ("ConnectionString", ConnectionString),
                    ("ImpersonationInfo", WindowsAccount),
                ],
            ),
            Scope {
                element: "Partition",
                noun: "table",
                pieces: &[("Name", Name), ("//QueryDefinition", Sql)],
            },
        ],
    },
    XmlFormat {
        format: Format::Bdcm,
        roots: &["Model", "LobSystem"],
        marks: &["BusinessDataCatalog"],
        extensions: &["bdcm"],
        scopes: &[
            connection("LobSystemInstance", &[("@Name", Name), ("Properties", Properties)]),
            Scope {
                element: "LobSystem",
                noun: "system",
                pieces: &[("@Name", Name), ("Properties", Properties)],
            },
            Scope {
                element: "Method",
                noun: "method",
                pieces: &[("@Name", Name), ("Properties/RdbCommandText", JobSql)],
            },
        ],
    },
    XmlFormat {
        format: Format::Tableau,
        roots: &["workbook", "datasource"],
        marks: &[
            "tableausoftware.com",
            "<named-connection",
            "<connection class",
            "<connection authentication",
            "source-build=",
        ],
        extensions: &["tds", "twb"],
        scopes: &[
            connection(
                "connection",
                &[
                    ("../@caption", Name),
                    ("@class", Provider),
                    (".", Attributes),
                    ("@one-time-sql", Sql),
                ],
            ),
            Scope { element: "relation", noun: "relation", pieces: &[("@name", Name), (".", Sql)] },
        ],
    },
];
