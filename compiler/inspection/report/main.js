// The page: what is shown, how it is chosen, and its address.

const state = { statement: null, change: null, node: null, tab: "result" };
const trees = ["before", "after"].map((side) => new TreeView($(`#${side}`), (id) => select(id)));
const VERDICTS = {
  holds: ["✓", "verified", "Both sides agree at the sample points, in ball arithmetic."],
  fails: ["✗", "wrong", "The two sides differ."],
  unchecked: ["?", "unchecked", "The verifier cannot judge this rewrite."],
  skipped: ["", "not checked", "A rewrite of this size is checked only under --verify."],
};

const duration = (micro) => (micro < 1000 ? `${micro} µs` : `${(micro / 1000).toFixed(1)} ms`);
const when = ({ name, round }) => (round ? `round ${round}` : name === "parse" || name === "output" ? "" : "lowering");
const formula = (id, room, exact) => span("math", typeset(state.statement.nodes, id, room, exact));
const isListed = (change) => !change.isClerical || $("#clerical").checked || change.verdict === "fails" || change === state.change;
const mark = (verdict) => Object.assign(span(`mark ${verdict ?? ""}`, VERDICTS[verdict]?.[0] ?? ""), { title: VERDICTS[verdict]?.[1] ?? "" });

function listStatements() {
  $("#statements").append(...INDEX.map(({ place, source, rewrites, failed }, index) => Object.assign(
    button("row", () => open(index), span("muted line", place.slice(place.lastIndexOf(":") + 1)),
      element("code", "", clipped(source, 120)), failed ? mark("fails") : span("muted", rewrites || "")),
    { title: `${place}, ${plural(rewrites, "rewrite")}` },
  )));
}

/** Passes with nothing to list are folded into one line. The current one lists its rewrites. */
function listStages() {
  const rows = [];
  let idle = [];
  for (const stage of state.statement.stages) {
    const listed = stage.changes.filter(isListed);
    if (!listed.length) {
      if (!idle.length) rows.push(element("details", "idle muted", element("summary", ""), ""));
      idle.push(`${stage.name}${stage.fired ? ` (${stage.fired})` : ""}`);
      rows.at(-1).firstChild.textContent = plural(idle.length, "quiet pass");
      rows.at(-1).lastChild.textContent = idle.join(", ");
      continue;
    }
    idle = [];
    const isCurrent = stage === state.change?.stage, facts = [when(stage), stage.fired && duration(stage.time)].filter(Boolean);
    rows.push(button(`row stage${isCurrent && !stage.fired ? " current" : ""}`, () => go(listed[0]), element("b", "", stage.name),
      span("muted", facts.join(" · ")), listed.some((c) => c.verdict === "fails") ? mark("fails") : span("count", stage.fired ? listed.length : "")));
    if (!isCurrent || !stage.fired) continue;
    for (const change of listed) {
      rows.push(button(`row rule${change === state.change ? " current" : ""}`, () => go(change),
        span("", change.title), element("code", "muted", asText(state.statement.nodes, change.before, 16)), mark(change.verdict)));
    }
    if (stage.fired > stage.changes.length) rows.push(span("idle muted", `${plural(stage.fired - stage.changes.length, "further rewrite")} not listed`));
  }
  $("#stages").replaceChildren(...rows);
  reveal($("#stages .current"), $("#stages"));
}

function shownTree() {
  const { statement, change, tab } = state;
  return tab === "input" ? statement.changes[0]?.to : tab === "now" ? change?.to : statement.result;
}

function showFormula() {
  const root = shownTree();
  for (const tab of $$("[data-tab]")) tab.setAttribute("aria-pressed", tab.dataset.tab === state.tab);
  $("#tabs").hidden = $("#formula").hidden = $("#advice").hidden = root === undefined;
  $("#formula").replaceChildren(...(root === undefined ? [] : [typeset(state.statement.nodes, root, 2500)]));
  for (const part of state.tab === "now" ? $$(`#formula [data-node="${state.change?.after}"]`) : []) part.classList.add("new");
}

