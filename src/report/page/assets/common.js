// The page's data, and small tools. Text enters the document only as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const colours = data.colours;
const dimension = data.space.axes.length;

const clamp = (x, least, most) => Math.min(most, Math.max(least, x));
const count = (number) => number.toLocaleString("en-US");
const counted = (number, one, several = `${one}s`) => `${count(number)} ${number === 1 ? one : several}`;

function bytes(text) {
  const raw = atob(text);
  const array = new Uint8Array(raw.length);
  for (let i = 0; i < raw.length; i++) array[i] = raw.charCodeAt(i);
  return array;
}

const floats = (text) => new Float32Array(bytes(text).buffer);

/** Rising numbers from their gaps, which take seven bits of each byte. */
function rising(text) {
  const numbers = [];
  let [number, weight] = [0, 1];
  for (const byte of bytes(text)) {
    number += (byte & 127) * weight;
    weight = byte < 128 ? 1 : weight * 128;
    if (byte < 128) numbers.push(number);
  }
  return numbers;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const hint = (text) => element("p", { className: "hint" }, text);
