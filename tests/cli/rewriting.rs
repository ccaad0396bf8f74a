//! An exact span is where its value is written, through every layer and escape around it.

use std::sync::LazyLock;

use connlint_fixtures::{File, file, utf16};
use connlint_model::{Finding, MASK, Occurrence, Report};
use connlint_source::Layer;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::properties::{PLANTED, scan};

/// One exact span of a planted file.
struct Target {
    file: File,
    secret: String,
    is_password: bool,
    occurrence: Occurrence,
}

/// A member of an archive is a file of its own, and layers start from there. A token that is told
/// by its shape alone would be no token with another value, and names that repeat a secret would
/// no longer be masked.
fn is_rewritable(finding: &Finding) -> bool {
    let has_key =
        finding.accounts.iter().all(|account| account.user.is_some() || account.key.is_some());
    finding.is_secret && finding.location.file_depth == 0 && has_key && !finding.item.contains(MASK)
}

static TARGETS: LazyLock<Vec<Target>> = LazyLock::new(|| {
    let as_utf16 = |(name, bytes): &File| {
        Some(file(name, utf16(&format!("\u{FEFF}{}", str::from_utf8(bytes).ok()?))))
    };
    // Word keeps a second copy that is cut short, which would become a password of its own. A
    // model or a macro can only be written by its own program.
    let files = || PLANTED.iter().filter(|(name, _)| name != "merge.docx" && name != "model.pbix");
    let mut targets = Vec::new();
    for file in files().cloned().chain(files().filter_map(as_utf16)) {
        for finding in scan(file.clone()).findings.iter().filter(|finding| is_rewritable(finding)) {
            for occurrence in &finding.occurrences {
                let is_binary =
                    |layer: &Layer| matches!(layer, Layer::VbaProject | Layer::CompoundStream(_));
                if !occurrence.route.layers.iter().any(is_binary)
                    && matches!(occurrence.spans[..], [only] if only.is_exact())
                {
                    let secret = finding.secret().unwrap().expose().to_owned();
                    targets.push(Target {
                        file: file.clone(),
                        secret,
                        is_password: finding.rule.id == "plaintext-password",
                        occurrence: occurrence.clone(),
                    });
                }
            }
        }
    }
    targets
});

/// Each place that states a problem, with its secret if it has one; then each connection.
fn contents(report: &Report) -> Vec<(String, Option<String>)> {
    let mut all = Vec::new();
    for finding in report.findings.iter().filter(|finding| !finding.rule.id.starts_with("binding-"))
    {
        for occurrence in &finding.occurrences {
            let secret = finding.secret().map(|secret| secret.expose().to_owned());
            all.push((
                format!("{} {:?}", finding.rule.id, occurrence.route.location.inside),
                secret,
            ));
        }
    }
    for entry in &report.inventory {
        all.push((
            format!(
                "{:?}",
                [&entry.name, &entry.provider, &entry.server, &entry.database, &entry.user]
            ),
            None,
        ));
    }
    all.extend(report.skipped.iter().map(|skipped| (skipped.reason.to_string(), None)));
    all.sort();
    all
}

/// Whether the value could be written there.
fn rewrite_and_compare(target: &Target, value: &str) -> bool {
    let (name, bytes) = &target.file;
    let Occurrence { route, spans, .. } = &target.occurrence;
    let Ok(rewritten) = connlint_fix::rewrite(bytes, &route.layers, spans[0], value) else {
        return false;
    };
    let mut after = contents(&scan(file(name, rewritten)));
    let changed: Vec<_> =
        after.iter_mut().filter(|(_, secret)| secret.as_deref() == Some(value)).collect();
    assert!(!changed.is_empty(), "{name}: {value} did not take the place of {}", target.secret);
    changed.into_iter().for_each(|(_, secret)| *secret = Some(target.secret.clone()));
    after.sort();
    assert_eq!(
        after,
        contents(&scan(target.file.clone())),
        "{name}: {value} for {}",
        target.secret
    );
    true
}

#[test]
fn every_exact_span_takes_a_plain_value() {
    let refused: Vec<_> =
        TARGETS.iter().filter(|target| !rewrite_and_compare(target, "Nw8kPz3mRd5xLq2v")).collect();
    let refused: Vec<_> = refused.iter().map(|target| (&target.file.0, &target.secret)).collect();
    assert_eq!(refused, []);
    let deepest = TARGETS.iter().map(|target| target.occurrence.route.layers.len()).max();
    assert!(TARGETS.len() > 100 && deepest >= Some(4), "{} {deepest:?}", TARGETS.len());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, cases: 3000, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn rewriting_an_exact_span_changes_only_that_value(target: Index, middle in r#"[a-z"';&<>%=#()/\\+ äß€😀]{0,4}"#) {
        let target = target.get(&TARGETS);
        // The rules take a value with a space for words, not for a token, which is ASCII too.
        let middle = if target.is_password { middle } else { middle.replace(|c: char| !c.is_ascii_graphic(), "") };
        rewrite_and_compare(target, &format!("Nw8kPz3m{middle}Rd5xLq2v"));
    }
}