/** One side of a rewrite. The operands that a long sum or product keeps are faint. */
function side({ before, after, isClerical }, id) {
  const { nodes } = state.statement, shown = formula(id, 600, isClerical ? id : null);
  const others = nodes[id === before ? after : before];
  if (!isClerical && others.label === nodes[id].label && "+*".includes(others.label)) {
    for (const part of $$("[data-node]", shown)) {
      const isOperand = part.parentNode.closest("[data-node]") === shown.firstChild;
      if (isOperand && others.operands.includes(Number(part.dataset.node))) part.classList.add("kept");
    }
  }
  return shown;
}

function showChange() {
  const { statement, change } = state, listed = statement.changes.filter((c) => c.summary && isListed(c));
  $("#change").hidden = !change;
  $("#trees").hidden = !change || change.output !== undefined;
  if (!change) return;
  $("#title").textContent = change.title;
  $("#facts").textContent = !change.summary ? ""
    : `pass ${change.stage.name} · ${when(change.stage)} · change ${listed.indexOf(change) + 1} of ${listed.length}`;
  const [sign, words, meaning] = VERDICTS[change.verdict] ?? ["", "", ""];
  Object.assign($("#verdict"), { className: change.verdict ?? "", textContent: `${sign} ${words}`.trim(), title: meaning });
  $("#summary").replaceChildren(change.summary ?? (change.output === undefined ? "The tree as typed (BAE), with definitions put in." : ""),
    ...(change.witness ? [span("witness", change.witness)] : []));
  $("#previous").disabled = !neighbour(-1);
  $("#next").disabled = !neighbour(1);
  const workings = (change.details ?? []).map((line) => element("li", "", ...line.map((piece) => (typeof piece === "string" ? piece : formula(piece)))));
  $("#rewrite").replaceChildren(...(change.output !== undefined ? [element("pre", "", change.output)] : !change.summary ? []
    : [element("div", "sides", side(change, change.before), span("outcome", span("arrow", "→"), side(change, change.after))), element("ul", "", ...workings)]));
  if (change.output !== undefined) return;
  $("#before").hidden = !change.summary;
  const forms = state.node === null ? [] : [state.node, ...statement.history(state.node).events.map((event) => event.form)];
  const [old, now] = statement.paths(change, forms);
  if (change.summary) trees[0].show(statement, old, now.at(-1));
  trees[1].show(statement, now, change.summary ? old.at(-1) : undefined);
}

function showTerm() {
  const { statement, node } = state;
  $("#term").hidden = node === null;
  $("main").classList.toggle("asked", node !== null);
  for (const part of $$(".math [data-node]")) part.classList.toggle("lit", part.dataset.node === String(node) && !part.closest("#term"));
  for (const tree of trees) tree.light(node);
  if (node === null) return;
  const { events, earlier } = statement.history(node), real = (event) => event.change.summary && !event.change.isClerical;
  const past = events.slice(0, earlier), made = past.find((event) => real(event) && event.did === "made it");
  const last = past.findLast(real), next = events.slice(earlier).find(real);
  const named = (lead, { change }) => [lead, button("link", () => go(change), change.title), ` of the pass ${change.stage.name}. `];
  $("#finding").replaceChildren(
    ...(made ? named("Made by ", made) : [events.length ? "It comes from the input. " : "It stands only in a rule's workings. "]),
    ...(last !== made ? named("Last changed by ", last) : []),
    ...(next ? named("Next changed by ", next) : []),
    ...(!last && INDEX.length > 1 ? [button("link", () => find(asText(statement.nodes, node)), "Find it in other statements")] : []),
  );
  $("#history").replaceChildren(...events.filter(({ change }) => isListed(change)).map(({ change, form, did }) => element("li", "",
    button(`event${change === state.change ? " current" : ""}`, () => go(change),
      span("", mark(change.verdict), element("b", "", change.summary ? change.title : "It"), ` ${did}`), formula(form, 120)))));
  $("#wider").disabled = holder() === undefined;
}

