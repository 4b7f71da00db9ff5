// Ties a model's maps, charts and table together. A model is set up when it is first shown.
function fillLegend(list, panels) {
  list.querySelectorAll(".gap").forEach((item) => item.remove());
  const items = [...new Set(panels.flatMap((panel) => [...panel.gaps]))].sort((a, b) => a - b).map((gap) => {
    const item = element("li", { className: "gap" });
    item.append(element("i", { style: `background: ${drawing.gaps[gap].colour}` }), drawing.gaps[gap].label);
    return item;
  });
  list.prepend(...items);
}

async function showDays(article, maps, choose) {
  const roles = Object.keys(maps.panels);
  const panels = roles.map((role) => new MapPanel(article.querySelector(`figure[data-role="${role}"]`), choose));
  const slider = article.querySelector(".slider input");

  async function showDay() {
    const day = maps.days[slider.value];
    const frames = await Promise.all(roles.map((role) => unpacked(day.frames[role])));
    if (day !== maps.days[slider.value]) return; // the slider has moved on
    panels.forEach((panel, index) => Object.assign(panel, { anchors: day.anchors, beside: panels }).show(frames[index], maps));
    fillLegend(article.querySelector('ul[data-role="days"]'), panels);
    article.querySelector(".slider strong").textContent = day.label;
  }

  slider.addEventListener("input", showDay);
  for (const button of article.querySelectorAll("[data-step], [data-day]")) {
    button.addEventListener("click", () => {
      slider.value = button.dataset.day ?? Number(slider.value) + Number(button.dataset.step);
      showDay();
    });
  }
  await showDay();
}

async function showTotals(box, totals, table, choose) {
  const [panel, list, byField] = [new MapPanel(box.querySelector("figure"), choose), box.querySelector("select"), box.querySelector("input")];

  async function showTotal() {
    const total = totals[list.selectedIndex];
    const codes = await unpacked(total.frame);
    if (total !== totals[list.selectedIndex]) return;
    panel.means = byField?.checked ? table.column(total.layer) : null;
    panel.show(codes, total);
    box.querySelectorAll(".bar").forEach((bar, index) => (bar.hidden = index !== list.selectedIndex));
    fillLegend(box.querySelector(".legend"), [panel]);
  }

  box.addEventListener("change", showTotal);
  await showTotal();
}

// Returns what shows the chosen place.
async function setUp(article) {
  const { maps, totals, series, table: listed } = JSON.parse(article.querySelector("script").textContent);
  const charts = [...article.querySelectorAll(".series")].map((figure) => new SeriesChart(figure, series));
  const keys = series?.places.map((place) => keyOf(...place));

  async function choose(key) {
    view.chosen = key;
    view.panels.forEach((panel) => panel.ask());
    table?.mark();
    table?.lead(article.querySelector(".headline"), key);
    if (!series) return;
    const index = Math.max(keys.indexOf(key), 0);
    const [[kind, name], own] = [series.places[index], await seriesOf(series, index)];
    if (key !== view.chosen) return;
    article.querySelectorAll(".series button, .chosen").forEach((part) => (part.hidden = kind in drawing.wholes));
    charts.forEach((chart) => chart.show(drawing.wholes[kind] ?? name, table?.sums(keys[index]) ?? "", own));
  }

  async function goTo(key) {
    zoomTo(key);
    await choose(key);
    article.querySelector(".through").scrollIntoView({ block: "end" });
  }

  const table = listed && new PlaceTable(article.querySelector(".places"), listed, article.dataset.model, goTo);
  article.querySelectorAll(".series button").forEach((button) => button.addEventListener("click", () => choose(null)));
  for (const button of article.querySelectorAll("[data-day]")) {
    button.addEventListener("click", () => (article.querySelector(".details").textContent = button.title));
  }
  await fieldsUnpacked;
  await Promise.all([choose(view.chosen), totals && showTotals(article.querySelector(".total"), totals, table, choose)]);
  if (maps) await showDays(article, maps, choose);
  return choose;
}

const [fieldsUnpacked, choosers] = [unpackFields(), new Map()];

async function showModel(name) {
  const articles = [...document.querySelectorAll("article")];
  articles.forEach((article) => (article.hidden = article.dataset.model !== name));
  document.querySelectorAll("nav button").forEach((tab) => tab.setAttribute("aria-pressed", tab.dataset.show === name));
  if (choosers.has(name)) (await choosers.get(name))(view.chosen);
  else choosers.set(name, setUp(articles.find((article) => !article.hidden)));
}

document.querySelectorAll("nav button").forEach((tab) => tab.addEventListener("click", () => showModel(tab.dataset.show)));
showModel(document.querySelector("article").dataset.model);
