"use strict";
const drawing = JSON.parse(document.getElementById("drawing").textContent);
const ANCHOR_MARKS = { cold: "●", hot: "▲" };

const formatted = (value, digits) =>
  value.toFixed(digits).replace("-", "−").replace(".", document.documentElement.lang === "en" ? "." : ",");

// The inverse of `packed` in frames.py.
async function unpacked(text) {
  const deflated = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const stream = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / 2;
  return Uint16Array.from({ length: count }, (_, cell) => (bytes[cell] << 8) | bytes[count + cell]);
}

// Longitude and latitude at shares of the map's width and height, between the points of a coarse net.
function placeAt(net, across, down) {
  const last = net.length - 1;
  const [row, column] = [down, across].map((share) => Math.min(Math.floor(share * last), last - 1));
  const mixed = (first, second, share) => first.map((value, axis) => value + share * (second[axis] - value));
  const along = (points) => mixed(points[column], points[column + 1], across * last - column);
  const [longitude, latitude] = mixed(along(net[row]), along(net[row + 1]), down * last - row);
  const east = ((longitude + 540) % 360) - 180;
  return `${formatted(Math.abs(latitude), 3)}° ${latitude < 0 ? "S" : "N"}, ${formatted(Math.abs(east), 3)}° ${east < 0 ? drawing.west : "E"}`;
}

class MapPanel {
  constructor(figure, { shape, every, scale }, { net, cells }) {
    Object.assign(this, { figure, every, scale, net, cells, codes: null, gaps: new Set() });
    this.canvas = figure.querySelector("canvas");
    [this.canvas.height, this.canvas.width] = shape;
  }

  draw(codes) {
    const { width, height } = this.canvas;
    const image = new ImageData(width, height);
    const gapColours = drawing.gaps.map(({ colour }) => colour?.match(/\w\w/g).map((pair) => parseInt(pair, 16)));
    this.codes = codes;
    this.gaps.clear();
    codes.forEach((code, cell) => {
      const share = Math.min(Math.max(this.valueOf(code) / this.scale.top, 0), 1);
      const colour = code < drawing.firstGap ? drawing.colours[Math.round(255 * share)] : gapColours[code - drawing.firstGap];
      if (!colour) return;
      if (code >= drawing.firstGap) this.gaps.add(code - drawing.firstGap);
      image.data.set(colour, 4 * cell);
      image.data[4 * cell + 3] = 255;
    });
    this.canvas.getContext("2d").putImageData(image, 0, 0);
    if (this.pointer) this.read(this.pointer);
  }

  valueOf(code) {
    return this.scale.offset + this.scale.step * code;
  }

  read(pointer) {
    this.pointer = pointer;
    if (!this.codes) return;
    const { width, height } = this.canvas;
    const [column, row] = [Math.floor(pointer[0] * width), Math.floor(pointer[1] * height)];
    const code = this.codes[row * width + column];
    const value = `${formatted(this.valueOf(code), Math.round(-Math.log10(this.scale.step)))} ${this.scale.unit}`;
    const shown = code < drawing.firstGap ? value : drawing.gaps[code - drawing.firstGap].label;
    const [down, across] = [row, column].map((index, axis) => (index * this.every + 0.5) / this.cells[axis]);
    const place = this.net ? ` · ${placeAt(this.net, across, down)}` : "";
    this.figure.querySelector("output").textContent = shown + place;
  }

  mark(anchors) {
    this.figure.querySelectorAll(".anchor").forEach((mark) => mark.remove());
    for (const [kind, across, down] of anchors) {
      const mark = Object.assign(document.createElement("span"), { className: `anchor ${kind}`, textContent: ANCHOR_MARKS[kind] });
      Object.assign(mark.style, { left: `${100 * across}%`, top: `${100 * down}%` });
      this.canvas.parentElement.append(mark);
    }
  }
}

// Panels that lie side by side all show the cell under the pointer.
function readTogether(panels) {
  for (const { canvas } of panels) {
    for (const kind of ["pointermove", "pointerdown"]) {
      canvas.addEventListener(kind, (event) => {
        const box = canvas.getBoundingClientRect();
        const shares = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
        panels.forEach((panel) => panel.read(shares.map((share) => Math.min(Math.max(share, 0), 0.999999))));
      });
    }
  }
}

function fillLegend(list, panels) {
  list.querySelectorAll(".gap").forEach((item) => item.remove());
  const items = [...new Set(panels.flatMap((panel) => [...panel.gaps]))].sort((a, b) => a - b).map((gap) => {
    const [item, swatch] = ["li", "i"].map((tag) => document.createElement(tag));
    item.className = "gap";
    swatch.style.background = drawing.gaps[gap].colour;
    item.append(swatch, drawing.gaps[gap].label);
    return item;
  });
  list.prepend(...items);
}

async function showMaps(article, maps) {
  const figure = (role) => article.querySelector(`figure[data-role="${role}"]`);
  const legend = (role) => article.querySelector(`ul[data-role="${role}"]`);
  const roles = Object.keys(maps.panels);
  const panels = roles.map((role) => new MapPanel(figure(role), maps, maps));
  const slider = article.querySelector("input");

  async function showDay() {
    const day = maps.days[slider.value];
    const frames = await Promise.all(roles.map((role) => unpacked(day.frames[role])));
    if (day !== maps.days[slider.value]) return; // the slider has moved on
    panels.forEach((panel, index) => panel.draw(frames[index]));
    panels.forEach((panel) => panel.mark(day.anchors));
    fillLegend(legend("days"), panels);
    article.querySelector(".slider strong").textContent = day.label;
  }

  readTogether(panels);
  slider.addEventListener("input", showDay);
  for (const button of article.querySelectorAll("[data-step], [data-day]")) {
    button.addEventListener("click", () => {
      slider.value = button.dataset.day ?? Number(slider.value) + Number(button.dataset.step);
      showDay();
    });
  }
  if (maps.total) {
    const total = new MapPanel(figure("total"), maps.total, maps);
    total.draw(await unpacked(maps.total.frame));
    readTogether([total]);
    fillLegend(legend("total"), [total]);
  }
  await showDay();
}

for (const article of document.querySelectorAll("article")) {
  const maps = article.querySelector("script");
  if (maps) showMaps(article, JSON.parse(maps.textContent));
  for (const button of article.querySelectorAll("[data-day]")) {
    button.addEventListener("click", () => (article.querySelector(".details").textContent = button.title));
  }
}

const tabs = document.querySelectorAll("nav button");
for (const tab of tabs) {
  tab.addEventListener("click", () => {
    tabs.forEach((other) => other.setAttribute("aria-pressed", other === tab));
    document.querySelectorAll("article").forEach((article) => (article.hidden = article.dataset.model !== tab.dataset.show));
  });
}
