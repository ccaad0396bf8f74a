//! Runs a rule's examples through the real readers.

use std::io::{Cursor, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use connlint_engine::{Encoding, Example, FileError, Mashup, Rule, TomlFile};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::Scanner;

const FORMULAS: &str = "section Section1;";
const PACKAGE_XML: &str =
    "<Package><Version>2.0</Version><MinVersion>2.0</MinVersion><Culture>en-US</Culture></Package>";
const PERMISSIONS: &str = "<PermissionList><CanEvaluateFuturePackages>false</CanEvaluateFuturePackages>\
                           <FirewallEnabled>true</FirewallEnabled></PermissionList>";
const METADATA: &str = "<LocalPackageMetadataFile/>";

impl Scanner {
    /// An error for each example that does not do what it says.
    pub fn check_examples(&self, rule: &Rule) -> Vec<FileError> {
        let file = TomlFile { name: &rule.file, text: &rule.text };
        let failures = rule
            .examples
            .iter()
            .filter_map(|example| Some((example, self.check(rule, example.get_ref()).err()?)));
        failures.map(|(example, problem)| file.error(example, problem)).collect()
    }

    fn check(&self, rule: &Rule, example: &Example) -> Result<(), String> {
        let mut files = vec![(example.file.clone(), bytes(example, example.mashup.as_ref())?)];
        if let Some(other) = &example.beside {
            files.push((format!("beside/{}", example.file), bytes(example, Some(other))?));
        }
        let (id, report) = (&rule.info.id, self.scan_bytes(files).report);
        match (
            example.fires,
            report.findings.iter().any(|finding| finding.rule.id == *id),
            report.skipped.first(),
        ) {
            (true, true, _) => Ok(()),
            (false, true, _) => Err(format!("{id} must not fire on this example, but does")),
            // An example that is not read would pass for the wrong reason.
            (.., Some(skipped)) => {
                Err(format!("this example of {id} cannot be read: {}", skipped.skip))
            }
            _ if report.summary.inspected == 0 => {
                Err(format!("this example of {id} is in no format that connlint reads"))
            }
            (true, false, _) => Err(format!("{id} must fire on this example, but does not")),
            (false, false, _) => Ok(()),
        }
    }
}

fn bytes(example: &Example, mashup: Option<&Mashup>) -> Result<Vec<u8>, String> {
    let text = match mashup {
        Some(mashup) => example.text.replace("{mashup}", &BASE64_STANDARD.encode(stream(mashup)?)),
        None => example.text.clone(),
    };
    Ok(match example.encoding {
        Encoding::Utf8 => text.into_bytes(),
        Encoding::Utf16 => "\u{FEFF}"
            .encode_utf16()
            .chain(text.encode_utf16())
            .flat_map(u16::to_le_bytes)
            .collect(),
    })
}

/// MS-QDEFF 2.2.
fn stream(mashup: &Mashup) -> Result<Vec<u8>, String> {
    let sized = |bytes: &[u8]| [&(bytes.len() as u32).to_le_bytes(), bytes].concat();
    let text =
        |given: &Option<String>, default| sized(given.as_deref().unwrap_or(default).as_bytes());
    let binding = mashup.binding.as_deref().unwrap_or("00").replace(char::is_whitespace, "");
    Ok([
        mashup.version.to_le_bytes().to_vec(),
        sized(&package(mashup).map_err(|error| error.to_string())?),
        text(&mashup.permissions, PERMISSIONS),
        sized(&[vec![0; 4], text(&mashup.metadata, METADATA), sized(&[])].concat()),
        sized(&hex::decode(binding).map_err(|_| "the example's binding is not hexadecimal")?),
    ]
    .concat())
}

fn package(mashup: &Mashup) -> zip::result::ZipResult<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, given, default) in [
        ("Config/Package.xml", &mashup.package_xml, PACKAGE_XML),
        ("Formulas/Section1.m", &mashup.formulas, FORMULAS),
    ] {
        writer.start_file(
            name,
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )?;
        writer.write_all(given.as_deref().unwrap_or(default).as_bytes())?;
    }
    Ok(writer.finish()?.into_inner())
}
