// Maps that pan and zoom. All of the page's maps show one view and one chosen place.
const [INK, CHOSEN] = ["#1c2733", "#e6007e"];
const ANCHORS = { cold: ["●", "#0072b2"], hot: ["▲", "#d55e00"] };
const view = { zoom: 1, centre: [0.5, 0.5], chosen: null, panels: [] };
const frameAspect = ground && clamped(ground.aspect, 0.9, 1.7);
const allowed = (zoom) => clamped(zoom, 1, Math.max(Math.max(...ground.cells) / 6, 4));

function moveView(zoom, centre) {
  view.zoom = allowed(zoom);
  const halves = [frameAspect / ground.aspect, ground.aspect / frameAspect].map((ratio) => Math.min(Math.max(ratio, 1) / view.zoom, 1) / 2);
  view.centre = centre.map((share, axis) => clamped(share, halves[axis], 1 - halves[axis]));
  view.panels.forEach((panel) => panel.ask());
}

// Keeps a point where it is on the screen.
function zoomAbout(point, factor) {
  const zoom = allowed(view.zoom * factor);
  moveView(zoom, point.map((share, axis) => share + ((view.centre[axis] - share) * view.zoom) / zoom));
}

function zoomTo(key) {
  const { box } = [...sites, ...fields].find((place) => place.key === key) ?? {};
  if (!box || !overlap(box, [0, 0, 1, 1])) return;
  const side = Math.max(box[2] - box[0], box[3] - box[1], 8 / Math.max(...ground.cells));
  view.panels.forEach((panel) => panel.forget());
  moveView(1 / (5 * side), [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
}

const colourOf = (value, scale) => drawing.colours[Math.round(255 * clamped(value / scale.top, 0, 1))];

class MapPanel {
  // `choose` is told the key of a place that is clicked.
  constructor(figure, choose) {
    Object.assign(this, { figure, choose, codes: null, gaps: new Set(), anchors: [], means: null, beside: [this] });
    [this.canvas, this.raster] = [figure.querySelector("canvas"), element("canvas")];
    this.reading = figure.querySelector("output");
    this.hint = this.reading.textContent;
    Object.assign(this.canvas.parentElement.style, { aspectRatio: frameAspect, maxWidth: `${72 * frameAspect}vh` });
    view.panels.push(this);
    new ResizeObserver(() => this.ask()).observe(this.canvas);
    new IntersectionObserver((changes) => this.ask((this.isSeen = changes.at(-1).isIntersecting))).observe(this.canvas);
    this.listen();
  }

  show(codes, { shape, every, scale }) {
    Object.assign(this, { codes, every, scale });
    [this.raster.height, this.raster.width] = shape;
    const image = new ImageData(shape[1], shape[0]);
    const gapColours = drawing.gaps.map(({ colour }) => colour?.match(/\w\w/g).map((pair) => parseInt(pair, 16)));
    this.gaps.clear();
    for (let cell = 0; cell < codes.length; cell++) {
      const gap = codes[cell] - drawing.firstGap;
      const colour = gap < 0 ? colourOf(scale.offset + scale.step * codes[cell], scale) : gapColours[gap];
      if (!colour) continue;
      if (gap >= 0) this.gaps.add(gap);
      for (let part = 0; part < 3; part++) image.data[4 * cell + part] = colour[part];
      image.data[4 * cell + 3] = 255;
    }
    this.raster.getContext("2d").putImageData(image, 0, 0);
    this.ask();
    if (this.pointer) this.read(...this.pointer);
  }

  // The frame's size, and the whole map's corner and size, in pixels.
  layout() {
    const frame = [this.canvas.clientWidth, this.canvas.clientHeight];
    const width = view.zoom * Math.min(frame[0], frame[1] * ground.aspect);
    const size = [width, width / ground.aspect];
    return { frame, size, corner: frame.map((side, axis) => side / 2 - view.centre[axis] * size[axis]) };
  }

  pointOf({ clientX, clientY }) {
    const [{ left, top }, { corner, size }] = [this.canvas.getBoundingClientRect(), this.layout()];
    return [clientX - left, clientY - top].map((pixel, axis) => (pixel - corner[axis]) / size[axis]);
  }

  placeAt(point) {
    const { size } = this.layout();
    const away = ({ box }) => Math.hypot(...point.map((share, axis) => (share - box[axis]) * size[axis]));
    return sites.filter((site) => away(site) < 8).sort((a, b) => away(a) - away(b))[0] ?? fieldAt(...point);
  }

  read(point, place) {
    this.pointer = [point, place];
    if (!this.codes || point.some((share) => share < 0 || share >= 1)) return;
    const [row, column] = [0, 1].map((axis) => Math.floor((point[1 - axis] * ground.cells[axis]) / this.every));
    const [code, { offset, step, unit }] = [this.codes[row * this.raster.width + column], this.scale];
    const parts = [code < drawing.firstGap ? `${formatted(offset + step * code, decimalsOf(step))} ${unit}` : drawing.gaps[code - drawing.firstGap].label];
    const [down, across] = [row, column].map((index, axis) => (index * this.every + 0.5) / ground.cells[axis]);
    const degrees = degreesAt(across, down);
    if (!degrees.some(Number.isNaN)) parts.push([1, 0].map((axis) => angleText(degrees[axis], axis, ground.digits)).join(", "));
    if (place) parts.push(this.means?.has(place.key) ? `${place.name}: ${formatted(this.means.get(place.key), 1)} ${unit}` : place.name);
    this.reading.textContent = parts.join(" · ");
  }

  forget() {
    [this.pointer, this.reading.textContent] = [null, this.hint];
  }

  ask() {
    this.asked ||= requestAnimationFrame(() => {
      this.asked = 0;
      if (this.isSeen && this.codes && this.canvas.clientWidth) this.draw();
    });
  }

  draw() {
    const { frame, size, corner } = this.layout();
    const pen = this.canvas.getContext("2d");
    const pixelOf = (point) => point.map((share, axis) => corner[axis] + share * size[axis]);
    const seen = [0, 0, ...frame].map((pixel, at) => clamped((pixel - corner[at % 2]) / size[at % 2], 0, 1));
    [this.canvas.width, this.canvas.height] = frame.map((side) => Math.round(side * devicePixelRatio));
    this.canvas.style.touchAction = view.zoom > 1 ? "none" : "pan-y";
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { imageSmoothingEnabled: false, lineJoin: "round", font: "11px system-ui, sans-serif" });
    pen.drawImage(this.raster, 0, 0, ground.cells[1] / this.every, ground.cells[0] / this.every, ...corner, ...size);

    const stroke = (strokeStyle, lineWidth) => Object.assign(pen, { strokeStyle, lineWidth }).stroke();
    const write = (text, fillStyle, x, y) => {
      Object.assign(pen, { fillStyle, strokeStyle: "#fff", lineWidth: 3 }).strokeText(text, x, y);
      pen.fillText(text, x, y);
    };
    const trace = ({ rings, box }) => {
      pen.beginPath();
      if (!rings) pen.arc(...pixelOf(box.slice(2)), 3.5, 0, 2 * Math.PI);
      for (const ring of rings ?? []) {
        for (let at = 0; at < ring.length; at += 2) pen[at ? "lineTo" : "moveTo"](corner[0] + ring[at] * size[0], corner[1] + ring[at + 1] * size[1]);
      }
    };
    const places = [...fields, ...sites].filter(({ box }) => overlap(box, seen));
    for (const place of places) {
      const mean = place.rings ? this.means?.get(place.key) : undefined;
      const isBold = !place.rings || places.length < 100 || (place.box[2] - place.box[0]) * size[0] > 30;
      trace(place);
      if (mean !== undefined || !place.rings) {
        pen.fillStyle = place.rings ? (mean === null ? "#bdbdbd" : `rgb(${colourOf(mean, this.scale)})`) : "#fff";
        pen.fill("evenodd");
      }
      if (isBold) stroke("#fff", 3.6);
      stroke(isBold ? INK : `${INK}70`, isBold ? 1.6 : 0.5);
    }
    for (const axis of [0, 1]) {
      for (const { points, label } of graticule(seen, axis, frame[axis] / (axis ? 70 : 85))) {
        pen.beginPath();
        points.forEach((point, at) => point && pen[points[at - 1] ? "lineTo" : "moveTo"](...pixelOf(point)));
        stroke("#fff6", 1);
        const end = axis ? points[0] : points.at(-1);
        const [x, y] = end ? pixelOf(end) : [];
        pen.textAlign = axis ? "left" : "center";
        if (axis && y > 24 && y < frame[1] - 6) write(label, INK, x + 3, y + 4);
        if (!axis && x > 28 && x < frame[0] - 64) write(label, INK, x, y + 12);
      }
    }
    for (const place of places.filter(({ key }) => key === view.chosen)) {
      trace(place);
      stroke("#fff", 6);
      stroke(CHOSEN, 3);
    }
    Object.assign(pen, { font: "18px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    for (const [kind, ...point] of this.anchors) write(...ANCHORS[kind], ...pixelOf(point));
    this.drawScale(frame[0], size[0]);
  }

  // It is true along the row of the view's centre.
  drawScale(frameWidth, mapWidth) {
    const pixel = metresBetween(view.centre, [view.centre[0] + 1 / mapWidth, view.centre[1]]);
    const [metres, bar] = [roundStep((pixel * frameWidth) / 7), this.figure.querySelector(".scale")];
    bar.hidden = !(metres > 0);
    bar.style.width = `${metres / pixel}px`;
    bar.textContent = metres < 1000 ? `${metres} m` : `${formatted(metres / 1000, 0)} km`;
  }

  listen() {
    const [held, on] = [new Map(), (kind, act) => this.canvas.addEventListener(kind, act, { passive: false })];
    let travel = 0;
    const point = (event) => {
      const at = this.pointOf(event);
      const place = this.placeAt(at);
      this.beside.forEach((panel) => panel.read(at, place));
      this.canvas.style.cursor = place ? "pointer" : "";
      return place;
    };
    on("pointerdown", (event) => {
      if (event.button) return;
      travel = held.size ? Infinity : 0;
      held.set(event.pointerId, event);
      this.canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", (event) => {
      const before = held.get(event.pointerId);
      if (!before) return point(event);
      const apart = (first, second) => Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY);
      const other = [...held.values()].find((each) => each !== before);
      const [from, to] = [before, event].map((each) => this.pointOf(each));
      held.set(event.pointerId, event);
      travel += apart(before, event);
      if (other) zoomAbout(this.pointOf(other), (apart(event, other) || 1) / (apart(before, other) || 1));
      else moveView(view.zoom, view.centre.map((share, axis) => share + from[axis] - to[axis]));
    });
    on("pointerup", (event) => {
      const place = held.delete(event.pointerId) && travel < 6 && point(event);
      if (place) this.choose(place.key);
    });
    on("pointercancel", (event) => held.delete(event.pointerId));
    on("dblclick", (event) => zoomAbout(this.pointOf(event), 2));
    on("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey && document.activeElement !== this.canvas) return; // the page scrolls
      event.preventDefault();
      zoomAbout(this.pointOf(event), 2 ** clamped(-event.deltaY / (event.deltaMode ? 6 : 150), -1, 1));
    });
    on("keydown", (event) => {
      const move = { ArrowLeft: [1, -1, 0], ArrowRight: [1, 1, 0], ArrowUp: [1, 0, -1], ArrowDown: [1, 0, 1], "+": [2, 0, 0], "-": [0.5, 0, 0] }[event.key];
      if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      moveView(view.zoom * move[0], view.centre.map((share, axis) => share + move[axis + 1] / view.zoom / 5));
    });
    for (const button of this.figure.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => moveView(view.zoom * button.dataset.zoom, view.centre));
    }
  }
}
