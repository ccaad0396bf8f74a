//! The files that tell a package, a cube or an application where to connect once it is deployed.

use connlint_model::Format;

use super::description::Piece::{
    ConfiguredValue, ConnectionString, JobSql, Label, MaybeConnectionString, Name, Password,
    PropertyPath, Provider, Server, Url, User, Variable, WindowsAccount,
};
use super::description::{ItemLayout, XmlFormat, connection, item};

/// How Visual Studio keeps a value for each build configuration of a project.
pub(super) const PROJECT_SETTING: ItemLayout =
    item("ConfigurationSetting", "setting", &[("Name", Name), ("Value", Variable)]);

pub(crate) const PACKAGE_CONFIGURATION: XmlFormat = XmlFormat {
    roots: &["DTSConfiguration"],
    marks: &["<DTSConfiguration"],
    extensions: &["dtsconfig"],
    exclusive_extensions: &["dtsconfig"],
    items: &[item(
        "Configuration",
        "configuration",
        &[("@Path", PropertyPath), ("ConfiguredValue", ConfiguredValue)],
    )],
    ..XmlFormat::plain(Format::IntegrationServices)
};

/// Those with the package deployment model, and each user's own settings for any.
pub(crate) const PACKAGE_PROJECT: XmlFormat = XmlFormat {
    roots: &["DataTransformationsUserConfiguration"],
    marks: &["<DataTransformationsUserConfiguration", "<Project"],
    extensions: &["dtproj"],
    items: &[PROJECT_SETTING],
    ..XmlFormat::plain(Format::IntegrationServices)
};

pub(crate) const CUBE_PROJECT: XmlFormat = XmlFormat {
    roots: &["Project"],
    marks: &["<ConnectionMappings"],
    extensions: &["dwproj"],
    items: &[PROJECT_SETTING],
    ..XmlFormat::plain(Format::AnalysisServices)
};

pub(crate) const CUBE_SETTINGS: XmlFormat = XmlFormat {
    roots: &["ConfigurationSettings"],
    marks: &["schemas.microsoft.com/analysisservices"],
    extensions: &["configsettings"],
    items: &[
        connection(
            "DataSource",
            &[
                ("ID", Name),
                ("ManagedProvider", Provider),
                ("ConnectionString", ConnectionString),
                ("ImpersonationInfo", WindowsAccount),
            ],
        ),
        item("Database", "database", &[("DataSourceImpersonationInfo", WindowsAccount)]),
    ],
    ..XmlFormat::plain(Format::AnalysisServices)
};

pub(crate) const BIML: XmlFormat = XmlFormat {
    roots: &["Biml"],
    marks: &["schemas.varigence.com"],
    extensions: &["biml"],
    code_blocks: Some(["<#", "#>"]),
    items: &[
        connection(
            "*Connection",
            &[
                ("@Name", Name),
                ("@ConnectionString", ConnectionString),
                ("@ServerName", Server),
                ("@Server", Server),
                ("@SmtpServer", Server),
                ("@ServerUrl", Url),
                ("@FilePath", Server),
                ("@UserName", User),
                ("@Password", Password),
            ],
        ),
        item("Variable", "variable", &[("@Name", Name), (".", Variable)]),
        item("Parameter", "parameter", &[("@Name", Name), (".", Variable)]),
        item("DirectInput", "task", &[("../@Name", Label), (".", JobSql)]),
    ],
    ..XmlFormat::plain(Format::Biml)
};

/// An application's other settings are a general scanner's job.
pub(crate) const APPLICATION_CONFIGURATION: XmlFormat = XmlFormat {
    roots: &["configuration", "connectionStrings"],
    marks: &["<connectionStrings"],
    extensions: &["config"],
    needs: &["connectionString", "Data Source=", "Server=", "DSN="],
    items: &[
        item(
            "add",
            "connection",
            &[
                ("@name", Label),
                ("@key", Label),
                ("@providerName", Provider),
                ("@connectionString", ConnectionString),
                ("@value", MaybeConnectionString),
            ],
        ),
        item("setting", "setting", &[("@name", Label), ("value", MaybeConnectionString)]),
        item(
            "connectionString",
            "setting",
            &[("../@name", Label), ("@value", MaybeConnectionString)],
        ),
        item("sessionState", "setting", &[("@sqlConnectionString", MaybeConnectionString)]),
    ],
    ..XmlFormat::plain(Format::DotNet)
};

/// The data source controls of ASP.NET and of SharePoint Designer.
pub(crate) const WEB_PAGE: XmlFormat = XmlFormat {
    marks: &["<%@"],
    extensions: &["aspx", "ascx", "master"],
    needs: &["DataSource"],
    code_blocks: Some(["<%", "%>"]),
    is_html: true,
    items: &[connection(
        "*DataSource",
        &[
            ("@ID", Name),
            ("@ProviderName", Provider),
            ("@ConnectionString", ConnectionString),
            ("@DataFile", Server),
            ("@SelectUrl", Url),
            ("@AuthUserName", User),
            ("@AuthPassword", Password),
        ],
    )],
    ..XmlFormat::plain(Format::DotNet)
};

/// What Tableau adds to the string of every connection to one driver.
pub(crate) const TABLEAU_CUSTOMIZATION: XmlFormat = XmlFormat {
    roots: &["connection-customization"],
    marks: &["<connection-customization"],
    extensions: &["tdc"],
    items: &[item("customization", "customization", &[("@name", Label), ("@value", Variable)])],
    ..XmlFormat::plain(Format::Tableau)
};
