//! What each output format looks like, and how it is written.

use connlint_fixtures::binary_workbook::xlsb;
use connlint_fixtures::text::{login, odc};
use connlint_fixtures::{file, planted, sharepoint};
use serde_json::json;

use crate::sandbox::{REPOSITORY, Run, Sandbox, leak};

fn library() -> Sandbox {
    Sandbox::with([
        file("a b/Büro#1%.odc", odc("Ledger", &login("Tq7v1"))),
        file(
            "site.cmp",
            sharepoint::export(
                "/sites/fin",
                &[file("Reports/Ledger.xlsb", xlsb(&login("Tq7v1"), "http://rates.example/"))],
            ),
        ),
        file("closed.7z", b"7z\xBC\xAF\x27\x1C\0\x04"),
    ])
}

#[test]
fn text() {
    insta::assert_snapshot!(library().run("scan").stdout);
}

#[test]
fn json() {
    insta::assert_snapshot!(library().json("scan --min-severity high").stdout);
}

#[test]
fn csv() {
    let run = library().run("scan --format csv");
    assert!(
        run.stdout.starts_with('\u{FEFF}')
            && run.stdout.ends_with("\r\n")
            && run.stderr.starts_with("opaque  closed.7z")
    );
    insta::assert_snapshot!(run.stdout[3..].replace("\r\n", "\n"));
}

#[test]
fn the_readme_shows_real_output() {
    let readme =
        std::fs::read_to_string(format!("{REPOSITORY}/README.md")).unwrap().replace('\r', "");
    let run = Run::of(
        Sandbox::new()
            .connlint("scan Finance")
            .current_dir(format!("{REPOSITORY}/fixtures/files/demo")),
    );
    assert!(run.code == 1 && readme.contains(&run.stdout), "{}", run.stdout);
}

#[test]
fn sarif_points_at_the_committed_file_and_nests_its_members() {
    let sarif = library().run("scan --format sarif --min-severity high").report();
    let run = &sarif["runs"][0];
    let place = |result: usize, list: &str| &run["results"][result][list][0]["physicalLocation"];
    assert_eq!(
        *place(0, "locations"),
        json!({ "artifactLocation": { "uri": "a%20b/B%C3%BCro%231%25.odc", "index": 0 }, "region": { "startLine": 8, "startColumn": 76 } })
    );
    assert_eq!(
        *place(1, "locations"),
        json!({ "artifactLocation": { "uri": "site.cmp", "index": 1 }, "region": { "startLine": 1, "startColumn": 1 } })
    );
    assert_eq!(place(1, "relatedLocations")["artifactLocation"]["index"], 3);
    assert_eq!([&run["artifacts"][3]["parentIndex"], &run["artifacts"][2]["parentIndex"]], [2, 1]);
    assert_eq!(
        run["results"][1]["locations"][0]["logicalLocations"][0]["fullyQualifiedName"],
        "site.cmp > 00000000.dat > xl/connections.bin > connection \"Ledger\""
    );
    let rule =
        &run["tool"]["driver"]["rules"][run["results"][0]["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(
        [&rule["id"], &rule["properties"]["security-severity"]],
        ["plaintext-password", "8.0"]
    );
    assert!(
        rule["properties"]["tags"].as_array().unwrap().contains(&"external/cwe/cwe-798".into())
    );
    assert!(
        run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"]
            .as_str()
            .unwrap()
            .starts_with("closed.7z is opaque")
    );
    assert!(run["automationDetails"].is_null());
}

#[test]
fn sarif_takes_its_automation_details_from_an_azure_pipeline() {
    let variables = include_str!("../../fixtures/files/azure-pipeline.env")
        .lines()
        .filter_map(|line| line.split_once('='));
    let sarif = Run::of(library().connlint("scan --format sarif").envs(variables)).report();
    let details = &sarif["runs"][0]["automationDetails"];
    assert_eq!(
        details["id"],
        "azuredevops/pipeline/build/example/0b6f7c1e-6d0a-4c55-9a55-3f2a1c9e7d10/12/5d2c8e44-1b7f-4a63-8c21-9e0f6a3b7c55/refs/heads/main/345"
    );
    assert_eq!(details["properties"]["azuredevops/pipeline/build/phaseName"], "Scan");
    assert_eq!(
        sarif["runs"][0]["versionControlProvenance"][0]["repositoryUri"],
        "https://dev.azure.com/example/Reports/_git/Reports"
    );
}

#[test]
fn sarif_warns_past_a_platforms_limit() {
    let queries = |count| {
        format!(
            "section S;{}",
            (0..count).map(|n| format!("shared Q{n}Password = \"Tq7v{n}\";\n")).collect::<String>()
        )
    };
    let warnings =
        |count| Sandbox::new().write("a.pq", queries(count)).run("scan --format sarif").stderr;
    assert_eq!(warnings(5000), "");
    assert!(warnings(5001).contains("5,001 results, over GitLab's limit"));
}

#[test]
fn fingerprints_differ_between_findings_and_ignore_lines_and_secrets() {
    let prints = |text: String| {
        Sandbox::new().write("a.udl", text).json("scan").list("findings", &["fingerprint"])
    };
    let before = prints(leak("Tq7v1;PWD=Tq7v2"));
    assert_ne!(before[0], before[1]);
    assert_eq!(before, prints(format!("\n\n{}", leak("Tq7v3;PWD=Tq7v4"))));
}

#[test]
fn one_scan_writes_several_files_and_leaves_nothing_else() {
    let sandbox = library();
    sandbox.write("out/r.json", "old");
    let run = sandbox.run("scan site.cmp --output out/r.json --output out/r.SARIF --output out/r.txt --output out/r.csv --output out/r.html");
    assert_eq!((run.code, std::fs::read_dir(sandbox.path("out")).unwrap().count()), (1, 5));
    for (name, format) in
        [("r.json", "json"), ("r.SARIF", "sarif"), ("r.txt", "text"), ("r.csv", "csv")]
    {
        assert_eq!(
            sandbox.read(&format!("out/{name}")),
            sandbox.run(&format!("scan site.cmp --format {format}")).stdout
        );
    }
    assert!(sandbox.read("out/r.html").contains("Content-Security-Policy"));
}

#[test]
fn a_bad_output_is_refused_and_a_scanned_file_is_never_written_over() {
    let sandbox = Sandbox::with([file("saved.txt", leak("Tq7v1"))]);
    for arguments in [
        "scan --output r.pdf",
        "scan --output nowhere/r.json",
        "scan --output saved.txt",
        "baseline --output saved.txt",
    ] {
        let run = sandbox.run(arguments);
        assert!(
            run.code == 2 && run.stderr.contains(arguments.rsplit(' ').next().unwrap()),
            "{}",
            run.stderr
        );
    }
    assert_eq!(sandbox.read("saved.txt"), leak("Tq7v1"));
    assert_eq!(
        [(); 2].map(|()| sandbox.run("scan --output a.odc.html --output a.pq.txt").code),
        [1, 1]
    );
}

#[test]
fn colour_needs_a_terminal_and_yields_to_no_color() {
    let is_coloured = |variables: &[(&str, &str)]| {
        Run::of(library().connlint("scan").envs(variables.iter().copied())).stdout.contains('\x1b')
    };
    assert_eq!(
        [&[][..], &[("CLICOLOR_FORCE", "1")], &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]]
            .map(is_coloured),
        [false, true, false]
    );
}

