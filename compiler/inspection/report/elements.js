// Making elements. Whatever comes from the source goes into the page as text, never as markup.

const $ = (selector, scope = document) => scope.querySelector(selector);
const $$ = (selector, scope = document) => [...scope.querySelectorAll(selector)];

function element(tag, className, ...content) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...content);
  return made;
}

const span = (className, ...content) => element("span", className, ...content);
const button = (className, onclick, ...content) => Object.assign(element("button", className, ...content), { onclick });

function shape(tag, attributes, ...content) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...content);
  return made;
}

/** Scroll a list, but not the page around it, so that one of its items shows. */
function reveal(item, list) {
  if (!item) return;
  const inner = item.getBoundingClientRect(), outer = list.getBoundingClientRect();
  if (inner.top < outer.top || inner.bottom > outer.bottom) list.scrollTop += inner.top - outer.top - outer.height / 3;
}

const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : noun.endsWith("s") ? "es" : "s"}`;
const clipped = (text, width) => (text.length > width ? `${text.slice(0, width - 1)}…` : text);

const [FIRST_LINE, ...BODIES] = $("#data").textContent.split("\n");
const { greek, statements: INDEX } = JSON.parse(FIRST_LINE);
const GREEK = new Map(Object.entries(greek));
