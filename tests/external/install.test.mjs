// The action's first step, against a server on loopback that stands in for GitHub's releases.

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import test from "node:test";
import { parse } from "yaml";
import { binary, repository, sandbox } from "./sandbox.mjs";

const [, version] = execFileSync(binary, ["--version"], { encoding: "utf8" }).trim().split(" ");
const folder = `connlint-${version}-x86_64-unknown-linux-gnu`;
const step = parse(readFileSync(join(repository, "action.yml"), "utf8")).runs.steps[0];

// `checksums` makes that file from the archive's real line. .ci/installs runs the real build.
async function install(t, checksums, actionRepository = "team/connlint") {
  const box = sandbox(t, { "path/cargo": '#!/bin/sh\necho "cargo $* in $PWD"' });
  chmodSync(box.path("path/cargo"), 0o755);
  cpSync(binary, box.path(`${folder}/connlint`));
  const archive = execFileSync("sh", ["-c", `tar -c ${folder} | gzip -1`], { cwd: box.path(""), maxBuffer: 1 << 30 });
  const line = `${createHash("sha256").update(archive).digest("hex")}  ${folder}.tar.gz\n`;
  const release = checksums ? { [`${folder}.tar.gz`]: archive, SHA256SUMS: checksums(line) } : {};
  const server = createServer((request, response) => {
    const body = release[request.url.replace(`/team/connlint/releases/download/v${version}/`, "")];
    response.writeHead(body === undefined ? 404 : 200).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  const env = {
    PATH: `${box.path("path")}:${process.env.PATH}`,
    GITHUB_ACTION_PATH: repository,
    GITHUB_SERVER_URL: `http://127.0.0.1:${server.address().port}`,
    ACTION_REPOSITORY: actionRepository,
    RUNNER_TEMP: box.path("temp"),
  };
  const run = await new Promise((resolve) => {
    execFile("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run], { env, cwd: box.path("") }, (error, stdout, stderr) => resolve({ failed: Boolean(error), stdout, stderr }));
  });
  return { ...run, program: box.path("temp/connlint/bin/connlint") };
}

test("the release of the action's own version is installed", async (t) => {
  const { failed, stdout, program } = await install(t, (line) => `${"0".repeat(64)}  another.zip\n${line}`);
  assert.deepEqual([failed, stdout], [false, ""]);
  assert.match(execFileSync(program, ["--version"], { encoding: "utf8" }), /^connlint /);
});

test("an archive with a wrong checksum, or with none, is neither installed nor built around", async (t) => {
  for (const checksums of [(line) => `0000${line.slice(4)}`, () => "", () => undefined]) {
    const { failed, stdout, program } = await install(t, checksums);
    assert.deepEqual([failed, stdout, existsSync(program)], [true, "", false]);
  }
});

test("without a release, or as a local action, it builds from its own folder", async (t) => {
  for (const run of [await install(t, undefined), await install(t, (line) => line, "")]) {
    assert.ok(!run.failed && run.stdout.includes("cargo install --locked"), run.stderr);
    assert.ok(run.stdout.trim().endsWith(` in ${repository.replace(/\/$/, "")}`));
  }
});
