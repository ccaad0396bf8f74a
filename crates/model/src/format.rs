//! The formats, as rules and the inventory name them.

use strum::{IntoStaticStr, VariantArray, VariantNames};

/// What kind of file or part a connection was found in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Format {
    /// An Office Data Connection file.
    Odc,
    /// InfoPath's Universal Data Connection file.
    Udcx,
    /// The connections of an Excel workbook.
    Workbook,
    /// M, loose or in a DataMashup.
    PowerQuery,
    /// The JSON parts of a .pbix or .pbit file.
    PowerBi,
    /// A tabular model in JSON, such as a .bim file.
    Tmsl,
    /// A tabular model in indented text.
    Tmdl,
    /// A Power BI data source file.
    Pbids,
    /// The manifest of an InfoPath form.
    #[strum(serialize = "infopath")]
    InfoPath,
    /// The data source of a Word document.
    MailMerge,
    /// An OLE DB data link.
    Udl,
    /// An ODBC file data source.
    Dsn,
    /// Excel's .iqy, .dqy and .oqy files.
    QueryFile,
    /// A report of SQL Server Reporting Services, or its shared data source.
    ReportingServices,
    /// A package of SQL Server Integration Services, or its connection manager.
    IntegrationServices,
    /// A multidimensional model's data source.
    AnalysisServices,
    /// A model of SharePoint's Business Connectivity Services.
    Bdcm,
    /// A Tableau workbook, data source or flow.
    Tableau,
    /// A module of macros, in a document or exported.
    Vba,
    /// An Access database.
    Access,
    /// The Business Intelligence Markup Language, from which packages are generated.
    Biml,
    /// The configuration of a .NET application, or an ASP.NET page.
    #[strum(serialize = "dotnet")]
    DotNet,
    /// A Visio drawing.
    Visio,
}
