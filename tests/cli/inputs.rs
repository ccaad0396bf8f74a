//! Which files a scan takes, and what it does when the system gets in the way.

use std::io::Write;
use std::process::Stdio;

use connlint_fixtures::{file, utf16};

use crate::sandbox::{Run, Sandbox, leak};

fn folder() -> Sandbox {
    Sandbox::with(["a.udl", "sub/Büro 1.udl", ".git/b.udl"].map(|name| file(name, leak("Tq7v1"))))
}

#[test]
fn ignored_files_are_read_and_the_git_folder_is_not() {
    assert_eq!(
        folder().write(".gitignore", "*").json("scan").passwords(&["path"]),
        ["a.udl", "sub/Büro 1.udl"]
    );
}

#[test]
fn a_file_is_scanned_once_under_one_name_however_it_is_named() {
    let sandbox = folder();
    let run = Run::of(
        sandbox
            .connlint("scan --format json ./sub/ a.udl . sub/../a.udl .git/b.udl")
            .arg(sandbox.path("sub")),
    );
    assert_eq!(run.passwords(&["path"]), [".git/b.udl", "a.udl", "sub/Büro 1.udl"]);
}

#[test]
fn exclusions_are_counted() {
    let run = folder().json("scan --exclude sub/**");
    assert_eq!(
        (run.passwords(&["path"]), &run.report()["summary"]["excluded"]),
        (vec!["a.udl".to_owned()], &1.into())
    );
}

#[test]
fn a_missing_path_exits_with_2_and_the_others_are_still_scanned() {
    let run = folder().json("scan gone.odc a.udl");
    assert_eq!((run.code, run.passwords(&["path"])), (2, vec!["a.udl".to_owned()]));
    assert!(run.stderr.starts_with("error: gone.odc: "));
    assert_eq!(folder().run("scan gone.odc").code, 2);
}

#[test]
fn a_list_of_files_is_read_however_it_was_written() {
    let sandbox = folder();
    let lists = [
        b"a.udl\nsub/B\xC3\xBCro 1.udl".to_vec(),
        "a.udl\0sub/Büro 1.udl\0".into(),
        utf16("\u{FEFF}a.udl  \r\nsub/Büro 1.udl\r\n\r\n"),
        b"a.udl\r\nsub/B\xFCro 1.udl\r\n".to_vec(),
    ];
    for list in lists {
        let mut child = sandbox
            .connlint("scan --format json --files-from -")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(&list).unwrap();
        assert_eq!(
            Run::from(child.wait_with_output().unwrap()).passwords(&["path"]),
            ["a.udl", "sub/Büro 1.udl"]
        );
    }
    let empty = sandbox.write("list", "").json("scan --files-from list");
    assert_eq!((empty.code, &empty.report()["summary"]["files"]), (0, &0.into()));
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_scans_exit_code() {
    for format in ["text", "json", "sarif", "html", "csv"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(folder().connlint("scan --format").arg(format).stdout(writer));
        assert_eq!((run.code, &*run.stderr), (1, ""), "{format}");
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::OsStr;
    use std::fs;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    use std::os::unix::process::CommandExt;

    use super::*;
    use crate::sandbox::{BINARY, NONE};

    #[test]
    fn links_and_pipes_below_a_path_are_counted_and_not_followed() {
        let sandbox = folder();
        for (target, link) in [
            ("..", "sub/loop"),
            ("../a.udl", "sub/link.udl"),
            ("self", "sub/self"),
            ("sub", "door"),
        ] {
            symlink(target, sandbox.path(link)).unwrap();
        }
        assert_eq!(Run::of(sandbox.command("mkfifo").arg("sub/pipe.odc")).code, 0);
        let run = sandbox.json("scan door");
        assert_eq!(
            (run.passwords(&["path"]), &run.report()["summary"]["not_followed"]),
            (vec!["door/Büro 1.udl".to_owned()], &4.into())
        );
        assert_eq!(run.skipped(), NONE);
        assert_eq!(
            sandbox.json("scan sub sub/link.udl").passwords(&["path"]),
            ["sub/Büro 1.udl", "sub/link.udl"]
        );
        for (named, words) in
            [("sub/pipe.odc", "not a regular file"), ("sub/self", "symbolic links")]
        {
            let run = sandbox.run(&format!("scan {named}"));
            assert!(run.code == 3 && run.stdout.contains(words), "{}", run.stdout);
        }
    }

    #[test]
    fn a_link_is_named_in_every_format_and_changes_no_exit_code() {
        let sandbox = Sandbox::new();
        symlink("elsewhere", sandbox.path("shortcut.odc")).unwrap();
        let scans =
            ["text", "json", "sarif", "html", "csv"].map(|format| format!("scan -f {format}"));
        let inventories = ["table", "json", "csv"].map(|format| format!("inventory -f {format}"));
        for command in scans.iter().chain(&inventories) {
            let run = sandbox.run(&format!("{command} --strict"));
            assert!(
                run.code == 0 && (run.stdout + &run.stderr).contains("shortcut.odc"),
                "{command}"
            );
        }
        assert_eq!(sandbox.json("scan --exclude *.odc").list("not_followed", &["path"]), NONE);
    }

    #[test]
    fn a_name_that_is_not_utf8_is_scanned() {
        let sandbox = Sandbox::new();
        fs::write(sandbox.path(OsStr::from_bytes(b"B\xFCro.udl")), leak("Tq7v1")).unwrap();
        assert_eq!(sandbox.json("scan").passwords(&["path"]), ["B\u{FFFD}ro.udl"]);
    }

    #[test]
    fn an_unreadable_folder_or_file_is_listed_and_exits_with_3() {
        let sandbox = folder();
        let mode = |name, mode| {
            fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(mode)).unwrap()
        };
        // Nothing is closed to root, so root runs a copy as another user.
        assert_eq!(Run::of(sandbox.command("cp").args([BINARY, ".git/connlint"])).code, 0);
        let mut command = sandbox.command(sandbox.path(".git/connlint").to_str().unwrap());
        if sandbox.path("").metadata().unwrap().uid() == 0 {
            command.uid(65534);
        }
        [("", 0o755), (".git", 0o755), (".git/connlint", 0o755), ("sub", 0), ("a.udl", 0)]
            .into_iter()
            .for_each(|(name, bits)| mode(name, bits));
        let run = Run::of(command.args(["scan", "--format", "json"]));
        mode("sub", 0o755);
        assert_eq!(
            (run.code, run.skipped()),
            (
                3,
                ["a.udl", "sub"]
                    .map(|name| format!("unreadable {name}  Permission denied (os error 13)"))
                    .to_vec()
            )
        );
    }

    #[test]
    fn a_full_disk_exits_with_2_and_keeps_the_old_report() {
        let sandbox = folder();
        let run = Run::of(sandbox.connlint("scan").stdout(fs::File::create("/dev/full").unwrap()));
        assert_eq!(
            (run.code, &*run.stderr),
            (2, "error: standard output: No space left on device (os error 28)\n")
        );
        let limited = "trap '' XFSZ; ulimit -f 1; exec \"$0\" scan --output r.sarif";
        let run =
            Run::of(sandbox.write("r.sarif", "old").command("sh").args(["-c", limited, BINARY]));
        assert_eq!(
            (run.code, &*run.stderr, &*sandbox.read("r.sarif")),
            (2, "error: r.sarif: File too large (os error 27)\n", "old")
        );
        assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 4, "no draft is left");
    }
}
