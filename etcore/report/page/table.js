// The table of fields and sites. It holds every row, and shows a page of them.
const PAGE_ROWS = 15;
const FORMULA = new RegExp(`^${drawing.formula}`);
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// As `write_table` in table_file.py: an apostrophe keeps a spreadsheet from computing a name.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${(FORMULA.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
}

class PlaceTable {
  // `choose` is told the key of a place that is clicked.
  constructor(section, { columns, shown, rows, reasons }, model, choose) {
    Object.assign(this, { section, columns, shown, rows, reasons, choose, first: 0 });
    this.byKey = new Map(rows.map((row) => [keyOf(row[1], row[0]), row]));
    this.search = section.querySelector("input");
    this.search.addEventListener("input", () => this.find());
    section.querySelector("[data-save]").addEventListener("click", () => this.save(`${drawing.name}_${model}.csv`));
    section.querySelectorAll("th").forEach((heading) => heading.addEventListener("click", () => this.sortBy(heading)));
    for (const button of section.querySelectorAll("[data-turn]")) {
      button.addEventListener("click", () => this.draw(this.first + PAGE_ROWS * button.dataset.turn));
    }
    this.find();
  }

  cell = (row, column) => row[this.columns.indexOf(column)] ?? null;
  column = (name) => new Map([...this.byKey].map(([key, row]) => [key, this.cell(row, name)]));

  // A place's main totals, in a line.
  sums(key) {
    const row = this.byKey.get(key);
    const known = ["area_ha", "et_mm", "et_irrigation_mm", "precipitation_mm"].filter((name) => row && this.cell(row, name) !== null);
    const parts = known.map((name) => {
      const [, label, unit] = this.section.querySelector(`[data-column="${name}"]`).textContent.match(/(.*) \((.*)\)/);
      return `${label} ${formatted(this.cell(row, name), this.shown[name][1])} ${unit}`.replaceAll(" ", "\u00a0");
    });
    return [...parts, row && this.reasons[this.cell(row, "reason")]].filter(Boolean).join(" · ");
  }

  // Puts a chosen place's own total in the headline, or else gives that back to the whole.
  lead(headline, key) {
    const [row, own] = [this.byKey.get(key), headline.querySelector(".own")];
    [own.hidden, headline.querySelector(".whole").hidden] = [!row, Boolean(row)];
    if (!row) return own.replaceChildren();
    const [depth, volume, low, high] = ["et_mm", "volume_m3", "et_low_mm", "et_high_mm"].map((name) => this.cell(row, name));
    const facts = [row[0], volume !== null && `${formatted(volume, 0)}\u00a0m³`, this.reasons[this.cell(row, "reason")]];
    if (low !== null) facts.push(`${own.dataset.interval} ${formatted(low, 0)}\u00a0–\u00a0${formatted(high, 0)}\u00a0mm`);
    const big = depth === null ? "–" : `${formatted(depth, depth >= 100 ? 0 : 1)} mm`;
    own.replaceChildren(element("p", { className: "big", textContent: big }), element("p", { textContent: facts.filter(Boolean).join(" · ") }));
  }

  // Names start from A and numbers from the greatest. Empty cells come last either way.
  sortBy(heading) {
    const at = this.columns.indexOf(heading.dataset.column);
    const before = heading.getAttribute("aria-sort");
    const sign = (before ? before === "descending" : at === 0) ? 1 : -1;
    const compare = at === 0 ? new Intl.Collator(LANGUAGE, { numeric: true }).compare : (a, b) => a - b;
    this.rows.sort((a, b) => (a[at] === null) - (b[at] === null) || sign * compare(a[at], b[at]));
    this.section.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    this.find();
  }

  find() {
    const wanted = plain(this.search.value.trim());
    this.found = wanted ? this.rows.filter(([name]) => plain(name).includes(wanted)) : this.rows;
    this.draw(0);
  }

  draw(first) {
    const [rows, [back, on]] = [this.found.slice(first, first + PAGE_ROWS), this.section.querySelectorAll("[data-turn]")];
    const counts = [first + Math.min(rows.length, 1), first + rows.length, this.found.length].map((count) => formatted(count, 0));
    this.first = first;
    this.section.querySelector("tbody").replaceChildren(...rows.map((row) => this.line(row)));
    this.section.querySelector("output").textContent = `${counts[0]}–${counts[1]} / ${counts[2]}`;
    [back.disabled, on.disabled] = [first === 0, first + PAGE_ROWS >= this.found.length];
    back.hidden = on.hidden = back.disabled && on.disabled;
    this.mark();
  }

  line(row) {
    const [line, key] = [element("tr"), keyOf(row[1], row[0])];
    line.dataset.key = key;
    line.title = this.reasons[this.cell(row, "reason")];
    line.insertCell().append(element("button", { type: "button", textContent: row[0] }));
    for (const [name, [, digits]] of Object.entries(this.shown)) line.insertCell().textContent = formatted(this.cell(row, name), digits);
    line.addEventListener("click", () => this.choose(key));
    return line;
  }

  mark() {
    this.section.querySelectorAll("tbody tr").forEach((line) => line.setAttribute("aria-current", line.dataset.key === view.chosen));
  }

  // Every row that the search finds, in the order shown. The byte order mark tells Excel that it is UTF-8.
  save(download) {
    const lines = [this.columns, ...this.found].map((row) => `${row.map(csvCell).join(",")}\r\n`);
    const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    element("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
