// Runs the shell steps of the action and of the CI recipes, with the built binary in the place of
// the one that they install.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "node:test";
import { parse } from "yaml";
import { binary, leak, repository, sandbox } from "./sandbox.mjs";

const read = (name) => parse(readFileSync(join(repository, name), "utf8"));
const bash = (box, script, env) => box.run("bash", ["-eo", "pipefail", "-c", script], { PATH: `${dirname(binary)}:${process.env.PATH}`, ...env });

function action(box, inputs) {
  const definition = read("action.yml");
  assert.ok(definition.runs.steps.every((step) => !step.run.includes("${{")));
  const { run, env } = definition.runs.steps.at(-1);
  const value = (expression) => {
    const [, name] = expression.match(/inputs\.(\S+)/);
    return inputs[name] ?? definition.inputs[name].default;
  };
  mkdirSync(box.path("temp/connlint"), { recursive: true });
  symlinkSync(dirname(binary), box.path("temp/connlint/bin"));
  return bash(box, run, { RUNNER_TEMP: box.path("temp"), ...Object.fromEntries(Object.entries(env).map(([name, text]) => [name, value(text)])) });
}

test("the action fails on a finding and leaves its report", (t) => {
  const box = sandbox(t, { "a.udl": leak("a") });
  assert.equal(action(box, {}).status, 1);
  assert.ok(existsSync(box.path("connlint.sarif")));
});

test("the action's inputs are never run or split", (t) => {
  const [path, sarif] = ["a b; $(touch ran) *.udl", '"; touch ran #.sarif'];
  const box = sandbox(t, { [path]: leak("a"), "--strict": leak("b"), "other.udl": leak("c") });
  const run = action(box, { paths: `${path}\n--strict\n`, "fail-on": "never", sarif });
  assert.equal(run.status, 0, run.stderr);
  assert.match(run.stdout, /2 findings/);
  assert.deepEqual([sarif, "ran"].map((name) => existsSync(box.path(name))), [true, false]);
});

test("on GitLab the first job succeeds and the second fails", (t) => {
  const [box, jobs] = [sandbox(t, { "a.udl": leak("a") }), read("docs/recipes/gitlab-ci.yml")];
  assert.equal(bash(box, jobs.connlint.script.slice(1).join("\n")).status, 0);
  assert.ok(existsSync(box.path(jobs.connlint.artifacts.reports.sarif)));
  assert.equal(bash(box, jobs["connlint-gate"].script.join("\n")).status, 1);
});

test("on Azure the scan fails and leaves its report", (t) => {
  const box = sandbox(t, { "a.udl": leak("a"), "staging/.keep": "" });
  const scan = read("docs/recipes/azure-pipelines.yml").steps.find((step) => step.bash?.startsWith("connlint scan"));
  assert.equal(bash(box, scan.bash, { BUILD_ARTIFACTSTAGINGDIRECTORY: box.path("staging") }).status, 1);
  assert.ok(existsSync(box.path("staging/connlint.sarif")));
});

test("the action writes SARIF under any name", (t) => {
  for (const sarif of ["results.json", "report"]) {
    const box = sandbox(t, { "a.udl": leak("a") });
    assert.equal(action(box, { sarif }).status, 1);
    assert.equal(JSON.parse(readFileSync(box.path(sarif), "utf8")).version, "2.1.0");
  }
});
