// A tree that folds, pans and zooms. It opens along the path to a change, and shows the rest folded.

const NODE_SIGNS = new Map([["*", "×"], ["-", "−"]]);
const CORNERS = { number: 3, symbol: 14, arithmetic: 14, typed: 3, call: 8 };
const [GAP, LEVEL, LETTER] = [10, 58, 7.9];
/** How many operands show at first, and how many more with each click. */
const FAN_OUT = 6;
const READABLE = 0.8;
/** Of a longer path to a change, only the lower end is drawn. */
const LEVELS = 200;
const OPENED = Math.min(18, Number(document.documentElement.dataset.maxNodes));

/** A vertex has an `id`, or stands for a `run` of operands. It is folded unless it has some `below`. */
class TreeView {
  constructor(section, select) {
    Object.assign(this, { section, select, svg: $("svg", section), centre: [0, 0], scale: 1 });
    const views = {
      in: () => this.zoom(1.3), out: () => this.zoom(1 / 1.3),
      change: () => this.showChange(), all: () => this.fit(this.vertices, 0.02),
    };
    for (const control of $$("[data-view]", section)) control.onclick = views[control.dataset.view];
    new ResizeObserver(() => this.vertices && (this.isMoved ? this.look() : this.showChange())).observe(this.svg);
    this.enableDragging();
  }

  /** `path` leads from the root to the subtree that changed; `other` is the change's other side. */
  show(statement, wholePath, other) {
    const path = wholePath.slice(-LEVELS), above = wholePath.length - path.length;
    const [root] = path, { size } = statement.nodes[wholePath[0]], isSmall = size <= OPENED;
    Object.assign(this, { statement, nodes: statement.nodes, root: { id: root }, isChange: other !== undefined });
    this.isNew = (id) => this.isChange && !statement.holds(other, id);
    this.focus = path.slice(1).reduce((vertex, id) => this.unfold(vertex, (k) => k === id, 1).find((v) => v.id === id), this.root);
    // What is new unfolds breadth first, for as long as it can be read.
    const queue = [this.focus], room = this.svg.getBoundingClientRect().width / READABLE - 30;
    for (const vertex of queue) {
      if (vertex.run || queue.length >= OPENED || (vertex !== this.focus && this.isChange && !this.isNew(vertex.id))) continue;
      let most = FAN_OUT;
      do this.unfold(vertex, this.isNew, most); while (this.measure(this.focus) > room && vertex === this.focus && --most > 1);
      if (this.measure(this.focus) > room && vertex !== this.focus) vertex.below = undefined;
      queue.push(...(vertex.below ?? []));
    }
    for (const stack = isSmall ? [this.root] : []; stack.length;) {
      const vertex = stack.pop();
      if (!vertex.run) stack.push(...(vertex.below ?? this.unfold(vertex)));
    }
    const asides = [size < 1e15 && plural(size, "node"), above && `${plural(above, "level")} above these`];
    $(".aside", this.section).textContent = asides.filter(Boolean).join(", ");
    this.draw();
    this.showChange();
  }

  /** Of many operands, up to `most` that are `wanted` show, or else the first; the others fold into runs. */
  unfold(vertex, wanted = () => false, most = FAN_OUT) {
    const ids = vertex.run ?? this.nodes[vertex.id].operands, below = [];
    const chosen = [...ids.keys()].filter((place) => wanted(ids[place])).slice(0, most);
    ids.forEach((id, place) => {
      if (ids.length <= Math.max(most, 2) || (chosen.length ? chosen.includes(place) : place < most)) below.push({ id });
      else if (below.at(-1)?.run) below.at(-1).run.push(id);
      else below.push({ run: [id] });
    });
    return (vertex.below = below.map((v) => (v.run?.length === 1 ? { id: v.run[0] } : v)));
  }

  toggle(vertex) {
    const { x, parent } = vertex;
    let anchor = vertex;
    if (vertex.run) {
      parent.below.splice(parent.below.indexOf(vertex), 1, ...this.unfold(vertex));
      [anchor] = vertex.below;
    } else if (vertex.below) vertex.below = undefined;
    else this.unfold(vertex);
    this.draw();
    this.isMoved = true;
    this.look([this.centre[0] + anchor.x - x, this.centre[1]]);
  }

  label({ id, run, below }) {
    if (run) return `${run.length.toLocaleString("en")} more`;
    const { label, kind, operands } = this.nodes[id];
    if (kind === "hidden") return `… ${label} hidden`;
    return operands.length && !below ? clipped(asText(this.nodes, id, 14), 13) : clipped(NODE_SIGNS.get(label) ?? label, 16);
  }

  /** A vertex and all that shows below it, each after its parent. */
  under(top) {
    const vertices = [top];
    for (const parent of vertices) vertices.push(...(parent.below ?? []).map((v) => Object.assign(v, { parent })));
    return vertices;
  }

  measure(top) {
    for (const vertex of this.under(top).reverse()) {
      vertex.text = this.label(vertex);
      vertex.own = Math.max(28, vertex.text.length * LETTER + 14);
      vertex.inner = (vertex.below ?? []).reduce((sum, v) => sum + v.width, 0);
      vertex.width = Math.max(vertex.own + GAP, vertex.inner);
    }
    return top.width;
  }

