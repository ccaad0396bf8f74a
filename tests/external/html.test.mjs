// The HTML report in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import test from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { binary, leak, sandbox } from "./sandbox.mjs";

const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const rows = (page, section) => page.locator(`#${section} tbody tr`);
const status = (page, section) => page.locator(`#${section} [role=status]`).textContent();

// `problems` gathers every console message, error and dialog, and every request but the page's own.
// `prepare` gets the folder before the scan, and returns more arguments.
async function open(t, files, prepare = () => []) {
  const box = sandbox(t, files);
  assert.ok(box.run(binary, ["scan", "--output", "report.html", ...prepare(box)]).status !== 2);
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const [page, url, problems] = [await browser.newPage({ offline: true }), pathToFileURL(box.path("report.html")).href, []];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  page.on("request", (request) => request.url() !== url && problems.push(request.url()));
  await page.goto(url);
  return { page, problems };
}

const library = { "fin/a.udl": leak("sa"), "fin/b.udl": leak("rep_ro"), "hr/c.iqy": "WEB\n1\nhttp://intranet/\n", "hr/d.xlsx": "damaged" };

test("findings are filtered by severity, rule and search", async (t) => {
  const { page, problems } = await open(t, library);
  assert.equal(await rows(page, "findings").count(), 4);
  await page.selectOption("#severity", "high");
  assert.equal(await status(page, "findings"), "1–2 of 2, filtered from 4");
  await page.fill("#findings-search", "REP_RO b.udl");
  assert.match(await rows(page, "findings").innerText(), /The password of rep_ro on db7/);
  await page.click('.steps a[data-rule="privileged-login"]');
  assert.match(await rows(page, "findings").innerText(), /as sa, an administrator/);
  await page.fill("#inventory-search", "db7");
  assert.deepEqual(await Promise.all(["inventory", "rotation", "skipped"].map((section) => rows(page, section).count())), [2, 2, 1]);
  assert.deepEqual(problems, []);
});

test("it works by keyboard", async (t) => {
  const { page } = await open(t, library);
  await page.focus("#findings-search");
  await page.keyboard.type("intranet");
  for (const key of ["Tab", "Tab", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await page.locator("#findings").getByText("Use https or sftp.").waitFor();
  assert.equal(await rows(page, "findings").count(), 1);
});

test("a hostile name stays text", async (t) => {
  const name = `<img src=x onerror=alert(1)>"'<!--<script>`;
  const { page, problems } = await open(t, { [`${name}/</script><b id=made>.udl`]: leak("<svg onload>"), "plain/a.udl": leak("a") });
  assert.ok((await page.locator("#findings").innerText()).includes(`${name}/</script><b id=made>.udl`));
  assert.ok((await page.locator("#first").textContent()).includes(name));
  assert.equal(await page.locator("img, #made, [onerror], [onload]").count(), 0);
  assert.deepEqual(problems, []);
});

test("the policy stops a script that is not the page's own", async (t) => {
  const { page } = await open(t, library);
  await assert.rejects(page.addScriptTag({ content: "document.title = 'changed'" }), /Content Security Policy/);
});

test("50,000 findings are shown a page at a time", async (t) => {
  const queries = (file) => Array.from({ length: 5000 }, (_, n) => `shared Q${n} = Odbc.DataSource("Server=db${file};UID=u${n};PWD=Tq7v${n}");`);
  const files = Object.fromEntries(Array.from({ length: 10 }, (_, file) => [`${file}.pq`, `section S;\n${queries(file).join("\n")}`]));
  const { page, problems } = await open(t, files);
  await page.click("#findings .pager button:last-of-type");
  assert.equal(await status(page, "findings"), "26–50 of 50,000");
  assert.ok((await page.locator("*").count()) < 2000);
  await page.fill("#findings-search", "u4999 db9");
  assert.equal(await rows(page, "findings").count(), 1);
  assert.deepEqual(problems, []);
});

// An unpacked export of two sites, a month after its first scan.
const listed = (payload, url, editor) => `<SPObject><File FileValue="${payload}" Url="${url}" ModifiedBy="${editor}"/></SPObject>`;
const manifest = [["1.dat", "/sites/fin/D/open.udl", "editor-a"], ["2.dat", "/sites/fin/D/gone.udl", "editor-b"], ["3.dat", "/sites/hr/D/new.udl", "+editor;@c"], ["4.dat", "/sites/hr/D/a.pdf", ""]];
const november = { "Manifest.xml": `<SPObjects>${manifest.map((entry) => listed(...entry)).join("")}</SPObjects>`, "1.dat": leak("a"), "2.dat": leak("b"), "4.dat": "%PDF-1.7" };

function aMonthLater(box) {
  box.run(binary, ["scan", "--output", "november.json"]);
  rmSync(box.path("2.dat"));
  writeFileSync(box.path("3.dat"), leak("c"));
  return ["--since", "november.json"];
}

test("findings are filtered by owner, site and status", async (t) => {
  const { page, problems } = await open(t, november, aMonthLater);
  const files = async () => (await rows(page, "findings").allInnerTexts()).map((text) => text.match(/\w+(?=\.udl)/)[0]);
  assert.match(await page.locator("header").innerText(), /Since november.json: 1 new, 1 open, 1 fixed/);
  assert.deepEqual(await files(), ["open", "new"]);
  for (const [filter, value, file] of [["#owner", "editor-a", "open"], ["#site", "/sites/hr", "new"], ["#status", "fixed", "gone"]]) {
    await page.selectOption(filter, value);
    assert.deepEqual(await files(), [file]);
    await page.selectOption(filter, "");
  }
  assert.deepEqual(problems, []);
});

test("the filtered rows are saved as CSV in which no cell is a formula", async (t) => {
  const { page, problems } = await open(t, november, aMonthLater);
  await page.selectOption("#status", "new");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  const [heading, row, end, ...more] = readFileSync(await download.path(), "utf8").split("\r\n");
  assert.ok(heading.startsWith("\uFEFFseverity,rule,message,status,owner,site,file,item,"));
  assert.ok(row.includes(`"new","'+editor;'@c","/sites/hr","/sites/hr/D/new.udl","connection ""new"""`), row);
  assert.deepEqual([end, more, problems], ["", [], []]);
});

test("the charts have a legend, other files are counted, and an empty filter is left out", async (t) => {
  const { page } = await open(t, { ...library, "a.pdf": "%PDF", "b.PDF": "%PDF" });
  assert.deepEqual(await page.locator(".legend li").allInnerTexts(), ["high", "medium", "low"]);
  assert.deepEqual(await page.locator(".extensions li").allInnerTexts(), ["pdf 2", "xlsx 1"]);
  assert.deepEqual(await Promise.all(["#owner", "#status", "#site"].map((id) => page.isVisible(id))), [false, false, true]);
});
