// Shows the report's lists a page at a time. Scanned text only ever becomes a text node.

/**
 * @typedef {{id: string, severity: string, why: string, fix: string}} Rule
 * @typedef {[file: string, within: string]} Place
 * @typedef {object} Finding
 * @property {number} rule An index into the rules.
 * @property {number} repair An index into the repairs.
 * @property {string} message
 * @property {string} item
 * @property {Place} place
 * @property {string} site
 * @property {string} owner
 * @property {string} user
 * @property {string} server
 * @property {string} status Empty unless the scan was compared with an earlier one.
 * @property {string} reason Why it was not checked.
 * @typedef {{account: string, server: string, shared: string, secrets: number, owners: string[], files: string[]}} Rotation
 * @typedef {[name: string, provider: string, server: string, database: string, method: string, account: string]} About
 * @typedef {object} Data
 * @property {{rules: Rule[], repairs: string[], rows: Finding[]}} findings
 * @property {Rotation[]} rotation
 * @property {[id: string, files: string[]][]} sso
 * @property {[about: About, hasSecret: boolean, file: string][]} inventory
 * @property {[kind: string, reason: string, place: Place][]} skipped
 * @typedef {(Node | string)[]} Cell
 */

const PRINTED_ROWS = 2000;
const NAMES_SHOWN = 3;
/** The value of a filter's choice for the findings that lack what it asks for. */
const NONE = "(none)";
/** The statuses of what an earlier report had, and this scan has not found. */
const EARLIER = ["fixed", "not-checked"];

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function find(selector, type) {
  const found = document.querySelector(selector);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${selector}`);
}

/** @type {Data} */
const data = JSON.parse(find("#data", HTMLScriptElement).text);
let printing = false;

/** @type {(tag: string, className: string, ...children: Cell) => HTMLElement} */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * A paragraph in which a long path or host may break after a slash or a dot.
 * @type {(text: string, className?: string) => HTMLElement}
 */
function line(text, className = "") {
  const pieces = text.length > 24 ? text.slice(0, 4096).split(/(?<=[/\\.])(?=\S{5})/) : [text];
  return element("p", className, ...pieces.flatMap((piece, index) => (index > 0 ? [element("wbr", ""), piece] : [piece])));
}

/** @type {(text: string, tone?: string) => HTMLElement} */
const badge = (text, tone = text) => element("span", `badge ${tone}`, text);

/** @type {(count: number) => string} */
const grouped = (count) => count.toLocaleString("en");

/**
 * A disclosure whose content is only built when it opens.
 * @type {(summary: string, content: () => Cell) => HTMLElement}
 */
function disclosure(summary, content) {
  const details = element("details", "", element("summary", "", summary));
  details.addEventListener("toggle", () => details.append(...content()), { once: true });
  return details;
}

/** @type {(files: string[]) => Cell} */
function nameList(files) {
  /** @type {(names: string[]) => HTMLElement} */
  const block = (names) => {
    const made = element("div", "");
    for (const name of names) made.append(line(name));
    return made;
  };
  const shown = printing ? PRINTED_ROWS : NAMES_SHOWN;
  const rest = files.slice(shown);
  const more = rest.length > 0 ? [disclosure(`${grouped(rest.length)} more`, () => [block(rest)])] : [];
  return [block(files.slice(0, shown)), ...more];
}

/**
 * Runs one section's table, search box and pager.
 * @template {object} T
 * @param {string} id
 * @param {T[]} rows
 * @param {number} pageSize
 * @param {(row: T) => Cell[]} cells
 * @param {{admits?: (row: T) => boolean, words?: (row: T) => string}} [filter]
 * @returns {{refilter: () => void, matching: () => T[]}}
 */
function list(id, rows, pageSize, cells, { admits = () => true, words = () => "" } = {}) {
  const table = find(`#${id} table`, HTMLTableElement);
  const status = find(`#${id} [role=status]`, HTMLElement);
  const previous = find(`#${id} .pager button:first-of-type`, HTMLButtonElement);
  const next = find(`#${id} .pager button:last-of-type`, HTMLButtonElement);
  const search = document.getElementById(`${id}-search`);
  /** @type {string[]} */
  const texts = [];
  let matching = rows;
  let start = 0;

  function draw() {
    const first = printing ? 0 : start;
    const page = matching.slice(first, first + (printing ? PRINTED_ROWS : pageSize));
    const made = page.map((row) => element("tr", "", ...cells(row).map((cell) => element("td", "", ...cell))));
    find(`#${id} tbody`, HTMLElement).replaceChildren(...made);
    table.hidden = page.length === 0;
    const filtered = matching.length < rows.length ? `, filtered from ${grouped(rows.length)}` : "";
    const range = `${grouped(first + 1)}–${grouped(first + page.length)} of ${grouped(matching.length)}`;
    status.textContent = `${page.length > 0 ? range : "None"}${filtered}`;
    previous.hidden = next.hidden = matching.length <= pageSize;
    // A disabled button would drop the keyboard's focus.
    previous.ariaDisabled = String(start === 0);
    next.ariaDisabled = String(start + pageSize >= matching.length);
  }

  function refilter() {
    const terms = search instanceof HTMLInputElement ? search.value.toLowerCase().split(/\s+/).filter(Boolean) : [];
    /** @type {(row: T, index: number) => string} */
    const text = (row, index) => (texts[index] ??= [words(row), ...Object.values(row).flat().filter((cell) => typeof cell === "string")].join(" ").toLowerCase());
    matching = rows.filter((row, index) => admits(row) && terms.every((term) => text(row, index).includes(term)));
    start = 0;
    draw();
  }

  /** @type {(step: number) => void} */
  function turn(step) {
    if (start + step < 0 || start + step >= matching.length) return;
    start += step;
    draw();
    find(`#${id}`, HTMLElement).scrollIntoView();
  }

  previous.addEventListener("click", () => turn(-pageSize));
  next.addEventListener("click", () => turn(pageSize));
  search?.addEventListener("input", refilter);
  for (const filters of document.querySelectorAll(`#${id} .filters`)) filters.toggleAttribute("hidden", rows.length === 0);
  for (const event of ["beforeprint", "afterprint"]) {
    window.addEventListener(event, () => {
      printing = event === "beforeprint";
      draw();
    });
  }
  refilter();
  return { refilter, matching: () => matching };
}

