// The page's data, and small tools. Text enters the document only as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const dimension = data.space.axes.length;

const clamp = (x, least, most) => Math.min(most, Math.max(least, x));
const count = (number) => number.toLocaleString("en-US");
const counted = (number, one, several = `${one}s`) => `${count(number)} ${number === 1 ? one : several}`;
const rounded = (number, digits) => String(Number(number.toPrecision(digits))).replace("e+", "e").replaceAll("-", "−");
const indices = (length) => Array.from({ length }, (_, index) => index);

function bytes(text) {
  const raw = atob(text);
  const array = new Uint8Array(raw.length);
  for (let i = 0; i < raw.length; i++) array[i] = raw.charCodeAt(i);
  return array;
}

const floats = (text) => new Float32Array(bytes(text).buffer);

/** Whole numbers, which take seven bits of each byte. */
function wholes(text) {
  const numbers = [];
  let [number, weight] = [0, 1];
  for (const byte of bytes(text)) {
    number += (byte & 127) * weight;
    weight *= 128;
    if (byte >= 128) continue;
    numbers.push(number);
    number = 0;
    weight = 1;
  }
  return numbers;
}

/** Rising numbers from their gaps. */
function rising(text) {
  let sum = 0;
  return wholes(text).map((gap) => (sum += gap));
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const hint = (text) => element("p", { className: "hint" }, text);
const button = (text, onclick, properties) => element("button", { type: "button", onclick, ...properties }, text);

/** A coloured dot with its label. */
function key(colour, label, width = 12) {
  const dot = element("span", { className: "dot" });
  Object.assign(dot.style, { background: colour, width: `${width}px`, height: `${width}px` });
  return element("span", {}, dot, label);
}

const keys = (...children) => element("div", { className: "keys" }, ...children);

/** A list of terms and their values. */
function facts(pairs) {
  return element("dl", {}, ...pairs.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]));
}

/** Replaces what a card holds. If the keyboard's focus was there, it stays. */
function refill(card, ...children) {
  const focused = card.contains(document.activeElement);
  card.replaceChildren(...children);
  if (focused) card.focus({ preventScroll: true });
}

/** Of some things in one place, the first, or the one after that which is chosen, so that clicks reach them all. */
const nextOf = (pile, chosen) => pile[(pile.indexOf(chosen) + 1) % pile.length];

function download(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