  layOut() {
    const vertices = this.under(Object.assign(this.root, { left: 0, y: 0 }));
    this.measure(this.root);
    for (const vertex of vertices) {
      let left = vertex.left + (vertex.width - vertex.inner) / 2;
      for (const v of vertex.below ?? []) [v.left, v.y, left] = [left, vertex.y + LEVEL, left + v.width];
      vertex.isInside = vertex === this.focus || !!vertex.parent?.isInside;
    }
    for (const v of vertices.toReversed()) v.x = v.below?.length ? (v.below[0].x + v.below.at(-1).x) / 2 : v.left + v.width / 2;
    return vertices;
  }

  drawVertex(vertex) {
    const { id, run, below, own, x, y } = vertex, node = this.nodes[id], folds = run || node.operands.length;
    const isChanged = this.isChange && !run && (vertex === this.focus || (vertex.isInside && this.isNew(id)));
    const kind = run ? "hidden" : node.kind, isFolded = folds && !below;
    const group = shape(
      "g", { class: [kind, isFolded && "folded", isChanged && "changed"].filter(Boolean).join(" "), transform: `translate(${x} ${y})` },
      shape("title", {}, run ? "Unfold" : clipped(asText(this.nodes, id, 60), 200)),
      shape("rect", { x: -own / 2, y: -14, width: own, height: 28, rx: isFolded ? 5 : CORNERS[kind] ?? 5 }),
      shape("text", {}, vertex.text),
    );
    if (!run) group.dataset.node = id;
    if (folds) group.append(shape("g", { class: "toggle", transform: "translate(0 19)" }, shape("circle", { r: 7 }), shape("path", { d: isFolded ? "M-3 0H3M0-3V3" : "M-3 0H3" })));
    group.onclick = (event) => {
      if (this.isDragged) return;
      if (run || event.target.closest(".toggle")) this.toggle(vertex);
      else this.select(id);
    };
    return group;
  }

  draw() {
    this.vertices = this.layOut();
    const edge = ({ parent: a, x, y }) => `M${a.x} ${a.y + 19}C${a.x} ${y - 22} ${x} ${a.y + 26} ${x} ${y - 14}`;
    const layer = shape("g", {}, shape("path", { class: "edges", d: this.vertices.slice(1).map(edge).join("") }));
    for (const vertex of this.vertices) layer.append(vertex.group = this.drawVertex(vertex));
    this.svg.replaceChildren(layer);
    this.light(this.lit);
  }

  light(id) {
    this.lit = id;
    for (const v of this.vertices ?? []) v.group.classList.toggle("lit", v.isLit = (!v.run && v.id === id) || !!v.parent?.isLit);
  }

  /** All of the tree if that can be read, and otherwise the change with what holds it. */
  showChange() {
    const inside = this.vertices.filter((vertex) => vertex.isInside);
    this.isMoved = false;
    const around = [...inside, ...(this.focus.parent?.below ?? []), this.focus.parent ?? this.focus];
    [this.vertices, around, [...inside, around.at(-1)], inside].some((some) => this.fit(some, READABLE - 0.1));
  }

  /** Returns whether they fit at the `least` scale. If not, the view is of the top of the change. */
  fit(vertices, least) {
    const { width, height } = this.svg.getBoundingClientRect();
    const bound = (pick, value) => vertices.reduce((best, v) => pick(best, value(v)), value(vertices[0]));
    const [left, right] = [bound(Math.min, (v) => v.x - v.own / 2) - 14, bound(Math.max, (v) => v.x + v.own / 2) + 14];
    const [top, bottom] = [bound(Math.min, (v) => v.y) - 26, bound(Math.max, (v) => v.y) + 36];
    const wanted = Math.min(width / (right - left), height / (bottom - top), 0.95), scale = Math.max(wanted, least);
    const x = right - left > width / scale + 1 ? this.focus.x : (left + right) / 2;
    this.look([x, Math.min((top + bottom) / 2, top + height / scale / 2)], scale);
    return wanted >= least;
  }

  look(centre = this.centre, scale = this.scale) {
    Object.assign(this, { centre, scale });
    const { width, height } = this.svg.getBoundingClientRect(), [w, h] = [width / scale, height / scale];
    this.svg.setAttribute("viewBox", [centre[0] - w / 2, centre[1] - h / 2, w, h].join(" "));
  }

  zoom(factor, [x, y] = this.centre) {
    this.isMoved = true;
    this.look([x + (this.centre[0] - x) / factor, y + (this.centre[1] - y) / factor], this.scale * factor);
  }

  enableDragging() {
    const at = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    let grip = null;
    this.svg.addEventListener("pointerdown", (event) => { [grip, this.isDragged] = [at(event), false]; });
    for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => { grip = null; });
    this.svg.addEventListener("pointermove", (event) => {
      if (!grip) return;
      const { x, y } = at(event);
      this.isDragged ||= Math.hypot(x - grip.x, y - grip.y) * this.scale > 4;
      this.isMoved ||= this.isDragged;
      if (this.isDragged) this.look([this.centre[0] + grip.x - x, this.centre[1] + grip.y - y]);
    });
    this.svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // the page scrolls; a pinch comes with Ctrl
      event.preventDefault();
      const { x, y } = at(event);
      this.zoom(event.deltaY > 0 ? 1 / 1.1 : 1.1, [x, y]);
    }, { passive: false });
  }
}
