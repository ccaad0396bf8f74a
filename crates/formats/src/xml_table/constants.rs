//! The values that a package or a report gives the names in its expressions.

use connlint_model::Constants;
use connlint_syntax::xml::{Element, Xml};

use super::path::{Found, select};

/// The default of each parameter that has one that is no expression.
pub(super) fn of_report(xml: &Xml<'_>) -> Constants {
    let mut constants = Constants::new();
    for parameter in xml.all("ReportParameter") {
        let default =
            first(parameter, "//DefaultValue/Values/Value").filter(|value| !value.starts_with('='));
        if let (Some(name), Some(default)) = (parameter.attribute("Name"), default) {
            constants.insert(format!("parameters!{}.value", name.to_lowercase()), default);
        }
    }
    constants
}

/// The value of each variable and parameter, unless it is encrypted or is itself computed.
pub(super) fn of_package(xml: &Xml<'_>) -> Constants {
    let mut constants = Constants::new();
    for (element, value) in [("Variable", "VariableValue"), ("PackageParameter", "ParameterValue")]
    {
        let is_plain = |found: &Element<'_>| {
            found.attribute("Expression").is_none() && found.attribute("Sensitive").is_none()
        };
        for found in xml.all(element).filter(is_plain) {
            let namespace = found.attribute("Namespace");
            let namespace = namespace.as_deref().unwrap_or("$Package");
            if let (Some(name), Some(value)) = (first(found, "ObjectName"), first(found, value)) {
                constants
                    .insert(format!("@[{namespace}::{}]", name.as_str()).to_lowercase(), value);
            }
        }
    }
    constants
}

fn first(from: Element<'_>, path: &str) -> Option<connlint_source::Text> {
    select(from, path).into_iter().map(Found::into_text).find(|text| !text.is_empty())
}
