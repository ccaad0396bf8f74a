//! M's data-access functions, and what each of their arguments is (Power Query M function
//! reference, "Accessing data functions").

use connlint_model::{Dialect, Language};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parameter {
    Server,
    Database,
    Provider,
    /// As text or as a record.
    Connection(Dialect),
    Url,
    /// Of a file or a folder.
    Path,
    /// The first argument of a connector that we do not know. Unless it is a URL, it may be a key.
    Unknown,
    Headers,
    Options,
    Sql,
    /// M to be evaluated.
    Code,
    /// In another language.
    Script(Language),
    Other,
}

use Parameter::{
    Code, Connection, Database, Headers, Options, Other, Path, Provider, Script, Server, Sql,
    Unknown, Url,
};

/// `None` for a function that reaches no data source.
pub(super) fn signature(function: &str) -> Option<&'static [Parameter]> {
    Some(match function.split_once('.')? {
        (
            "Sql" | "MySQL" | "PostgreSQL" | "DB2" | "Informix" | "Sybase" | "AnalysisServices"
            | "AmazonRedshift" | "Vertica",
            "Database",
        ) => &[Server, Database, Options],
        ("Oracle" | "Teradata" | "SapHana" | "Impala" | "CommonDataService", "Database")
        | ("Sql" | "AnalysisServices", "Databases") => &[Server, Options],
        ("Snowflake", "Databases") | ("Databricks", "Catalogs" | "Contents") => {
            &[Server, Other, Options]
        }
        ("Odbc", "DataSource") => &[Connection(Dialect::Odbc), Options],
        ("Odbc", "Query") => &[Connection(Dialect::Odbc), Sql, Options],
        ("OleDb", "DataSource") => &[Connection(Dialect::OleDb), Options],
        ("OleDb", "Query") => &[Connection(Dialect::OleDb), Sql, Options],
        ("AdoDotNet", "DataSource") => &[Provider, Connection(Dialect::OleDb), Options],
        ("AdoDotNet", "Query") => &[Provider, Connection(Dialect::OleDb), Sql, Options],
        ("Web", "Contents" | "Headers" | "BrowserContents")
        | ("SharePoint", "Files" | "Contents" | "Tables")
        | ("Salesforce", "Data" | "Reports") => &[Url, Options],
        ("File" | "Folder", "Contents" | "Files") => &[Path, Options],
        ("Python", "Execute") => &[Script(Language::Python)],
        ("R", "Execute") => &[Script(Language::R)],
        ("OData", "Feed") => &[Url, Headers, Options],
        ("AzureStorage", "Blobs" | "Tables" | "BlobContents" | "DataLake" | "DataLakeContents") => {
            &[Server, Options]
        }
        ("Value", "NativeQuery") => &[Other, Sql, Options, Options],
        ("Expression", "Evaluate") => &[Code],
        // A connector reads its own package with these.
        ("Extension", _) => return None,
        // These only parse what another function has fetched.
        ("Access" | "Xml" | "Pdf" | "Html" | "Excel", _) => return None,
        (
            _,
            "Contents" | "Database" | "Databases" | "DataSource" | "Feed" | "Tables" | "Catalogs"
            | "Cubes" | "Dataflows" | "Domains",
        ) => &[Unknown],
        _ => return None,
    })
}

/// Whether the calls of this library function are worth reading.
pub(crate) fn is_reported(function: &str) -> bool {
    signature(function).is_some()
}

/// Whether the function's result is a table of the server's databases.
pub(super) fn lists_databases(function: &str) -> bool {
    function.ends_with(".Databases") || function.ends_with(".Catalogs")
}
