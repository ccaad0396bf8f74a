//! Files that are made to exhaust a scanner. The benchmark times the same ones.

use connlint_fixtures::hostile;

use crate::sandbox::{BINARY, Run, Sandbox, leak};

#[test]
fn each_is_refused_or_scanned_within_a_gigabyte_and_the_file_beside_it_is_reported() {
    for case in hostile::CASES {
        let sandbox = Sandbox::new();
        sandbox.write(case.name, (case.build)()).write("zz-beside.udl", leak("Tq7v1"));
        let capped = "ulimit -v 1000000; exec \"$0\" scan --format json --jobs 2";
        let run = if cfg!(target_os = "linux") {
            Run::of(sandbox.command("sh").args(["-c", capped, BINARY]))
        } else {
            sandbox.json("scan")
        };
        assert_eq!((run.code, &*run.stderr), (1, ""), "{}", case.name);
        assert_eq!(run.passwords(&["path"]).last().unwrap(), "zz-beside.udl", "{}", case.name);
        let reasons = run.list("skipped", &["reason"]);
        match case.reason {
            Some(words) => assert!(
                reasons.iter().any(|reason| reason.contains(words)),
                "{}: {reasons:?}",
                case.name
            ),
            None => assert!(reasons.is_empty(), "{}: {reasons:?}", case.name),
        }
    }
}