/** What holds the selected node, in the formula or in the trees. */
function holder() {
  const parents = [shownTree(), state.change?.to, state.change?.from].map((root) => state.statement.parents(root).get(state.node));
  return parents.find((id) => id !== undefined && id !== null);
}

function neighbour(direction) {
  const { changes } = state.statement, index = state.change?.index;
  return (direction > 0 ? changes.slice(index + 1) : changes.slice(0, index).reverse()).find(isListed);
}

function writeAddress() {
  const { statement, change, node } = state, place = { statement: statement.index + 1 };
  if (change) Object.assign(place, { pass: change.stage.name, change: change.index });
  if (node !== null) place.node = node;
  try {
    history.replaceState(null, "", `#${new URLSearchParams(place)}`);
  } catch {} // in a notebook's frame there is no address
}

function select(node) {
  state.node = node;
  showTerm();
  writeAddress();
}

function go(change, node = state.node) {
  Object.assign(state, { change, node });
  $("#term").hidden = node === null; // before the trees take their measure
  $("main").classList.toggle("asked", node !== null);
  listStages();
  if (state.tab === "now" || !$("#formula").firstChild) showFormula();
  showChange();
  select(node);
}

/** Show a statement, by default at a wrong rewrite, or else at the first that is not bookkeeping. */
function open(index, { change, pass, node = null } = {}) {
  const statement = (state.statement = new Statement(index)), { changes } = statement;
  if (!statement.nodes[node]) node = null;
  const ofPass = changes.filter((c) => c.stage.name === pass);
  const wanted = pass === undefined || ofPass.includes(changes[change]) ? changes[change] : ofPass.find((c) => !c.isClerical) ?? ofPass[0];
  $("#statements .current")?.classList.remove("current");
  $("#statements").children[index].classList.add("current");
  reveal($("#statements .current"), $("#statements"));
  Object.assign($("#source"), { textContent: statement.source, title: statement.place });
  $("#messages").replaceChildren(...statement.messages.map((text) => element("pre", "", text)));
  $("[data-tab=result]").textContent = statement.failed && !statement.prints ? "Last tree" : "Result";
  $("#formula").replaceChildren();
  go(wanted ?? (node === null ? undefined : statement.firstWith(node)) ?? changes.find((c) => c.verdict === "fails")
    ?? changes.find((c) => c.summary && !c.isClerical) ?? changes[0], node);
}

function readAddress() {
  const place = new URLSearchParams(location.hash.slice(1)), number = (name) => (/^\d+$/.test(place.get(name)) ? Number(place.get(name)) : undefined);
  const choices = [number("statement") - 1, ...[(s) => s.failed, (s) => s.prints && s.rewrites, (s) => s.rewrites].map((test) => INDEX.findIndex(test)), 0];
  const index = choices.find((choice) => INDEX[choice]);
  if (index !== undefined) open(index, { change: number("change"), pass: place.get("pass") ?? undefined, node: number("node") });
}

/** A first click takes the term under the pointer, and each further click the next part within. */
function aimedAt(event) {
  const path = [];
  for (let part = event.target.closest("[data-node]"); part; part = part.parentNode.closest("[data-node]")) path.unshift(part);
  const ids = path.map((part) => Number(part.dataset.node)), { nodes } = state.statement, selected = ids.indexOf(state.node);
  const sum = ids.findIndex((id) => ["+", "-"].includes(nodes[id].label));
  const item = ids.findIndex((id) => !["collection", "logic"].includes(nodes[id].kind));
  const isBeneathTerm = sum > 0 && ids.slice(0, sum).some((id) => nodes[id].kind === "call" && nodes[id].size < 12);
  return path[Math.min(selected >= 0 ? selected + 1 : sum >= 0 && !isBeneathTerm ? sum + 1 : Math.max(item, 0), path.length - 1)];
}

