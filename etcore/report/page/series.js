// A place's ET, reference ET and rain through time.
const DAY_MS = 86_400_000;

// The inverse of `_packed` in series.py: the columns that have any value, and the days that each value stands for.
async function seriesOf(series, index) {
  const [block, within] = index ? [Math.floor((index - 1) / series.block), (index - 1) % series.block] : [null, 0];
  const codes = await unpackedIntegers(index ? series.blocks[block] : series.first);
  const places = index ? Math.min(series.block, series.places.length - 1 - block * series.block) : 1;
  const step = index ? series.step : 1;
  const [count, columns] = [Math.ceil(series.days / step), {}];
  series.columns.slice(0, codes.length / places / count).forEach((name, column) => {
    const values = Array.from({ length: count }, (_, at) => {
      let code = 0;
      for (let place = 0; place <= within; place++) code += codes[(column * places + place) * count + at];
      return code === drawing.unknown ? NaN : code / 100;
    });
    if (!values.every(Number.isNaN)) columns[name] = values;
  });
  return { columns, step, count };
}

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return Object.assign(made, { textContent: text });
}

// The unbroken runs of indices at which there is a value.
function runsOf(values) {
  const runs = [];
  values.forEach((value, at) => {
    if (!Number.isNaN(value)) (runs.at(-1)?.at(-1) === at - 1 ? runs.at(-1) : runs[runs.push([]) - 1]).push(at);
  });
  return runs;
}

class SeriesChart {
  static LEFT = 30;

  constructor(figure, { start, days }) {
    Object.assign(this, { figure, days, start: Date.parse(start), svg: figure.querySelector("svg") });
    new ResizeObserver(() => this.draw()).observe(figure);
    for (const kind of ["pointermove", "pointerdown"]) this.svg.addEventListener(kind, (event) => this.read(event));
  }

  show(title, sums, own) {
    this.own = own;
    this.figure.querySelector("figcaption span").textContent = title;
    this.figure.querySelector(".sums").textContent = sums;
    this.figure.querySelectorAll("b, .day").forEach((value) => (value.textContent = ""));
    this.figure.querySelectorAll("[data-column]").forEach((item) => (item.hidden = !own.columns[item.dataset.column]));
    this.draw();
  }

  dateOf = (day) => new Date(this.start + day * DAY_MS);
  xOfDay = (day) => SeriesChart.LEFT + (day / this.days) * (this.figure.clientWidth - SeriesChart.LEFT - 4);
  daysOf = (at) => [at * this.own.step, Math.min((at + 1) * this.own.step, this.days)];

