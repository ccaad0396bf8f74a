//! Fingerprints and baseline entries of release 0.1.0, in files where connlint now finds more or
//! less than it did. The baseline is one that that release wrote.

use crate::sandbox::{NONE, Sandbox};

const KEPT: &str = r#"Web.Contents("http://a.example/?api_key=h8Kd2Lq9Zr4Wm7Xc")"#;

/// The rule and fingerprint of each finding on the second line.
fn after(first_line: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    let run = sandbox
        .write("a.pq", format!("{{{first_line},\n{KEPT}}}"))
        .json("scan --min-severity info");
    let findings = run.list("findings", &["line", "rule", "fingerprint"]);
    findings.iter().filter_map(|finding| finding.strip_prefix("2 ")).map(str::to_owned).collect()
}

#[test]
fn a_new_finding_takes_no_stored_fingerprint() {
    let alone = after("1");
    assert_eq!(alone.len(), 4);
    for new in [
        r#"[ApiKeyProd = "Zr4Wm7XcT5vB1nY6h8Kd"]"#,
        r#"Web.Contents("https://a.example/?zorvakey=Zr4Wm7XcT5vB1nY6h8Kd")"#,
        r#"List.Transform({"sunny9"}, each Web.Contents("http://" & _, [Headers = [apikey = _ & "a"]]))"#,
        r#"[a = #table({"k"}, {{"sunny9"}}), ApiKey = a{0}[k]]"#,
        "/* old key: Zr4Wm7XcT5vB1nY6h8Kd */ 1",
    ] {
        let kept =
            after(new).into_iter().filter(|finding| !finding.starts_with("internal-details"));
        assert_eq!(
            kept.filter(|finding| !alone.contains(finding)).collect::<Vec<_>>(),
            NONE,
            "{new}"
        );
    }
}

#[test]
fn a_withdrawn_finding_keeps_its_number() {
    let beside = |key: &str| after(&format!(r#"Web.Contents("http://b.example/?api_key={key}")"#));
    assert_eq!(beside("my-api-key"), beside("Zr4Wm7XcT5vB1nY6"));
    assert_ne!(beside("my-api-key"), after("1"));
}

#[test]
fn a_baseline_accepts_a_header_of_which_it_stored_the_fixed_part() {
    let query = r#"Web.Contents("https://a.example", [Headers = [Authorization = "OAuth realm=""1234567"",oauth_token=""h8Kd2Lq9Zr4Wm7Xc"""]])"#;
    let baseline = r#"{"version": 1, "accepted": [{"path": "a.pq", "item": "query \"a\"", "rule": "embedded-token", "digest": "8a56"}]}"#;
    let sandbox = Sandbox::new();
    sandbox.write("a.pq", query).write("baseline.json", baseline);
    assert_eq!(sandbox.json("scan a.pq").rules(), ["embedded-token"]);
    assert_eq!(sandbox.json("scan a.pq --baseline baseline.json").rules(), NONE);
}

#[test]
fn a_query_that_is_named_after_a_new_secret_keeps_its_fingerprint() {
    let fingerprints = |key: &str| {
        let query = format!(
            r#"section S; shared #"a?zorvakey={key}" = Web.Contents("http://a.example/");"#
        );
        let run = Sandbox::new().write("a.pq", query).json("scan");
        (run.of_rule("cleartext-transport", &["fingerprint"]), run.rules().len())
    };
    let (plain, with_secret) = (fingerprints("1"), fingerprints("Zr4Wm7XcT5vB1nY6h8Kd"));
    assert_eq!((with_secret.0, plain.1, with_secret.1), (plain.0, 1, 2));
}
