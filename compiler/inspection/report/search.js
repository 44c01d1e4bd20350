// Finding statements, rules and subexpressions. Spaces, signs of multiplication and the order of
// terms and factors make no difference to a subexpression.

const MAX_HITS = 40;
const LETTER_NAMES = new Map([...GREEK].map(([name, letter]) => [letter, name]));
const spelled = (text) => text.replace(/[^\0-\x7f]/gu, (c) => LETTER_NAMES.get(c) ?? c).replaceAll("−", "-").replaceAll("**", "^");
const tokensOf = (text) => spelled(text).match(/\d+|[\p{L}_][\p{L}\d_]*|[^\s*]/gu) ?? [];
const inWords = (text) => text.toLowerCase().replaceAll("_", " ");

function subexpressionHits(index, query) {
  const tokens = tokensOf(query), names = tokens.filter((token) => /^\w+$/.test(token) && token !== "sqrt" && !/^\d/.test(token));
  const line = BODIES[index];
  const isAscii = line.indexOf("\\u") < 0 || line.indexOf("\\u") > line.indexOf('"rules":');
  if (!tokens.length || (isAscii && !names.every((name) => line.includes(`"${name}"`)))) return [];
  const nodes = readNodes(JSON.parse(line).nodes), holders = new Set(), hits = new Map();
  const bag = (some) => some.filter((token) => token !== "+").sort().join(" "), [sequence, wanted] = [` ${tokens.join(" ")} `, bag(tokens)];
  const factors = /^[^-+/]*\*[^-+/]*$/.test(query) ? query.split("*").map((factor) => tokensOf(factor).join(" ")) : null;
  const leaves = tokens.filter((token) => /^\w/.test(token) && token !== "sqrt" && token !== "1").slice(0, 8), masks = [], bits = new Map();
  const bitsOf = (label) => bits.get(label) ?? bits.set(label, leaves.reduce((mask, leaf, k) => mask | (tokensOf(label).includes(leaf) << k), 0)).get(label);
  nodes.forEach((node, id) => {
    if (node.operands.some((k) => holders.has(k))) return holders.add(id); // only the innermost is a hit
    // Which of the first few leaves of the query it has. Only a node with all of them is written out.
    masks[id] = node.operands.reduce((mask, k) => mask | masks[k], bitsOf(node.label));
    if (masks[id] !== 2 ** leaves.length - 1 || node.size > 60 + 4 * tokens.length || node.kind === "hidden") return;
    const text = asText(nodes, id), own = tokensOf(text);
    const has = (factor) => node.operands.some((k) => tokensOf(asText(nodes, k)).join(" ") === factor);
    if (` ${own.join(" ")} `.includes(sequence) || bag(own) === wanted || (node.label === "*" && factors?.every(has))) {
      holders.add(id);
      hits.set(text, { index, node: id, text });
    }
  });
  return [...hits.values()];
}

function ruleHits(index, query) {
  const words = inWords(query), line = BODIES[index], start = line.indexOf('"rules":');
  if (!inWords(line.slice(start)).includes(inWords(JSON.stringify(query).slice(1, -1))) && /^[ -;=-~]*$/.test(query)) return [];
  const { rules, stages } = JSON.parse(line), hits = new Map();
  let change = 0;
  for (const [name, round, , , steps] of stages) {
    change += name === "parse" && !round;
    for (const [rule] of steps ?? []) {
      const [title, summary] = rules[rule];
      if (inWords(`${title}\n${summary}\n${name}`).includes(words)) {
        if (!hits.has(rule)) hits.set(rule, { index, change, title, name, count: 0 });
        hits.get(rule).count++;
      }
      change++;
    }
  }
  return [...hits.values()].map((hit) => ({ ...hit, text: `${hit.title} of ${hit.name}${hit.count > 1 ? `, ${hit.count} times` : ""}` }));
}

function statementHits(index, query) {
  const { place, source } = INDEX[index], squeezed = (text) => text.replace(/\s/g, "").toLowerCase();
  return [place, source].some((text) => squeezed(text).includes(squeezed(query))) ? [{ index, text: source }] : [];
}

const FINDERS = { Subexpressions: subexpressionHits, Rules: ruleHits, Statements: statementHits };

/** The hits of each kind so far, after each statement, beginning with the one that is shown. */
function* search(query, first) {
  const found = Object.fromEntries(Object.keys(FINDERS).map((kind) => [kind, []]));
  for (const index of new Set([first, ...INDEX.keys()])) {
    for (const [kind, hits] of Object.entries(found)) {
      if (hits.length < MAX_HITS) hits.push(...FINDERS[kind](index, query).slice(0, MAX_HITS - hits.length));
    }
    yield found;
  }
}
