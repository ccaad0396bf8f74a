//! What `connlint fix` promises of every file that it writes, and of every one that it does not.

use std::fs;
use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::LazyLock;

use connlint_fix::Repairer;
use connlint_fixtures::{File, MARK, file, utf16};
use connlint_model::{Report, Severity, Treatment};
use connlint_scan::{Options, Scanner};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use zip::ZipArchive;

use crate::properties::{PLANTED, scan};
use crate::sandbox::{REPOSITORY, Sandbox, leak};

/// Without and with `--unsafe`.
static REPAIRERS: LazyLock<[Repairer; 2]> = LazyLock::new(|| {
    let options =
        Options { rules: vec![Path::new(REPOSITORY).join("rules")], ..Options::default() };
    let scanner = || Scanner::new(Vec::new(), &options.for_verifying(), &[]).unwrap();
    [false, true].map(|allows_unsafe| Repairer::new(scanner(), allows_unsafe, true))
});

/// Each member of a ZIP, as the `zip` crate inflates it. Any other file is its own only member.
pub fn members(bytes: &[u8]) -> Vec<File> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return vec![file("", bytes)] };
    let member = |index| {
        let mut member = archive.by_index(index).unwrap();
        let mut content = Vec::new();
        member.read_to_end(&mut content).unwrap();
        (member.name().unwrap().into_owned(), content)
    };
    (0..ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(member).collect()
}

fn contains(bytes: &[u8], text: &str) -> bool {
    [text.as_bytes(), &utf16(text)]
        .iter()
        .any(|needle| bytes.windows(needle.len()).any(|found| found == *needle))
}

fn connections(report: &Report) -> Vec<String> {
    let shown = report
        .inventory
        .iter()
        .map(|entry| format!("{:?}", [&entry.provider, &entry.server, &entry.database]));
    shown.collect()
}

/// How many findings were repaired.
fn repair_and_check((name, old): &File, repairer: &Repairer) -> usize {
    let repair = |bytes: &[u8], report: &Report| {
        repairer.repair(name.as_ref(), bytes, &report.findings.iter().collect::<Vec<_>>())
    };
    let before = scan(file(name, old));
    let first = repair(old, &before);
    let is_repaired = |treatment: &Treatment| matches!(treatment, Treatment::Repaired(_));
    let repaired: Vec<_> = before
        .findings
        .iter()
        .zip(&first.treatments)
        .filter(|(_, done)| is_repaired(done))
        .collect();
    assert_eq!(first.bytes.is_some(), !repaired.is_empty(), "{name}");
    let Some(new) = first.bytes else { return 0 };

    let after = scan(file(name, &new));
    for secret in repaired.iter().filter_map(|(finding, _)| finding.secret()) {
        assert!(after.findings.iter().all(|finding| finding.secret() != Some(secret)), "{name}");
        let is_telling = secret.expose().len() > MARK.len() + 1;
        assert!(
            !is_telling || members(&new).iter().all(|(_, bytes)| !contains(bytes, secret.expose())),
            "{name}"
        );
    }
    let serious = |report: &Report| {
        report.findings.iter().filter(|found| found.rule.severity >= Severity::Medium).count()
    };
    assert!(serious(&after) + repaired.len() <= serious(&before), "{name}");
    assert_eq!((connections(&after), after.skipped.len()), (connections(&before), 0), "{name}");
    let names = |bytes| members(bytes).into_iter().map(|(name, _)| name).collect::<Vec<_>>();
    assert_eq!(names(&new), names(old), "{name}");
    assert!(repair(&new, &after).bytes.is_none(), "{name}: a second run changes it");
    repaired.len()
}

#[test]
fn the_planted_files_are_repaired_as_recorded() {
    let counts = PLANTED.iter().map(|file| {
        let [safe, all] = REPAIRERS.each_ref().map(|repairer| repair_and_check(file, repairer));
        let secrets =
            scan(file.clone()).findings.iter().filter(|finding| finding.is_secret).count();
        format!("{}: {safe} safely and {all} with --unsafe, of {secrets}", file.0)
    });
    insta::assert_snapshot!(counts.collect::<Vec<_>>().join("\n"));
}

