// Reading what the page holds, and writing numbers in its language.
const [drawing, ground] = ["drawing", "ground"].map((id) => JSON.parse(document.getElementById(id).textContent));
const LANGUAGE = document.documentElement.lang;

const clamped = (value, least, most) => Math.min(Math.max(value, least), most);
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

// A place goes by its kind and name, since a site and a field may share a name.
const keyOf = (kind, name) => `${kind}:${name}`;

// As `Words.number` in words.py.
function formatted(value, digits) {
  if (value === null || Number.isNaN(value)) return "–";
  const [whole, decimals] = value.toFixed(digits).replace(/^-(?=[0.]*$)/, "").split(".");
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, "\u202f").replace("-", "−");
  return decimals ? grouped + (LANGUAGE === "en" ? "." : ",") + decimals : grouped;
}

// The least of 1, 2 or 5 times a power of ten that reaches a value.
function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((each) => each * power >= value);
}

const decimalsOf = (step) => Math.max(0, -Math.floor(Math.log10(step) + 1e-9));

// The inverse of `_as_text` in frames.py, for codes of so many bytes.
async function unpacked(text, size = 2) {
  const letters = atob(text);
  const deflated = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) deflated[at] = letters.charCodeAt(at);
  const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const codes = new Int32Array(bytes.length / size);
  for (let plane = 0, at = 0; plane < size; plane++) {
    for (let cell = 0; cell < codes.length; cell++) codes[cell] = (codes[cell] << 8) | bytes[at++];
  }
  return codes;
}

const unpackedIntegers = async (text) => (await unpacked(text, 4)).map((code) => (code >>> 1) ^ -(code & 1));
