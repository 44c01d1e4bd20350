// One statement: its nodes, the whole tree before and after each rewrite, and a term's history.

function readNodes(rows) {
  const nodes = [];
  for (const [label, kind, operands = [], order] of rows) {
    const own = kind === "hidden" ? Number(label.replaceAll(",", "")) || Infinity : 1;
    nodes.push({
      label, operands, order, isExact: order === 0, kind: kind === "unknown" ? "call" : kind, isUnknown: kind === "unknown",
      size: operands.reduce((sum, k) => sum + nodes[k].size, own),
    });
  }
  return nodes;
}

const keyOf = (label, operands) => `${operands} ${label}`;

/** The changes are the parsed tree, each rewrite in its turn, and then the code, if there is any. */
class Statement {
  constructor(index) {
    const { nodes, rules, stages, messages, output } = JSON.parse(BODIES[index]);
    Object.assign(this, INDEX[index], { index, messages, nodes: readNodes(nodes), changes: [], members: new Map() });
    this.known = new Map(this.nodes.flatMap((node, id) => (node.operands.length ? [[keyOf(node.label, node.operands), id]] : [])));
    this.stages = stages.map(([name, round, time, root, steps, fired]) => {
      const stage = { name, round, time, fired, changes: [] };
      if (name === "parse" && !round) this.add(stage, { title: "as parsed", from: root, to: root });
      else if (steps) this.replay(stage, root, steps, rules);
      this.last = root ?? this.last;
      if (round || name === "parse") this.result = this.last;
      return stage;
    });
    if (output !== null) {
      this.stages.push({ name: "output", round: 0, changes: [] });
      this.add(this.stages.at(-1), { title: "the output", output, from: this.last, to: this.last });
    }
  }

  add(stage, change) {
    stage.changes.push(Object.assign(change, { stage, index: this.changes.length }));
    this.changes.push(change);
  }

  /** The pass met its rewrites in this order, and a node that it met again had the same fate. */
  replay(stage, root, steps, rules) {
    const own = steps.filter((step) => !step[6]); // the others were made within an operator's work
    const rewrites = new Map(own.map(([, before]) => [before, before])); // each stays whole until its turn
    let tree = this.last;
    for (let [rule, before, after, verdict, witness, details, isInner] of steps) {
      const [title, summary, isClerical] = rules[rule], from = tree;
      if (!stage.round) after = root; // a lowering is one step
      const moved = isInner ? new Map() : stage.round ? this.rewritten(tree, rewrites.set(before, after)) : new Map([[tree, root]]);
      tree = moved.get(tree) ?? tree;
      // Where the tree is cut, the rewrite may be of a part that the page does not have.
      const trees = moved.has(before) ? { from, to: tree, moved } : { from: before, to: after, isApart: true };
      this.add(stage, { title, summary, isClerical, before, after, verdict, witness, details, ...trees });
    }
    stage.isReplayed = tree === root;
  }

  /** What becomes of each node of a tree that does not stay as it is. */
  rewritten(root, rewrites) {
    const done = new Map(), open = new Set(), stack = [root];
    while (stack.length) {
      const id = stack.at(-1), { operands } = this.nodes[id], isPending = (k) => !done.has(k) && !open.has(k);
      open.add(id);
      const waiting = rewrites.has(id) ? undefined : operands.findLast(isPending);
      if (waiting !== undefined) {
        stack.push(...operands.filter(isPending).slice(-1000));
        continue;
      }
      const next = rewrites.get(id) ?? this.rebuilt(id, operands.map((k) => done.get(k) ?? k));
      if (isPending(next)) stack.push(next);
      else done.set(stack.pop(), done.get(next) ?? next);
    }
    return new Map([...done].filter(([id, outcome]) => id !== outcome));
  }