list("rotation", data.rotation, 10, ({ account, server, shared, secrets, owners, files }) => [
  [element("b", "", account || "(no account named)"), line(shared, "warning")],
  [line(server || "–")],
  [grouped(secrets)],
  [grouped(files.length)],
  owners.length > 0 ? nameList(owners) : ["–"],
  nameList(files),
]);

list("sso", data.sso, 10, ([id, files]) => [[element("b", "", id)], nameList(files)]);

const { rules, repairs, rows: findings } = data.findings;

/** @type {(finding: Finding) => Rule} */
const ruleOf = (finding) => rules[finding.rule];

/** @type {(finding: Finding) => Cell[]} */
function findingCells(finding) {
  const { message, item, owner, status, reason, place: [file, within] } = finding;
  const { id, severity, why, fix } = ruleOf(finding);
  const steps = repairs[finding.repair];
  const help = printing ? line(`${id}: ${fix} ${steps}`, "quiet") : disclosure(`${id}: how to fix`, () => [line(fix), line(steps), line(why, "quiet")]);
  return [
    [badge(severity), ...(status ? [element("p", "", badge(status.replace("-", " "), status))] : [])],
    [line(message), line(reason && `Not checked: ${reason}`, "warning"), help],
    [line(file), line(item), line(within, "quiet")],
    [line(owner || "–")],
  ];
}