/// The file as someone else might have saved it, or damaged.
fn varied((name, bytes): &File, way: usize, at: Index, inserted: &str) -> File {
    let Ok(text) = str::from_utf8(bytes) else { return file(name, bytes) };
    let marks: Vec<_> = text.match_indices(MARK).map(|(at, _)| at + MARK.len()).collect();
    let insert = |at: usize| [&text[..at], inserted, &text[at..]].concat();
    match way {
        0 => file(name, utf16(&format!("\u{FEFF}{text}"))),
        1 => file(name, text.replace("\r\n", "\n").replace('\n', "\r\n")),
        2 => file(name, insert(text.floor_char_boundary(at.index(text.len())))),
        _ => file(name, insert(marks.get(at.index(marks.len().max(1))).copied().unwrap_or(0))),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, cases: 1500, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn the_guarantees_hold_however_a_file_is_varied(
        planted: Index, way in 0..5_usize, at: Index, inserted in r#"[a-z"';&<>{}%=#\\ \nä]{1,3}"#, allows_unsafe: bool,
    ) {
        repair_and_check(&varied(planted.get(&PLANTED), way, at, &inserted), &REPAIRERS[usize::from(allows_unsafe)]);
    }
}

#[test]
fn untouched_members_keep_their_very_bytes_and_their_order() {
    let (name, old) = PLANTED.iter().find(|(name, _)| name == "query.xlsx").unwrap();
    let sandbox = Sandbox::with([file(name, old)]);
    sandbox.run("fix --write --unsafe");
    let packed = |bytes: Vec<u8>| {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
        let mut members = vec![Vec::new(); archive.len()];
        for (index, member) in members.iter_mut().enumerate() {
            archive.by_index_raw(index).unwrap().read_to_end(member).unwrap();
        }
        members
    };
    let (before, after) = (packed(old.clone()), packed(fs::read(sandbox.path(name)).unwrap()));
    let kept: Vec<_> = before.iter().zip(&after).map(|(old, new)| old == new).collect();
    assert_eq!(kept, [true, true, true, true, false]);
}

#[test]
fn a_read_only_file_is_left_alone_and_can_still_be_copied() {
    let sandbox = Sandbox::with([file("a.udl", leak("Tq7vB2"))]);
    let mut permissions = sandbox.path("a.udl").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("a.udl"), permissions).unwrap();
    let run = sandbox.run("fix --write");
    assert!(
        run.code == 1 && run.stdout.contains("read-only") && sandbox.read("a.udl").contains(MARK)
    );
    sandbox.run("fix --output-dir out");
    assert!(!sandbox.read("out/a.udl").contains(MARK));
}

#[cfg(unix)]
mod on_unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;

    use super::*;
    use crate::sandbox::{BINARY, Run};

    #[test]
    fn permissions_are_kept_and_links_are_left_alone() {
        let sandbox =
            Sandbox::with(["a.udl", "target", "twin.udl"].map(|name| file(name, leak("Tq7vB2"))));
        fs::set_permissions(sandbox.path("a.udl"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("target", sandbox.path("link.udl")).unwrap();
        fs::hard_link(sandbox.path("twin.udl"), sandbox.path("other")).unwrap();
        let run = sandbox.run("fix --write a.udl link.udl twin.udl");
        assert_eq!((run.code, run.stdout.matches("the file is a link").count()), (1, 2));
        assert_eq!(sandbox.path("a.udl").metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(
            ["a.udl", "target", "twin.udl"].map(|name| sandbox.read(name).contains(MARK)),
            [false, true, true]
        );
    }

    /// A limit on the size of files stops the write halfway: with an error, as a full disk does,
    /// if its signal is ignored, and else by killing the process.
    fn with_little_room(signal: &str) -> (Sandbox, std::process::Output) {
        let large = leak("Tq7vB2") + &"; a comment\r\n".repeat(9000);
        let sandbox = Sandbox::with([file("large.udl", &large), file("small.udl", leak("Tq7vB2"))]);
        let script = format!("ulimit -c 0; ulimit -f 16; {signal} exec \"$0\" fix --write");
        let output = sandbox.command("sh").args(["-c", &script, BINARY]).output().unwrap();
        assert!(sandbox.read("large.udl") == large);
        (sandbox, output)
    }

    #[test]
    fn a_full_disk_costs_no_file_and_leaves_nothing_behind() {
        let (sandbox, output) = with_little_room("trap '' XFSZ;");
        let run = Run::from(output);
        assert!(run.code == 2 && run.stderr.contains("large.udl"), "{}", run.stderr);
        assert!(!sandbox.read("small.udl").contains(MARK));
        assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2);
    }

    #[test]
    fn a_kill_in_mid_write_leaves_the_file_whole_and_no_copy_of_its_secret() {
        let (sandbox, output) = with_little_room("");
        assert!(output.status.signal().is_some());
        let entries = sandbox.path("").read_dir().unwrap().map(|entry| entry.unwrap().path());
        let mut others = entries.filter(|path| path.extension().is_none_or(|end| end != "udl"));
        assert!(others.all(|path| !contains(&fs::read(path).unwrap(), MARK)));
    }
}