let searching = 0;

/** The search goes on between frames, until the text is changed. */
function find(query) {
  if ($("#search").value !== query) Object.assign($("#search"), { value: query }).focus();
  clearTimeout(searching);
  $("#hits").hidden = !query.trim() || !state.statement;
  if ($("#hits").hidden) return;
  const progress = search(query.trim(), state.statement.index), row = (hit) => button("row", () => {
    $("#hits").hidden = true;
    clearTimeout(searching);
    document.activeElement.blur();
    open(hit.index, hit);
  }, element("code", "", clipped(hit.text, 160)), span("muted", INDEX[hit.index].place.split("/").at(-1)));
  let found, shown;
  (function proceed() {
    let step;
    for (const end = performance.now() + 40; performance.now() < end && !(step = progress.next()).done;) found = step.value;
    const groups = Object.entries(found).filter(([, hits]) => hits.length), count = groups.reduce((sum, [, hits]) => sum + hits.length, 0);
    if (count !== shown) {
      $("#hits").replaceChildren(...groups.flatMap(([kind, hits]) => [
        element("h2", "", kind, span("aside", hits.length < MAX_HITS ? hits.length : `the first ${MAX_HITS}`)), ...hits.map(row),
      ]), element("p", "muted"));
    }
    shown = count;
    $("#hits p").textContent = !step.done ? "Searching…" : count ? "" : "Nothing found.";
    if (!step.done) searching = setTimeout(proceed);
  })();
}

const move = (direction) => neighbour(direction) && go(neighbour(direction));
const turn = (direction) => INDEX[state.statement.index + direction] && open(state.statement.index + direction);
const KEYS = new Map(Object.entries({
  ArrowLeft: () => move(-1), ArrowRight: () => move(1), ArrowUp: () => turn(-1), ArrowDown: () => turn(1),
  Escape: () => select(null), "/": () => $("#search").select(),
}));

function searchKey(event) {
  const stops = [$("#search"), ...$$("#hits button")], place = stops.indexOf(event.target);
  if (event.key === "Escape") event.target.blur(), $("#hits").hidden = true;
  else if (event.key === "Enter" && !place) stops[1]?.click();
  else if (event.key === "ArrowDown" || event.key === "ArrowUp") stops[place + (event.key === "ArrowUp" ? -1 : 1)]?.focus();
  else return;
  event.preventDefault();
}

addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || !state.statement) return;
  if (event.target.closest(".finder")) return searchKey(event);
  if (!KEYS.has(event.key)) return;
  event.preventDefault();
  KEYS.get(event.key)();
});
addEventListener("hashchange", readAddress);
addEventListener("pointerdown", (event) => { $("#hits").hidden ||= !event.target.closest(".finder"); });
for (const area of [$("#formula"), $("#rewrite")]) {
  const aim = (part) => { $(".aimed")?.classList.remove("aimed"); part?.classList.add("aimed"); };
  area.onpointermove = (event) => aim(aimedAt(event));
  area.onpointerleave = () => aim();
  area.onclick = (event) => {
    if (aimedAt(event)) select(Number(aimedAt(event).dataset.node));
    aim();
  };
}
for (const tab of $$("[data-tab]")) tab.onclick = () => { state.tab = tab.dataset.tab; showFormula(); showTerm(); };
$("#search").oninput = $("#search").onclick = (event) => find(event.target.value);
$("#previous").onclick = KEYS.get("ArrowLeft");
$("#next").onclick = KEYS.get("ArrowRight");
$("#close").onclick = KEYS.get("Escape");
$("#wider").onclick = () => select(holder());
$("#clerical").onchange = () => state.statement && go(state.change);
const theme = document.documentElement.dataset;
theme.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
$("#theme").onclick = () => { theme.theme = theme.theme === "dark" ? "light" : "dark"; };

$("main").hidden = !INDEX.length;
listStatements();
readAddress();
