//! Where the XML formats of InfoPath, SQL Server and Tableau keep their connections.
//! A new one is an entry here and a line in the
//! registry.

use connlint_model::Format;

use super::constants;
use super::deployment::PROJECT_SETTING;
use super::description::Piece::{
    Argument, Attributes, Author, Choice, ConnectionString, DataType, Definition, Expression,
    Integrated, JobSql, Label, Link, Name, Password, Process, Properties, Provider, Query, Script,
    Server, Sql, Url, User, Variable, WindowsAccount,
};
use super::description::{Paths, XmlFormat, connection, item};

pub(crate) const INFOPATH: XmlFormat = XmlFormat {
    roots: &["xDocumentClass"],
    marks: &["xDocumentClass"],
    extensions: &["xsf"],
    items: &[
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
        item(
            "connectoid",
            "link",
            &[("@name", Name), ("@source", Definition), ("@siteCollection", Definition)],
        ),
    ],
    ..XmlFormat::plain(Format::InfoPath)
};

const REPORT_SOURCE: Paths = &[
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

pub(crate) const REPORTING_SERVICES: XmlFormat = XmlFormat {
    roots: &["Report", "RptDataSource", "DataSourceDefinition", "DataSources", "SharedDataSet"],
    marks: &["/reporting/", "<RptDataSource", "<DataSourceDefinition", "<ConnectionProperties"],
    extensions: &["rdl", "rdlc", "rds", "rsds", "rsd"],
    exclusive_extensions: &["rdlc", "rsds"],
    items: &[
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
        item("DataSet", "dataset", &[("@Name", Name), ("//CommandText", Query)]),
        item("QueryParameter", "query parameter", &[("@Name", Label), ("Value", Argument)]),
        item("Code", "code", &[(".", Script)]),
        item("Image", "image", &[("@Name", Label), ("Value", Link)]),
        item("Hyperlink", "link", &[(".", Link)]),
        item(
            "ReportParameter",
            "parameter",
            &[
                ("@Name", Name),
                ("DataType", DataType),
                ("//DefaultValue/Values/Value", Variable),
                ("//ParameterValue/Value", Choice),
            ],
        ),
    ],
    has_basic_expressions: true,
    constants: constants::of_report,
    ..XmlFormat::plain(Format::ReportingServices)
};

pub(crate) const INTEGRATION_SERVICES: XmlFormat = XmlFormat {
    roots: &["Executable", "ConnectionManager", "Parameters", "Project"],
    marks: &["www.microsoft.com/SqlServer/Dts", "www.microsoft.com/SqlServer/SSIS"],
    extensions: &["dtsx", "conmgr", "dtproj"],
    exclusive_extensions: &["dtsx", "conmgr"],
    items: &[
        connection(
            "ConnectionManager",
            &[
                ("ObjectName", Name),
                ("CreationName", Provider),
                ("//*/ConnectionString", ConnectionString),
                ("//*/ServerName", Server),
                ("//*/ServerName/@Value", Server),
                ("//*/ServerUserName", User),
                ("//*/UserName", User),
                ("//*/Password", Password),
                ("//*/ServerPassword", Password),
                ("//*/ProxyPassword", Password),
                ("PropertyExpression", Expression),
            ],
        ),
        item(
            "Variable",
            "variable",
            &[
                ("ObjectName", Name),
                ("VariableValue/@DataType", DataType),
                ("VariableValue", Variable),
                ("Expression", Expression),
            ],
        ),
        item(
            "PackageParameter",
            "parameter",
            &[
                ("ObjectName", Name),
                ("ParameterValue/@DataType", DataType),
                ("ParameterValue", Variable),
            ],
        ),
        item(
            "Parameter",
            "parameter",
            &[("@Name", Name), ("Properties/DataType", DataType), ("Properties/Value", Variable)],
        ),
        item("SqlTaskData", "task", &[("@SqlStatementSource", JobSql)]),
        item("component", "component", &[("@name", Name), ("properties/SqlCommand", JobSql)]),
        item("Executable", "package", &[("ObjectName", Name), ("CreatorName", Author)]),
        item("PropertyExpression", "expression", &[("../ObjectName", Label), (".", Expression)]),
        item("ExecuteProcessData", "process task", &[("../../ObjectName", Label), (".", Process)]),
        item("ProjectItem", "script task", &[("../../../ObjectName", Label), (".", Script)]),
        item("arrayElement", "script component", &[("../../../../@name", Label), (".", Script)]),
        PROJECT_SETTING,
    ],
    // Each manager's data is in a second element of the same name, and its expressions are its own.
    is_wrapper: |element| {
        (element.is("ConnectionManager") && element.is_child_of("ObjectData"))
            || (element.is("PropertyExpression") && element.is_child_of("ConnectionManager"))
    },
    constants: constants::of_package,
    ..XmlFormat::plain(Format::IntegrationServices)
};

const FILE_PASSWORD: Paths = &[("Password", Password)];

pub(crate) const ANALYSIS_SERVICES: XmlFormat = XmlFormat {
    roots: &[
        "DataSource",
        "Database",
        "Batch",
        "Create",
        "CreateOrReplace",
        "Alter",
        "Process",
        "Synchronize",
        "Backup",
        "Restore",
        "Attach",
        "Detach",
        "Execute",
        "Envelope",
    ],
    marks: &["schemas.microsoft.com/analysisservices"],
    extensions: &["ds", "xmla"],
    items: &[
        connection(
            "DataSource",
            &[
                ("Name", Name),
                ("ManagedProvider", Provider),
                ("ConnectionString", ConnectionString),
                ("ImpersonationInfo", WindowsAccount),
            ],
        ),
        item("Partition", "table", &[("Name", Name), ("//QueryDefinition", Sql)]),
        // The server to synchronise from, a remote partition's, and a tabular model's data source.
        connection("Source", &[("ConnectionString", ConnectionString)]),
        connection("Location", &[("ConnectionString", ConnectionString)]),
        connection(
            "row",
            &[("Name", Name), ("ConnectionString", ConnectionString), ("Password", Password)],
        ),
        item("Backup", "command", FILE_PASSWORD),
        item("Restore", "command", FILE_PASSWORD),
        item("Attach", "command", FILE_PASSWORD),
        item("Detach", "command", FILE_PASSWORD),
    ],
    ..XmlFormat::plain(Format::AnalysisServices)
};

pub(crate) const BDCM: XmlFormat = XmlFormat {
    roots: &["Model", "LobSystem"],
    marks: &["BusinessDataCatalog"],
    extensions: &["bdcm"],
    exclusive_extensions: &["bdcm"],
    items: &[
        connection("LobSystemInstance", &[("@Name", Name), ("Properties", Properties)]),
        item("LobSystem", "system", &[("@Name", Name), ("Properties", Properties)]),
        item("Method", "method", &[("@Name", Name), ("Properties/RdbCommandText", JobSql)]),
    ],
    ..XmlFormat::plain(Format::Bdcm)
};

pub(crate) const TABLEAU: XmlFormat = XmlFormat {
    roots: &["workbook", "datasource"],
    marks: &[
        "tableausoftware.com",
        "<named-connection",
        "<connection class",
        "<connection authentication",
        "source-build=",
    ],
    extensions: &["tds", "twb"],
    items: &[
        connection(
            "connection",
            &[
                ("../@caption", Name),
                ("@class", Provider),
                (".", Attributes),
                ("@one-time-sql", Sql),
            ],
        ),
        item("relation", "relation", &[("@name", Name), (".", Sql)]),
    ],
    // A federated connection only holds the real ones.
    is_wrapper: |element| element.attribute_is("class", "federated"),
    ..XmlFormat::plain(Format::Tableau)
};
