// A scratch folder, and the connlint that `cargo test` has built. .ci/run starts these tests,
// which need programs that `cargo test` does not.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const repository = fileURLToPath(new URL("../..", import.meta.url));
export const binary = join(repository, "target/debug/connlint");
export const planted = join(repository, "target/fixtures/planted");

export const leak = (user) => `[oledb]\nData Source=db7;User ID=${user};Password=Tq7vB2\n`;

export function sandbox(test, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "connlint-"));
  test.after(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  const run = (program, args, env = {}) =>
    spawnSync(program, args, { cwd: folder, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: 1 << 30 });
  return { path, run };
}
