//! Runs a rule's examples through the real readers.

use std::io::{Cursor, Write};

use connlint_engine::{Encoding, Example, FileError, Mashup, Rule, TomlFile};
use connlint_source::base64;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::scanner::Scanner;

/// What an example's mashup has where it says nothing.
const FORMULAS: &str = "section Section1;";
const PACKAGE_XML: &str =
    "<Package><Version>2.0</Version><MinVersion>2.0</MinVersion><Culture>en-US</Culture></Package>";
const PERMISSIONS: &str = "<PermissionList><CanEvaluateFuturePackages>false</CanEvaluateFuturePackages>\
                           <FirewallEnabled>true</FirewallEnabled></PermissionList>";
const METADATA: &str = "<LocalPackageMetadataFile/>";
const METADATA_VERSION: u32 = 0;
const BINDING: &str = "00";

impl Scanner {
    /// An error for each example that does not do what it says.
    pub fn check_examples(&self, rule: &Rule) -> Vec<FileError> {
        let file = TomlFile { name: &rule.file, text: &rule.text };
        let mut failures = Vec::new();
        for example in &rule.examples {
            if let Err(problem) = self.check(&rule.info.id, &example.value) {
                failures.push(file.error(example, problem));
            }
        }
        failures
    }

    fn check(&self, id: &str, example: &Example) -> Result<(), String> {
        let mut files = vec![(example.file.clone(), bytes(example, example.mashup.as_ref())?)];
        if let Some(other) = &example.beside {
            files.push((format!("beside/{}", example.file), bytes(example, Some(other))?));
        }
        let report = self.scan_bytes(files).report;
        if report.findings.iter().any(|finding| finding.rule.id == id) {
            return if example.fires {
                Ok(())
            } else {
                Err(format!("{id} must not fire on this example, but does"))
            };
        }
        // An example that is not read would pass for the wrong reason.
        if let Some(skipped) = report.skipped.first() {
            return Err(format!("this example of {id} cannot be read: {}", skipped.reason));
        }
        if report.summary.inspected == 0 {
            return Err(format!("this example of {id} is in no format that connlint reads"));
        }
        if example.fires {
            Err(format!("{id} must fire on this example, but does not"))
        } else {
            Ok(())
        }
    }
}

fn bytes(example: &Example, mashup: Option<&Mashup>) -> Result<Vec<u8>, String> {
    let text = match mashup {
        Some(mashup) => example.text.replace("{mashup}", &base64::encode(&stream(mashup)?)),
        None => example.text.clone(),
    };
    Ok(match example.encoding {
        Encoding::Utf8 => text.into_bytes(),
        Encoding::Utf16 => {
            format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
    })
}

/// MS-QDEFF 2.2.
fn stream(mashup: &Mashup) -> Result<Vec<u8>, String> {
    let package = package(mashup).map_err(|error| error.to_string())?;
    let permissions = mashup.permissions.as_deref().unwrap_or(PERMISSIONS);
    let metadata_xml = mashup.metadata.as_deref().unwrap_or(METADATA);
    let metadata = [
        METADATA_VERSION.to_le_bytes().to_vec(),
        with_length(metadata_xml.as_bytes()),
        with_length(&[]),
    ]
    .concat();
    let binding = mashup.binding.as_deref().unwrap_or(BINDING).replace(char::is_whitespace, "");
    let binding = hex::decode(binding).map_err(|_| "the example's binding is not hexadecimal")?;
    let mut stream = mashup.version.to_le_bytes().to_vec();
    for field in [&package, permissions.as_bytes(), &metadata, &binding] {
        stream.extend(with_length(field));
    }
    Ok(stream)
}

fn with_length(field: &[u8]) -> Vec<u8> {
    [&(field.len() as u32).to_le_bytes(), field].concat()
}

fn package(mashup: &Mashup) -> zip::result::ZipResult<Vec<u8>> {
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer.start_file("Config/Package.xml", stored)?;
    writer.write_all(mashup.package_xml.as_deref().unwrap_or(PACKAGE_XML).as_bytes())?;
    writer.start_file("Formulas/Section1.m", stored)?;
    writer.write_all(mashup.formulas.as_deref().unwrap_or(FORMULAS).as_bytes())?;
    Ok(writer.finish()?.into_inner())
}