  rebuilt(id, operands) {
    const node = this.nodes[id], key = keyOf(node.label, operands);
    if (operands.every((k, place) => k === node.operands[place])) return id;
    if (!this.known.has(key)) {
      const size = operands.reduce((sum, k) => sum + this.nodes[k].size, 1);
      this.known.set(key, this.nodes.push({ ...node, operands, size, order: 0, isExact: true }) - 1);
    }
    return this.known.get(key);
  }

  /** Each node of a tree, with the first node that holds it. */
  parents(root) {
    if (!this.members.has(root)) {
      if (this.members.size > 200) this.members.clear();
      const found = new Map(root === undefined ? [] : [[root, null]]);
      for (const id of found.keys()) for (const k of this.nodes[id].operands) if (!found.has(k)) found.set(k, id);
      this.members.set(root, found);
    }
    return this.members.get(root);
  }

  holds(root, id) { return this.parents(root).has(id); }

  /** The nodes from a root down to one of its own. */
  path(root, id) {
    const parents = this.parents(root), path = [];
    for (let k = parents.has(id) ? id : root; k !== null; k = parents.get(k)) path.push(k);
    return path.reverse();
  }

  /** The paths to one place of a change, in the trees before and after: within `near`, if it is there. */
  paths({ from, to, before, after, moved, stage }, near) {
    if (before === undefined) return [[from], [to]];
    const holder = near.find((id) => this.holds(from, id) && this.holds(id, before)) ?? from;
    const old = [...this.path(from, holder), ...this.path(holder, before).slice(1)], now = old.map((id) => moved?.get(id) ?? after);
    // The rewrite may complete one that the pass has met before, and then it shows in that one's outcome.
    const end = now.findIndex((id, k) => k && !this.nodes[now[k - 1]].operands.includes(id));
    if (end > 0) now.length = end;
    while (!stage.round && this.nodes[old.at(-1)].size > 40) { // a lowering is one step: go to its first difference
      const [a, b] = [old, now].map((path) => this.nodes[path.at(-1)]), place = a.operands.findIndex((k, i) => k !== b.operands[i]);
      if (a.label !== b.label || a.operands.length !== b.operands.length || place < 0) break;
      old.push(a.operands[place]);
      now.push(b.operands[place]);
    }
    return [old, now];
  }

  /** The change after which a node is first there. */
  firstWith(id) {
    return this.changes.find((change) => this.holds(change.to, id)) ?? this.changes.find((change) => this.holds(change.from, id));
  }

  /** The changes that led to a node, and those that it went through later, each with its form then. */
  history(id) {
    const start = this.firstWith(id)?.index ?? 0, events = [];
    const role = (change, old) => (old === change.before ? "rewrote it" : "changed a part");
    let form = id;
    for (const change of this.changes.slice(0, start + 1).reverse()) {
      if (!change.summary || !this.holds(change.to, form) || this.holds(change.from, form)) continue;
      const olds = [change.before, ...(change.moved?.keys() ?? [])];
      let old = olds.find((k) => (change.moved?.get(k) ?? change.after) === form && this.holds(change.from, k));
      const did = old === undefined ? "made it" : role(change, old);
      events.unshift({ change, form, did });
      // Flattening makes -u of u, whose history is the one that matters.
      if (old === undefined && change.isClerical) old = this.nodes[form].operands.findLast((k) => this.holds(change.from, k));
      if ((form = old) === undefined) break;
    }
    const origin = form === undefined ? undefined : this.firstWith(form);
    if (origin && !origin.summary) events.unshift({ change: origin, form, did: "was in the input" });
    const earlier = events.length;
    form = id;
    for (const change of this.changes.slice(start + 1)) {
      if (!change.summary || !this.holds(change.from, form) || this.holds(change.to, form)) continue;
      const outcome = form === change.before ? change.moved?.get(form) ?? change.after : change.moved?.get(form);
      events.push({ change, form: outcome ?? form, did: outcome === undefined ? "used it up" : role(change, form) });
      if ((form = outcome) === undefined) break;
    }
    return { events, earlier };
  }
}
