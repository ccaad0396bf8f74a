//! `--staged`, `--history` and Git LFS, on real repositories.

use connlint_fixtures::office::connection_workbook;
use connlint_fixtures::text::{connection, login};

use crate::sandbox::{NONE, Run, Sandbox, leak};

fn repository() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.git("init --quiet");
    sandbox
}

#[test]
fn staged_reads_the_index_even_before_the_first_commit() {
    let repository = repository();
    repository.write("staged.udl", leak("Tq7vB2")).write("unstaged.udl", leak("")).git("add --all");
    repository
        .write("staged.udl", leak(""))
        .write("unstaged.udl", leak("Tq7vB2"))
        .write("untracked.udl", leak("Tq7vB2"));
    let run = repository.json("scan --staged");
    assert_eq!((run.code, run.passwords(&["path"])), (1, vec!["staged.udl".to_owned()]));
}

#[test]
fn staged_follows_renames_and_passes_over_the_rest() {
    let repository = repository();
    ["old.udl", "gone.udl", "kept.udl"]
        .into_iter()
        .for_each(|name| _ = repository.write(name, leak(name)));
    repository.commit();
    assert_eq!(repository.run("scan --staged").code, 0);
    repository.git("mv old.udl new.udl");
    repository.git("rm --quiet gone.udl");
    assert_eq!(repository.json("scan --staged").passwords(&["path"]), ["new.udl"]);
}

#[test]
fn staged_works_from_a_subfolder_with_any_name() {
    let repository = repository();
    repository
        .write("Daten/Büro 1.udl", leak("Tq7v1"))
        .write("top.udl", leak("Tq7v2"))
        .git("add --all");
    repository.git("config diff.relative true");
    assert_eq!(
        repository.json_in("Daten", "scan --staged").passwords(&["path"]),
        ["../top.udl", "Büro 1.udl"]
    );
    assert_eq!(repository.json_in("Daten", "scan --staged .").passwords(&["path"]), ["Büro 1.udl"]);
}

#[test]
fn staged_reads_a_linked_work_trees_own_index() {
    let repository = repository();
    repository.write("README", "").commit();
    repository.git("worktree add --quiet linked");
    repository.write("linked/a.udl", leak("Tq7vB2")).git("-C linked add a.udl");
    assert_eq!(repository.json_in("linked", "scan --staged").passwords(&["path"]), ["a.udl"]);
    assert_eq!(repository.json("scan --staged").rules(), NONE);
}

#[test]
fn history_names_the_commit_that_brought_each_secret_in() {
    let repository = repository();
    let book = |name, password| {
        connection_workbook(
            &[connection("Ledger", &login(password)), connection(name, "")].concat(),
        )
    };
    let first = repository.write("a.xlsx", book("A", "Tq7v1")).commit();
    let second = repository
        .write("copy.xlsx", book("A", "Tq7v1"))
        .write("a.xlsx", book("B", "Tq7v1"))
        .commit();
    let third = repository.write("a.xlsx", book("B", "Tq7v2")).commit();
    repository.git("rm --quiet a.xlsx copy.xlsx");
    repository.commit();
    let run = repository.json("scan --history");
    let mut expected = [format!("a.xlsx {first}"), format!("a.xlsx {third}")];
    expected.sort();
    assert_eq!(
        run.passwords(&["path", "commit"]),
        [&expected[..], &[format!("copy.xlsx {second}")]].concat()
    );
    assert_eq!(run.report()["summary"]["files"], 4, "each blob once at each of its paths");
    assert_eq!(
        repository.json(&format!("scan --history --range {second}..HEAD")).passwords(&["commit"]),
        [third]
    );
    assert!(repository.run("scan --history").stdout.contains(&format!("commit: {first}")));
}

#[test]
fn history_covers_other_branches_and_what_a_merge_adds() {
    let repository = repository();
    repository.write("README", "").commit();
    repository.git("switch --quiet --create side");
    let side = repository.write("side.udl", leak("Tq7v1")).commit();
    repository.git("switch --quiet main");
    assert_eq!(repository.json("scan --history").passwords(&["commit"]), [&*side]);
    repository.git("merge --quiet --no-ff --no-commit side");
    let merge = repository.write("merge.udl", leak("Tq7v2")).commit();
    assert_eq!(repository.json("scan --history").passwords(&["commit"]), [merge, side]);
}

#[test]
fn a_shallow_clone_is_mentioned() {
    let repository = repository();
    repository.write("a.udl", leak("Tq7v1")).commit();
    repository.write("a.udl", leak("")).commit();
    repository.git("clone --quiet --depth 1 --no-local . shallow");
    let run = repository.run("scan --history shallow");
    assert!(run.code == 0 && run.stdout.contains("shallow clone"), "{}", run.stdout);
    assert!(!repository.run("scan --history").stdout.contains("shallow"));
}

