//! Seeded properties. They call the scanner in this process, which is quick enough for thousands
//! of cases.

use std::sync::LazyLock;

use connlint_fixtures::archive::{cabinet, gzip, stored_cabinet, stored_zip, tar, zip};
use connlint_fixtures::{File, MARK, file, planted};
use connlint_model::{Finding, Report, Severity};
use connlint_report::text::Verbosity;
use connlint_scan::{Options, Scanner};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::sandbox::REPOSITORY;

/// One planted connection is named after its password. Once that is damaged the name is only a
/// name, so it loses its mark here.
pub static PLANTED: LazyLock<Vec<File>> = LazyLock::new(|| {
    let unmarked = |(name, bytes): File| {
        (
            name,
            str::from_utf8(&bytes)
                .map(|text| text.replace("Tq7vNamed1", "Named1").into())
                .unwrap_or(bytes),
        )
    };
    planted::all().into_iter().map(|planted| unmarked(planted.file)).collect()
});

pub fn scan(file: File) -> Report {
    static SCANNER: LazyLock<Scanner> = LazyLock::new(|| {
        let options = Options {
            rules: vec![format!("{REPOSITORY}/rules").into()],
            min_severity: Some(Severity::Info),
            inventory: true,
            ..Options::default()
        };
        Scanner::new(Vec::new(), &options, &[]).unwrap()
    });
    SCANNER.scan_bytes(vec![file]).report
}

/// Without what depends on how the file is stored.
fn essence(report: &Report) -> Vec<String> {
    let kept = report.findings.iter().filter(|finding| finding.rule.id != "odc-encoding");
    let findings = kept.map(|finding| {
        format!(
            "{} {} {} {:?}",
            finding.rule.id, finding.item, finding.message, finding.location.position
        )
    });
    findings.chain(report.skipped.iter().map(|skipped| skipped.reason.to_string())).collect()
}

fn assert_safe(name: &str, bytes: Vec<u8>) {
    let report = scan(file(name, bytes));
    let mut output = Vec::new();
    connlint_report::text::findings(&report, Verbosity::Verbose, &mut output).unwrap();
    connlint_report::json::inventory(&report, &mut output).unwrap();
    let output = String::from_utf8(output).unwrap();
    let is_bad = |line: &&str| line.contains(MARK) || line.contains("connlint failed");
    assert_eq!(output.lines().find(is_bad), None, "{name}");
}

#[test]
fn no_prefix_of_a_fixture_panics_or_leaks() {
    for (name, bytes) in PLANTED.iter() {
        (0..bytes.len())
            .step_by(1 + bytes.len() / 2500)
            .for_each(|end| assert_safe(name, bytes[..end].to_vec()));
    }
}

