// Where things lie. A point is a pair of shares of the map's width and height.

// Longitude and latitude, between the points of a coarse net; NaN off the Earth.
function degreesAt(across, down) {
  const last = ground.net.length - 1;
  const [row, column] = [down, across].map((share) => clamped(Math.floor(share * last), 0, last - 1));
  const mixed = (first, second, share) => [0, 1].map((axis) => first?.[axis] + share * (second?.[axis] - first?.[axis]));
  const along = (points) => mixed(points[column], points[column + 1], across * last - column);
  return mixed(along(ground.net[row]), along(ground.net[row + 1]), down * last - row);
}

function angleText(degrees, axis, digits) {
  const angle = axis ? degrees : ((degrees + 540) % 360) - 180;
  return `${formatted(Math.abs(angle), digits)}° ${[["E", drawing.west], ["N", "S"]][axis][Number(angle < 0)]}`;
}

// Between two points near each other, on the WGS 84 ellipsoid.
function metresBetween(first, second) {
  const [from, to] = [first, second].map((point) => degreesAt(...point).map((degrees) => (degrees * Math.PI) / 180));
  const squeeze = 1 - 0.00669438 * Math.sin(from[1]) ** 2;
  const [east, north] = [Math.cos(from[1]) * (to[0] - from[0]), (0.99330562 / squeeze) * (to[1] - from[1])];
  return (6378137 / Math.sqrt(squeeze)) * Math.hypot(east, north);
}

// Meridians (axis 0) from the bottom of a box up, or parallels (axis 1) from its left, each with its label.
function graticule([left, top, right, bottom], axis, most) {
  const steps = Array.from({ length: 17 }, (_, step) => step / 16);
  const pointAt = (along, over) =>
    axis ? [left + along * (right - left), top + over * (bottom - top)] : [left + over * (right - left), bottom + along * (top - bottom)];
  const cuts = steps.map((along) => steps.map((over) => degreesAt(...pointAt(along, over))[axis]));
  const known = cuts.flat().filter(Number.isFinite);
  const [least, greatest] = [Math.min(...known), Math.max(...known)];
  if (!(greatest > least)) return [];
  const [step, lines] = [roundStep((greatest - least) / most), []];
  for (let level = Math.ceil(least / step) * step; level <= greatest; level += step) {
    const points = cuts.map((cut, number) => {
      const at = cut.findIndex((value, index) => (value - level) * (cut[index + 1] - level) <= 0);
      return at < 0 ? null : pointAt(steps[number], (at + (level - cut[at]) / (cut[at + 1] - cut[at])) / 16);
    });
    lines.push({ points, label: angleText(level, axis, decimalsOf(step)) });
  }
  return lines;
}

const sites = (ground?.sites ?? []).map(([name, x, y]) => ({ key: keyOf("site", name), name, box: [x, y, x, y] }));
const fields = [];

// The inverse of `_outlines` in ground.py.
async function unpackFields() {
  if (!ground?.fields) return;
  const { names, size } = ground.fields;
  const [rings, steps] = await Promise.all([ground.fields.rings, ground.fields.steps].map(unpackedIntegers));
  for (const name of names) fields.push({ key: keyOf("polygon", name), name, rings: [], box: [Infinity, Infinity, -Infinity, -Infinity] });
  const corner = [0, 0];
  for (let number = 0, at = 0; number < rings.length; number += 2) {
    const [field, ring] = [fields[rings[number]], new Float64Array(2 * rings[number + 1])];
    for (let index = 0; index < ring.length; index++) {
      const axis = index % 2;
      ring[index] = (corner[axis] += steps[at++]) / size[axis];
      field.box[axis] = Math.min(field.box[axis], ring[index]);
      field.box[axis + 2] = Math.max(field.box[axis + 2], ring[index]);
    }
    field.rings.push(ring);
  }
}

const overlap = (first, second) => first[0] <= second[2] && second[0] <= first[2] && first[1] <= second[3] && second[1] <= first[3];
const areaOf = ({ box }) => (box[2] - box[0]) * (box[3] - box[1]);

// The smallest field that holds a point, so that one within another can be reached.
function fieldAt(x, y) {
  const holds = ({ rings }) => {
    let inside = false;
    for (const ring of rings) {
      for (let at = 2; at < ring.length; at += 2) {
        const [x0, y0, x1, y1] = ring.subarray(at - 2, at + 2);
        if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
      }
    }
    return inside;
  };
  return fields.filter((field) => overlap(field.box, [x, y, x, y]) && holds(field)).sort((a, b) => areaOf(a) - areaOf(b))[0];
}