#[test]
fn an_lfs_pointer_leads_to_its_local_object_or_is_opaque() {
    let (repository, text) = (repository(), leak("Tq7vB2"));
    let pointer = |oid: &str| {
        format!(
            "version https://git-lfs.github.com/spec/v1\noid sha256:{oid}\nsize {}\n",
            text.len()
        )
    };
    let (here, absent) = ("ab".repeat(32), "cd".repeat(32));
    repository
        .write(&format!(".git/lfs/objects/ab/ab/{here}"), &text)
        .write("here.udl", pointer(&here))
        .write("absent.xlsx", pointer(&absent))
        .git("add --all");
    let staged = repository.json("scan --staged");
    repository.commit();
    repository.git("worktree add --quiet linked");
    for run in [staged, repository.json("scan --history"), repository.json_in("linked", "scan")] {
        assert_eq!(run.passwords(&["path"]), ["here.udl"]);
        assert_eq!(run.list("skipped", &["kind", "path"]), ["opaque absent.xlsx"]);
    }
}

#[test]
fn the_number_of_git_processes_does_not_grow_with_the_files() {
    let repository = repository();
    (0..50).for_each(|index| {
        _ = repository.write(&format!("{index}.udl"), leak(&format!("Tq7v{index}")))
    });
    repository.commit();
    let run = Run::of(
        repository
            .connlint("scan --history --format json")
            .env("GIT_TRACE", repository.path(".git/trace")),
    );
    assert_eq!(
        (
            run.rules().len(),
            repository
                .read(".git/trace")
                .lines()
                .filter(|line| line.contains("built-in: git"))
                .count()
        ),
        (50, 4)
    );
}

#[test]
fn no_git_no_repository_and_a_bad_range_are_clear_errors() {
    let (plain, repository) = (Sandbox::new(), repository());
    let runs = [
        (
            Run::of(
                plain
                    .connlint("scan --staged")
                    .env("GIT_CEILING_DIRECTORIES", plain.path(".."))
                    .env("LC_ALL", "C"),
            ),
            "not a git repository",
        ),
        (Run::of(repository.connlint("scan --history").env("PATH", "")), "need git"),
        (repository.run("scan --history --range no..such"), "no..such"),
        (repository.run("scan --history --range=--output=x"), "--output=x"),
        (repository.run("scan --staged mistyped"), "mistyped"),
    ];
    for (run, words) in runs {
        assert!(run.code == 2 && run.stderr.contains(words), "{words}: {}", run.stderr);
    }
}

#[test]
fn history_judges_a_blob_at_each_of_its_paths_and_names() {
    let repository = repository();
    repository
        .write("connlint.toml", "[[ignore]]\nrule = '*'\npath = 'training'\nreason = 'a course'");
    repository
        .write("training/a.udl", leak("Tq7v1"))
        .write("notes.txt", r#"Odbc.DataSource("PWD=Tq7v2")"#)
        .commit();
    repository.write("prod/a.udl", leak("Tq7v1")).git("mv notes.txt b.pq");
    repository.commit();
    assert_eq!(repository.json("scan --history").passwords(&["path"]), ["b.pq", "prod/a.udl"]);
}

#[test]
fn history_is_not_shortened_by_replace_refs_or_grafts() {
    let repository = repository();
    repository.write("a.udl", leak("Tq7v1")).commit();
    let last = repository.write("a.udl", leak("")).commit();
    repository.git("replace --graft HEAD");
    assert_eq!(repository.run("scan --history").code, 1);
    repository.git("replace --delete HEAD");
    assert_eq!(repository.write(".git/info/grafts", last + "\n").run("scan --history").code, 1);
}

#[test]
fn history_finds_a_path_that_only_a_merged_branch_had_and_refuses_any_mistyped_one() {
    let repository = repository();
    repository.write("README", "").commit();
    repository.git("switch --quiet --create side");
    repository.write("old/a.udl", leak("Tq7v1")).commit();
    repository.git("rm --quiet -r old");
    repository.commit();
    repository.git("switch --quiet main");
    repository.git("merge --quiet --no-ff --no-edit side");
    repository.git("branch --quiet --delete side");
    assert_eq!(repository.run("scan --history old/a.udl").code, 1);
    assert_eq!(repository.run(&format!("scan --history {} typo", "old ".repeat(9))).code, 2);
}

#[test]
fn a_path_inside_a_submodule_is_read_from_that_repository() {
    let repository = repository();
    repository.write("lib/data/a.udl", leak("Tq7v1")).write("lib/b.udl", leak("Tq7v2"));
    for command in ["init --quiet", "add --all", "commit --quiet --message change"] {
        repository.git(&format!("-C lib {command}"));
    }
    repository.write("c.udl", leak("Tq7v3")).commit();
    let paths = |arguments: &str| {
        repository.json(&format!("scan --history {arguments}")).passwords(&["path"])
    };
    assert_eq!(paths("lib/data"), ["lib/data/a.udl"]);
    assert_eq!(paths("lib/data/a.udl lib c.udl"), ["c.udl", "lib/b.udl", "lib/data/a.udl"]);
    assert_eq!(repository.json("scan --history").list("not_followed", &["path"]), ["lib"]);
    assert_eq!(repository.run("scan --history lib/typo").code, 2);
}