/// One piece of a text, written in one of the ways that M has. It may add a query or a step.
fn piece(text: &str, index: usize, style: u8, queries: &mut String, steps: &mut String) -> String {
    let (target, definition, reference) = match style {
        0 => return format!("\"{text}\""),
        1 => return format!("Text.Combine({{\"\", \"{text}\"}})"),
        2 => (steps, format!("s{index} = \"{text}\", "), format!("s{index}")),
        3 => (
            steps,
            format!("#\"r {index}\" = [a = \"x\", b c = \"{text}\"], "),
            format!("#\"r {index}\"[b c]"),
        ),
        4 => (
            queries,
            format!("shared P{index} = \"{text}\" meta [IsParameterQuery=true];\n"),
            format!("P{index}"),
        ),
        _ => (
            queries,
            format!("shared Q{index} = let Source = \"{text}\" in Source;\n"),
            format!("Q{index}"),
        ),
    };
    target.push_str(&definition);
    reference
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, cases: 1000, ..Default::default() })]

    #[test]
    fn however_a_secret_is_split_the_finding_is_the_same(cuts in prop::collection::vec((any::<Index>(), 0..6_u8), 0..7), last in 0..6_u8, is_url: bool) {
        let (function, whole, rule, account) = match is_url {
            true => ("Web.Contents", "https://api.example/v1?a=1&api_key=Tq7vB2xk9&b=2", "embedded-token", "(api_key) on api.example"),
            false => ("Odbc.DataSource", "Server=db7;UID=rep_ro;PWD=Tq7vB2xk9;Database=Sales", "plaintext-password", "rep_ro on db7"),
        };
        let mut cuts: Vec<_> = cuts.iter().map(|(at, style)| (at.index(whole.len()), *style)).chain([(whole.len(), last)]).collect();
        cuts.sort_unstable();
        let (mut queries, mut steps, mut start) = (String::new(), String::new(), 0);
        let pieces: Vec<_> = cuts.iter().enumerate().map(|(index, &(end, style))| {
            piece(&whole[std::mem::replace(&mut start, end)..end], index, style, &mut queries, &mut steps)
        }).collect();
        let text = format!("section S;\n{queries}shared Sales = let {steps}Source = {function}({}) in Source;", pieces.join(" & "));
        let report = scan(file("a.pq", &text));
        let found: Vec<&Finding> = report.findings.iter().filter(|finding| finding.rule.severity > Severity::Info).collect();
        prop_assert_eq!(found.len(), 1, "{}", text);
        prop_assert_eq!((&*found[0].rule.id, found[0].accounts[0].to_string()), (rule, account.to_owned()));
        prop_assert_eq!(found[0].secret().unwrap().expose(), "Tq7vB2xk9");
        let at = found[0].location.position.unwrap();
        prop_assert!(text.lines().nth(at.line as usize - 1).unwrap()[at.column as usize - 1..].starts_with('T'), "{}", text);
    }

    #[test]
    fn a_text_file_gives_the_same_findings_in_any_encoding_and_line_end(index: Index, encoding in 0..4, marked: bool, line_end in "\n|\r\n|\r") {
        let (name, bytes) = index.get(&PLANTED[..planted::text_files("planted").len()]);
        let mark = if marked && encoding < 3 { "\u{FEFF}" } else { "" };
        let text = mark.to_owned() + &str::from_utf8(bytes).unwrap().replace("\r\n", "\n").replace('\n', &line_end);
        let saved: Vec<u8> = match encoding {
            0 => text.into_bytes(),
            1 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.chars().map(|c| c as u8).collect(),
        };
        prop_assert_eq!(essence(&scan(file(name, saved))), essence(&scan(file(name, bytes))), "{}", name);
    }

    #[test]
    fn a_file_gives_the_same_findings_in_any_nest_of_containers(index: Index, layers in prop::collection::vec(0..6_usize, 1..4)) {
        let containers = [zip, stored_zip, cabinet, stored_cabinet, tar, |files: &[File]| gzip(&tar(files))];
        let original = index.get(&PLANTED).clone();
        let wrapped = layers.iter().fold(original.clone(), |inner, &layer| file("layer", containers[layer](&[inner])));
        prop_assert_eq!(essence(&scan(wrapped)), essence(&scan(original)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, cases: 20_000, ..Default::default() })]

    #[test]
    fn no_small_mutation_of_a_fixture_panics_or_leaks(index: Index, at: Index, byte in prop_oneof![any::<u8>(), prop::sample::select(&b"\"'<>&;={}()/\\:@#,\n "[..])], edit in 0..3) {
        let (name, mut bytes) = index.get(&PLANTED).clone();
        let at = at.index(bytes.len());
        match edit {
            0 => bytes[at] = byte,
            1 => bytes.insert(at, byte),
            _ => _ = bytes.remove(at),
        }
        assert_safe(&name, bytes);
    }
}

#[test]
fn a_finding_keeps_every_place_that_states_it() {
    let text = "let a = Odbc.DataSource(\"DSN=x;UID=u;PWD=Tq7vB2xk9\"),\n b = Odbc.DataSource(\"DSN=x;UID=u;PWD=Tq7vB2xk9\") in b";
    let report = scan(file("a.pq", text));
    let secrets: Vec<_> = report.findings.iter().filter(|finding| finding.is_secret).collect();
    let [finding] = secrets[..] else { panic!("{secrets:?}") };
    let written = finding
        .occurrences
        .iter()
        .map(|at| (at.position.unwrap().line, &text[at.spans[0].range()]));
    assert_eq!(written.collect::<Vec<_>>(), [(1, "Tq7vB2xk9"), (2, "Tq7vB2xk9")]);
}
