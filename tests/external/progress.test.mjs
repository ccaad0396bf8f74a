// The progress bar, on a terminal that `script` provides. A git that dawdles makes the scan long.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import test from "node:test";
import { binary, leak, sandbox } from "./sandbox.mjs";

function slowScan(t) {
  const git = execFileSync("which", ["git"], { encoding: "utf8" }).trim();
  const box = sandbox(t, { "a.udl": leak("a"), "slow/git": `#!/bin/sh\nsleep 1\nexec ${git} "$@"\n` });
  chmodSync(box.path("slow/git"), 0o755);
  box.run("git", ["init"]);
  box.run("git", ["add", "a.udl"]);
  return [box, { PATH: `${box.path("slow")}:${process.env.PATH}`, TERM: "xterm" }];
}

test("a long scan shows a bar on a terminal", (t) => {
  const [box, env] = slowScan(t);
  const { stdout } = box.run("script", ["--quiet", "--command", `${binary} scan --staged`, "/dev/null"], env);
  assert.match(stdout, /Scanning .* 0\/1 files[^]*plaintext-password/);
});

test("and nothing in a pipe", (t) => {
  const [box, env] = slowScan(t);
  const { status, stderr } = box.run(binary, ["scan", "--staged"], env);
  assert.deepEqual([status, stderr], [1, ""]);
});
