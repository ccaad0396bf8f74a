// Shows the report's lists a page at a time. Scanned text only ever becomes a text node.

/**
 * @typedef {{id: string, severity: string, why: string, fix: string}} Rule
 * @typedef {[file: string, within: string]} Place
 * @typedef {[rule: number, message: string, item: string, place: Place]} Finding
 * @typedef {[name: string, provider: string, server: string, database: string, method: string, account: string]} About
 * @typedef {object} Data
 * @property {Rule[]} rules
 * @property {Finding[]} findings
 * @property {[account: string, server: string, shared: string, files: string[]][]} rotation
 * @property {[id: string, files: string[]][]} sso
 * @property {[about: About, hasSecret: boolean, file: string][]} inventory
 * @property {[kind: string, reason: string, place: Place][]} skipped
 * @typedef {(Node | string)[]} Cell
 */

const PRINTED_ROWS = 2000;
const FILES_SHOWN = 3;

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
function fileList(files) {
  /** @type {(names: string[]) => HTMLElement} */
  const block = (names) => {
    const made = element("div", "");
    for (const name of names) made.append(line(name));
    return made;
  };
  const shown = printing ? PRINTED_ROWS : FILES_SHOWN;
  const rest = files.slice(shown);
  const more = rest.length > 0 ? [disclosure(`${grouped(rest.length)} more`, () => [block(rest)])] : [];
  return [block(files.slice(0, shown)), ...more];
}

/**
 * Runs one section's table, search box and pager.
 * @template {unknown[]} T
 * @param {string} id
 * @param {T[]} rows
 * @param {number} pageSize
 * @param {(row: T) => Cell[]} cells
 * @param {{admits?: (row: T) => boolean, words?: (row: T) => string}} [filter]
 * @returns {() => void} Applies the filters again.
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
    const text = (row, index) => (texts[index] ??= [words(row), ...row.flat().filter((cell) => typeof cell === "string")].join(" ").toLowerCase());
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
  search?.closest(".filters")?.toggleAttribute("hidden", rows.length === 0);
  for (const event of ["beforeprint", "afterprint"]) {
    window.addEventListener(event, () => {
      printing = event === "beforeprint";
      draw();
    });
  }
  refilter();
  return refilter;
}

list("rotation", data.rotation, 10, ([account, server, shared, files]) => [
  [element("b", "", account || "(no account named)"), line(shared, "warning")],
  [line(server || "–")],
  [grouped(files.length)],
  fileList(files),
]);

list("sso", data.sso, 10, ([id, files]) => [[element("b", "", id)], fileList(files)]);

const severity = find("#severity", HTMLSelectElement);
const rule = find("#rule", HTMLSelectElement);

/** @type {(finding: Finding) => Rule} */
const ruleOf = ([index]) => data.rules[index];

/** @type {(finding: Finding) => Cell[]} */
function findingCells(finding) {
  const [, message, item, [file, within]] = finding;
  const { id, severity: level, why, fix } = ruleOf(finding);
  const help = printing ? line(`${id}: ${fix}`, "quiet") : disclosure(`${id}: how to fix`, () => [line(fix), line(why, "quiet")]);
  return [[badge(level)], [line(message), help], [line(file), line([item, within].filter(Boolean).join(" · "), "quiet")]];
}

const refilterFindings = list("findings", data.findings, 25, findingCells, {
  admits: (finding) => ["", ruleOf(finding).severity].includes(severity.value) && ["", ruleOf(finding).id].includes(rule.value),
  words: (finding) => ruleOf(finding).id,
});
severity.addEventListener("change", refilterFindings);
rule.addEventListener("change", refilterFindings);
for (const link of document.querySelectorAll('.steps a[href="#findings"]')) {
  link.addEventListener("click", () => {
    rule.value = link.getAttribute("data-rule") ?? "";
    severity.value = "";
    find("#findings-search", HTMLInputElement).value = "";
    refilterFindings();
  });
}

list("inventory", data.inventory, 25, ([[name, provider, server, database, method, account], hasSecret, file]) => [
  [line(name || "–"), line(provider, "quiet")],
  [line(server || (database ? "" : "–")), line(database, "quiet")],
  [element("p", "", method || (hasSecret ? "" : "–"), " ", hasSecret ? badge("secret stored", "high") : ""), line(account, "quiet")],
  [line(file)],
]);

list("skipped", data.skipped, 25, ([kind, reason, [file, within]]) => [[badge(kind)], [line(file), line(within, "quiet")], [reason]]);
