//! The files that a rule carries to show what it does.

use serde::Deserialize;

/// A file that the rule must, or must not, fire on.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Example {
    /// The name that it is scanned under.
    pub file: String,
    /// Its content.
    pub text: String,
    /// Whether the rule must give a finding.
    pub fires: bool,
    /// How the text is saved.
    #[serde(default)]
    pub encoding: Encoding,
    /// Built, and put in the place of `{mashup}` in the text as base64.
    pub mashup: Option<Mashup>,
    /// The mashup of a second file that is scanned with the first.
    pub beside: Option<Mashup>,
}

/// How an example's text is saved.
#[derive(Clone, Copy, Default, Deserialize)]
pub enum Encoding {
    /// Without a byte-order mark.
    #[default]
    #[serde(rename = "utf-8", alias = "UTF-8")]
    Utf8,
    /// Little-endian, with a byte-order mark.
    #[serde(rename = "utf-16", alias = "UTF-16")]
    Utf16,
}

/// The fields of a DataMashup stream. One that is left out gets ordinary content.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mashup {
    /// Of the stream; only 0 is valid.
    #[serde(default)]
    pub version: u32,
    /// The section document.
    pub formulas: Option<String>,
    /// The text of `Config/Package.xml`.
    pub package_xml: Option<String>,
    /// The XML of the permission list.
    pub permissions: Option<String>,
    /// The XML of the metadata.
    pub metadata: Option<String>,
    /// In hexadecimal.
    pub binding: Option<String>,
}