#[test]
fn the_exit_code_follows_fail_on_whatever_is_shown() {
    let sandbox = Sandbox::with([file("a.udl", leak(""))]);
    let codes = [
        "",
        "--fail-on low",
        "--fail-on low --min-severity high",
        "--fail-on never",
        "--fail-on dire",
    ]
    .map(|flags| sandbox.run(&format!("scan {flags}")).code);
    assert_eq!(codes, [0, 1, 1, 0, 2]);
}

#[test]
fn the_order_is_the_same_at_any_thread_count() {
    let sandbox = Sandbox::with(planted::all().into_iter().map(|planted| planted.file));
    let [one, many] =
        [1, 7].map(|jobs| sandbox.json(&format!("scan --min-severity info --jobs {jobs}")).stdout);
    assert!(one == many && one.len() > 10_000);
}

#[test]
fn names_from_scanned_files_stay_text() {
    let name = "=cmd|x</script><img src=x>\x1b[2J\u{9B}\u{202E}##vso[task.complete]";
    let archive =
        connlint_fixtures::archive::zip(&[file(name, odc("@SUM(1)\x1b]0;x", &login("Tq7v1")))]);
    let sandbox = Sandbox::with([file("-a.zip", archive)]);
    for command in [
        "scan",
        "inventory",
        "scan -f json",
        "scan -f sarif",
        "scan -f html",
        "scan -f csv",
        "inventory -f csv",
    ] {
        let output = Run::of(sandbox.connlint(command).env("CLICOLOR_FORCE", "1")).stdout;
        assert!(output.contains("cmd|x"), "{command}");
        assert!(
            !["\x1b[2J", "\x1b]", "\u{9B}", "\u{202E}", "##vso["]
                .iter()
                .any(|piece| output.contains(piece)),
            "{command}"
        );
        assert!(!command.ends_with("html") || !output.contains("<img"));
        if command.ends_with("csv") {
            let mut reader = ::csv::Reader::from_reader(output.as_bytes());
            assert!(
                reader.records().all(|row| row
                    .unwrap()
                    .iter()
                    .all(|cell| !cell.starts_with(['=', '+', '-', '@']))),
                "{output}"
            );
        }
    }
}

#[test]
fn help_has_examples_and_every_shell_has_completions() {
    let sandbox = Sandbox::new();
    for command in ["", "scan", "inventory", "baseline", "rules", "completions"] {
        assert!(
            sandbox.run(&format!("{command} --help")).stdout.contains("Examples:\n"),
            "{command}"
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            sandbox.run(&format!("completions {shell}")).stdout.contains("binding-keys"),
            "{shell}"
        );
    }
}

#[test]
fn an_output_may_have_a_path_of_more_than_260_characters() {
    let folder = vec!["f".repeat(100); 3].join("/");
    let sandbox = Sandbox::with([file(&format!("{folder}/a.udl"), leak("Tq7v"))]);
    for _ in 0..2 {
        assert_eq!(sandbox.run(&format!("scan --output {folder}/r.csv")).code, 1);
    }
    assert!(sandbox.read(&format!("{folder}/r.csv")).contains("plaintext-password"));
    assert_eq!(sandbox.path(&folder).read_dir().unwrap().count(), 2);
}

#[test]
fn the_commands_in_the_docs_mean_the_same_in_bash_powershell_and_cmd() {
    let pages =
        std::fs::read_dir(format!("{REPOSITORY}/docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain([format!("{REPOSITORY}/README.md").into()]);
    let texts: Vec<_> = pages.filter_map(|page| std::fs::read_to_string(page).ok()).collect();
    let blocks = texts.iter().flat_map(|text| text.split("```sh\n").skip(1));
    let commands: Vec<_> =
        blocks.flat_map(|block| block.lines().take_while(|line| *line != "```")).collect();
    assert!(commands.len() > 5);
    for command in commands {
        let unquoted: String = command.split('"').step_by(2).collect();
        assert!(
            !unquoted.contains(['#', '$', '\'', '|', '&', '<', '>', '\\', '%', '=', ';']),
            "{command}"
        );
    }
}
