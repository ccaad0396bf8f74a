// The SARIF report against the OASIS schema and Microsoft's validator.

import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { binary, leak, planted, repository, sandbox } from "./sandbox.mjs";

const tool = join(repository, "tests/external/node_modules/@microsoft/sarif-multitool-linux");
const pipeline = readFileSync(join(repository, "fixtures/files/azure-pipeline.env"), "utf8");
const azure = Object.fromEntries(pipeline.trim().split("\n").map((line) => line.split("=")));

// GitHub's checks are off unless asked for, and SARIF2006 would fetch every URL.
const state = (rule, value) =>
  `<Properties Key="${rule}.Options"><Property Key="RuleEnabled" Value="${value}" Type="Driver.RuleEnabledState"/></Properties>`;
const github = [
  "GH1001.ProvideRequiredLocationProperties",
  "GH1003.ProvideRequiredRegionProperties",
  "GH1005.LocationsMustBeRelativeUrisOrFilePaths",
  "GH1006.ProvideCheckoutPath",
  "GH1007.ProvideFullyFormattedMessageStrings",
];
const settings = `<Properties>${state("SARIF2006.UrisShouldBeReachable", "Disabled")}${github.map((rule) => state(rule, "Error")).join("")}</Properties>`;

// The validator exits with 0 whatever it finds, so its own report is read.
function errors(t, kinds, env, path = "in", prepare = () => []) {
  const box = sandbox(t, { "in/a b/Büro#1%.odc": readFileSync(join(planted, "ledger.odc")), "in/[x]{0}.udl": leak("a{0}"), "in/cut.xlsx": "PK\x03\x04", "clean/a.txt": "", "settings.xml": settings });
  cpSync(planted, box.path("in"), { recursive: true });
  assert.ok(box.run(binary, ["scan", path, "--min-severity", "info", "--output", "r.sarif", ...prepare(box)], env).status < 2);
  const schema = box.run("check-jsonschema", ["--schemafile", join(tool, "sarif-2.1.0.json"), "--default-filetype", "json", "r.sarif"]);
  assert.equal(schema.status, 0, schema.stdout);
  const validation = box.run(join(tool, "Sarif.Multitool"), ["validate", "r.sarif", "-c", "settings.xml", "--rule-kind", kinds, "-o", "out.sarif"], { DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1" });
  assert.equal(validation.status, 0, validation.stdout + validation.stderr);
  const { results } = JSON.parse(readFileSync(box.path("out.sarif"), "utf8").replace(/^\uFEFF/, "")).runs[0];
  return results.filter((result) => result.level === "error").map((result) => `${result.ruleId} ${result.message.arguments}`);
}

test("it is valid for GitHub", (t) => assert.deepEqual(errors(t, "Sarif;Ghas", {}), []));

test("it is valid with new, open, fixed and unchecked findings", (t) => {
  const aMonthLater = (box) => {
    box.run(binary, ["scan", "in", "--output", "earlier.json"]);
    rmSync(box.path("in/[x]{0}.udl"));
    writeFileSync(box.path("in/connection.xlsx"), "damaged");
    return ["--since", "earlier.json"];
  };
  assert.deepEqual(errors(t, "Sarif;Ghas", {}, "in", aMonthLater), []);
});

test("it is valid without findings", (t) => assert.deepEqual(errors(t, "Sarif;Ghas", {}, "clean"), []));

test("it is valid for Azure DevOps in a pipeline", (t) => assert.deepEqual(errors(t, "Sarif;GHAzDO", azure), []));

test("outside a pipeline the Azure DevOps checks do fail", (t) => assert.notDeepEqual(errors(t, "GHAzDO", {}), []));