  draw() {
    if (!this.own || !this.figure.clientWidth) return;
    const { columns, count } = this.own;
    const [left, right, bottom] = [this.xOfDay(0), this.xOfDay(this.days), 228];
    const xs = Array.from({ length: count }, (_, at) => left + ((right - left) * (this.daysOf(at)[0] + this.daysOf(at)[1])) / 2 / this.days);
    const parts = [shape("text", { x: 0, y: 12 }, this.svg.dataset.unit)];
    const add = (name, d, more) => parts.push(shape("path", { class: name, d, ...more }));
    const axis = (names, top, foot, ticks) => {
      const most = names.flatMap((name) => columns[name] ?? []).reduce((a, b) => (b > a ? b : a), 1);
      const step = roundStep(most / ticks);
      const y = (value) => foot - ((foot - top) * value) / (Math.ceil(most / step) * step);
      for (let tick = 0; tick <= Math.ceil(most / step); tick++) {
        add("grid", `M${left} ${y(tick * step)}H${right}`);
        parts.push(shape("text", { x: left - 4, y: y(tick * step) + 4, "text-anchor": "end" }, formatted(tick * step, decimalsOf(step))));
      }
      return y;
    };
    const y = axis(["et_mm", "et_high_mm", "et0_mm"], 26, columns.precipitation_mm ? 168 : bottom, 5);
    const points = (run, values) => run.map((at) => `${xs[at].toFixed(1)} ${y(values?.[at] || 0).toFixed(1)}`).join(" ");
    const line = (values) => runsOf(values).map((run) => `M${points(run, values)}`).join("");
    const band = (high, low) => runsOf(high).map((run) => `M${points(run, high)} ${points(run.toReversed(), low)}Z`).join("");
    if (columns.et_irrigation_mm) add("et_irrigation_mm", band(columns.et_irrigation_mm));
    if (columns.et_high_mm) add("et_low_mm", band(columns.et_high_mm, columns.et_low_mm));
    for (const name of ["et0_mm", "et_mm"]) if (columns[name]) add(name, line(columns[name]));
    const seen = runsOf(columns.et_mm ?? []).flat().filter((at) => columns.observed?.[at] >= 0.5);
    add("observed", seen.map((at) => `M${points([at], columns.et_mm)}h0.01`).join(""), { "stroke-width": seen.length < 60 ? 5 : 2.5 });
    if (columns.precipitation_mm) {
      const [rain, width] = [axis(["precipitation_mm"], 186, bottom, 2), clamped((0.8 * (right - left)) / count, 1.2, 16)];
      const bar = (depth, at) => (depth > 0 ? `M${xs[at] - width / 2} ${bottom}V${rain(depth)}h${width}V${bottom}Z` : "");
      add("precipitation_mm", columns.precipitation_mm.map(bar).join(""));
    }
    for (const [day, label] of this.ticks((right - left) / 62)) {
      const x = this.xOfDay(day + 0.5);
      add("grid", `M${x} ${bottom}v5`);
      parts.push(shape("text", { x: Math.min(x, right - 22), y: bottom + 17, "text-anchor": "middle" }, label));
    }
    this.svg.replaceChildren(...parts, shape("path", { class: "cursor" }));
  }

  // At most so many days with their labels: evenly spaced ones, or in a long period the firsts of months.
  ticks(most) {
    const days = Array.from({ length: this.days }, (_, day) => [day, this.dateOf(day)]);
    const month = (date) => drawing.months[date.getUTCMonth()];
    if (this.days < 100) {
      return days.filter(([day]) => day % Math.ceil(this.days / most) === 0).map(([day, date]) => [day, `${date.getUTCDate()} ${month(date)}`]);
    }
    const least = this.days / 30.4 / most;
    const every = [1, 2, 3, 4, 6].find((months) => months >= least) ?? 12 * Math.ceil(least / 12);
    return days
      .filter(([, date]) => date.getUTCDate() === 1 && (12 * date.getUTCFullYear() + date.getUTCMonth()) % every === 0)
      .map(([day, date]) => [day, date.getUTCMonth() ? month(date) : `${month(date)} ${date.getUTCFullYear()}`]);
  }

  // Writes the values of the day under the pointer into the legend.
  read({ clientX }) {
    if (!this.own) return;
    const { columns, step, count } = this.own;
    const share = (clientX - this.svg.getBoundingClientRect().left - this.xOfDay(0)) / (this.xOfDay(this.days) - this.xOfDay(0));
    const at = clamped(Math.floor((share * this.days) / step), 0, count - 1);
    const [first, end] = this.daysOf(at);
    const value = (name) => formatted(columns[name]?.[at] ?? NaN, 2);
    const texts = { et_low_mm: `${value("et_low_mm")} – ${value("et_high_mm")}`, observed: `${formatted(100 * columns.observed?.[at], 0)}\u00a0%` };
    this.svg.lastChild.setAttribute("d", `M${this.xOfDay((first + end) / 2)} 20V228`);
    this.figure.querySelector(".day").textContent = [...new Set([first, end - 1])].map((day) => this.dateOf(day).toISOString().slice(0, 10)).join(" – ");
    for (const item of this.figure.querySelectorAll("[data-column]")) {
      item.querySelector("b").textContent = texts[item.dataset.column] ?? value(item.dataset.column);
    }
  }
}