/**
 * Fills a filter with the values that the findings have, and hides one that has none.
 * @param {string} id
 * @param {(finding: Finding) => string} valueOf
 * @param {{sorted?: boolean, anyLabel?: string, isAny?: (value: string) => boolean}} [options]
 * @returns {{select: HTMLSelectElement, admits: (finding: Finding) => boolean}}
 */
function filter(id, valueOf, { sorted = true, anyLabel = "All", isAny = () => true } = {}) {
  const select = find(`#${id}`, HTMLSelectElement);
  const values = [...new Set(findings.map((finding) => valueOf(finding) || NONE))];
  if (sorted) values.sort((a, b) => a.localeCompare(b));
  select.append(new Option(anyLabel, ""));
  for (const value of values) select.append(new Option(value, value));
  select.closest("label")?.toggleAttribute("hidden", values.every((value) => value === NONE));
  return { select, admits: (finding) => (select.value ? select.value === (valueOf(finding) || NONE) : isAny(valueOf(finding))) };
}

const byRule = filter("rule", (finding) => ruleOf(finding).id);
const filters = [
  filter("severity", (finding) => ruleOf(finding).severity, { sorted: false }),
  byRule,
  filter("owner", (finding) => finding.owner),
  filter("site", (finding) => finding.site),
  filter("status", (finding) => finding.status, { anyLabel: "New and open", isAny: (status) => !EARLIER.includes(status) }),
];

const findingList = list("findings", findings, 25, findingCells, {
  admits: (finding) => filters.every(({ admits }) => admits(finding)),
  words: (finding) => ruleOf(finding).id,
});
for (const { select } of filters) select.addEventListener("change", findingList.refilter);
for (const link of document.querySelectorAll('.steps a[href="#findings"]')) {
  link.addEventListener("click", () => {
    for (const { select } of filters) select.value = "";
    byRule.select.value = link.getAttribute("data-rule") ?? "";
    find("#findings-search", HTMLInputElement).value = "";
    findingList.refilter();
  });
}

/** @type {Record<string, (finding: Finding) => string>} */
const COLUMNS = {
  severity: (finding) => ruleOf(finding).severity,
  rule: (finding) => ruleOf(finding).id,
  message: (finding) => finding.message,
  status: (finding) => finding.status,
  owner: (finding) => finding.owner,
  site: (finding) => finding.site,
  file: (finding) => finding.place[0],
  item: (finding) => finding.item,
  place: (finding) => finding.place[1],
  user: (finding) => finding.user,
  server: (finding) => finding.server,
  fix: (finding) => ruleOf(finding).fix,
  repair: (finding) => repairs[finding.repair],
};

/**
 * A quoted cell, with `'` where a formula would start. In much of Europe, Excel starts a new cell at `;`.
 * @type {(text: string) => string}
 */
const csvCell = (text) => `"${text.replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'").replaceAll('"', '""')}"`;

find("#save", HTMLButtonElement).addEventListener("click", () => {
  const rows = findingList.matching().map((finding) => Object.values(COLUMNS).map((column) => csvCell(column(finding))));
  const lines = [Object.keys(COLUMNS), ...rows].map((cells) => `${cells.join(",")}\r\n`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\uFEFF", ...lines], { type: "text/csv" }));
  link.download = "findings.csv";
  link.click();
  URL.revokeObjectURL(link.href);
});

list("inventory", data.inventory, 25, ([[name, provider, server, database, method, account], hasSecret, file]) => [
  [line(name || "–"), line(provider, "quiet")],
  [line(server || (database ? "" : "–")), line(database, "quiet")],
  [element("p", "", method || (hasSecret ? "" : "–"), " ", hasSecret ? badge("secret stored", "high") : ""), line(account, "quiet")],
  [line(file)],
]);

list("skipped", data.skipped, 25, ([kind, reason, [file, within]]) => [[badge(kind)], [line(file), line(within, "quiet")], [reason]]);
