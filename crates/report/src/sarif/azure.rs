//! What Azure DevOps needs to tie a report to its pipeline, from the pipeline's own variables.

use serde_json::Value;
use serde_sarif::sarif::{PropertyBag, RunAutomationDetails, VersionControlDetails};

/// Looks up an environment variable.
pub type Environment<'a> = &'a dyn Fn(&str) -> Option<String>;

const PREFIX: &str = "azuredevops/pipeline/build";

pub(super) fn automation_details(variable: Environment<'_>) -> Option<RunAutomationDetails> {
    let definition = variable("SYSTEM_DEFINITIONID").or_else(|| variable("BUILD_DEFINITIONID"))?;
    let phase_id = variable("SYSTEM_PHASEID").or_else(|| variable("SYSTEM_JOBID"));
    let collection =
        variable("SYSTEM_COLLECTIONURI").or_else(|| variable("SYSTEM_TEAMFOUNDATIONCOLLECTIONURI"));
    let steps = [
        collection.as_deref().and_then(organisation),
        variable("SYSTEM_TEAMPROJECTID"),
        Some(definition.clone()),
        phase_id.clone(),
        variable("BUILD_SOURCEBRANCH"),
        variable("BUILD_BUILDID"),
    ];
    let properties = [
        ("buildDefinitionId", Some(definition)),
        ("buildDefinitionName", variable("BUILD_DEFINITIONNAME")),
        ("phaseId", phase_id),
        ("phaseName", variable("SYSTEM_PHASENAME").or_else(|| variable("SYSTEM_JOBNAME"))),
    ];
    let properties = properties
        .into_iter()
        .filter_map(|(name, value)| Some((format!("{PREFIX}/{name}"), Value::from(value?))));
    let id = steps.iter().flatten().fold(PREFIX.to_owned(), |id, step| id + "/" + step);
    Some(
        RunAutomationDetails::builder()
            .id(id)
            .properties(PropertyBag { tags: None, additional_properties: properties.collect() })
            .build(),
    )
}

/// From `https://dev.azure.com/name/` or `https://name.visualstudio.com/`.
fn organisation(collection: &str) -> Option<String> {
    let last = collection.trim_end_matches('/').rsplit('/').next()?;
    Some(last.trim_end_matches(".visualstudio.com").to_owned())
}

pub(super) fn provenance(variable: Environment<'_>) -> Option<VersionControlDetails> {
    let repository = variable("BUILD_REPOSITORY_URI")?;
    let (scheme, rest) = repository.split_once("://")?;
    // The address may carry a token in front of its host.
    let uri = format!("{scheme}://{}", rest.rsplit('@').next()?.replace(' ', "%20"));
    Some(VersionControlDetails {
        revision_id: variable("BUILD_SOURCEVERSION"),
        branch: variable("BUILD_SOURCEBRANCH"),
        ..VersionControlDetails::builder().repository_uri(uri).build()
    })
}
