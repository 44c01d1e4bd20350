// Nodes as formulas. A `Writer` decides on signs, fraction bars and brackets, as the text format
// does; its ink turns that into plain text or into typeset elements, which wrap like text.

const [LOGIC, RELATION, SUM, PRODUCT, POWER, ATOM] = [0, 1, 2, 3, 4, 5];
const BINDINGS = new Map([
  ...["or", "and", "not"].map((head) => [head, LOGIC]),
  ...["=", "!=", "<", "<=", ">", ">="].map((head) => [head, RELATION]),
  ["+", SUM], ["-", SUM], ["*", PRODUCT], ["/", PRODUCT], ["^", POWER], ["!", POWER],
]);
const MAX_DEPTH = 60;

const TEXT = {
  row: (parts) => parts.join(""),
  node: (id, content) => content,
  number: (digits) => digits,
  name: (name) => name,
  operator: (sign, operand) => ` ${sign} ${operand}`,
  minus: () => "-",
  comma: () => ", ",
  times: () => "*",
  brackets: (content, pair = "()") => pair[0] + content + pair[1],
  fraction: (above, below) => `${above}/${below}`,
  power: (base, exponent) => `${base}^${exponent}`,
  root: (content) => `sqrt(${content})`,
};

const SIGNS = new Map([["-", "−"], ["!=", "≠"], ["<=", "≤"], [">=", "≥"], ["and", "∧"], ["or", "∨"], ["not", "¬"]]);
const isTall = (part) => part.matches(".fraction") || part.querySelector(".fraction");
const word = (text) => span(/^\D$/u.test(GREEK.get(text) ?? text) && text !== "pi" ? "letter" : "", GREEK.get(text) ?? text);

const TYPE = {
  isTypeset: true,
  row: (parts) => (parts.length === 1 ? parts[0] : span("", ...parts)),
  node(id, content, size) {
    const made = span(size < 45 ? "whole" : "", content);
    made.dataset.node = id;
    return made;
  },
  number: (digits) => span("digits", digits),
  name(name) {
    const [, stem, index] = /^([^_'[]+)\[(-?\d+)\]$/u.exec(name) ?? /^([^_]+)_([^'[]+)$/su.exec(name) ?? /^(\D+)(\d+)$/u.exec(name) ?? [name, name];
    if (!index || (stem.length > 3 && !GREEK.has(stem))) return word(name);
    return span("indexed", word(stem), element("sub", "", word(index)));
  },
  /** A line may break before the sign, and not after it. */
  operator: (sign, operand) => span("", " ", span(operand.matches(".whole") ? "whole" : "", `${SIGNS.get(sign) ?? sign}\u00a0`, operand)),
  minus: () => span("", "−"),
  comma: () => span("", ", "),
  times: (isShown) => span("times", isShown ? "·" : ""),
  brackets(content, pair = "()") {
    if (pair === "()" && isTall(content) && content.textContent.length < 70) return span("fenced", span("", content));
    return span("", pair[0], content, pair[1]);
  },
  fraction: (above, below) => span("fraction", span("", above), span("", below)),
  power(base, exponent) {
    const raised = element("sup", $(".fenced", base) || base.matches(".fenced") ? "high" : "", exponent);
    const name = [base, base.firstChild].find((part) => part.matches?.(".indexed"));
    if (!name || exponent.textContent.length > 2) return span("", base, raised);
    name.append(span("scripts", raised, name.lastChild));
    return base;
  },
  root: (content) => span("root", span("", content)),
};

class Writer {
  /** It gives up, with an ellipsis, after `room` nodes. The node `exact` is written as it is. */
  constructor(nodes, ink, room, exact = null) {
    Object.assign(this, { nodes, ink, room, exact, depth: 0 });
  }

  isExact(id) { return id === this.exact || this.nodes[id].isExact; }

  /** A number's sign, numerator and denominator. */
  figures(id) {
    const { kind, label } = this.nodes[id];
    if (kind !== "number") return null;
    const [, sign, above, below] = /^(-?)([^/]*)\/?(.*)$/.exec(label);
    return { isNegative: sign === "-", above, below };
  }

  isNegative(id) {
    const { label, operands } = this.nodes[id];
    return !!this.figures(label === "*" && !this.isExact(id) ? operands[0] : id)?.isNegative;
  }

  isDivisor(id) {
    const { label, operands } = this.nodes[id];
    return label === "^" && operands.length === 2 && !this.isExact(id) && !!this.figures(operands[1])?.isNegative;
  }

  binding(id) {
    const { label, kind, operands } = this.nodes[id], figures = this.figures(id);
    if (figures) return figures.isNegative || figures.below ? PRODUCT : ATOM;
    if (this.isDivisor(id)) return PRODUCT;
    if (kind === "call" && label === "@") return PRODUCT;
    if (kind === "call") return this.ink.isTypeset && (label === "exp" || label === "diff") ? POWER - (label === "diff" && !this.isRate(id)) : ATOM;
    return operands.length ? BINDINGS.get(label) ?? ATOM : ATOM;
  }

  within(id, binding) {
    return this.binding(id) >= binding ? this.write(id) : this.ink.brackets(this.write(id));
  }

  /** `how` may give the node's content in another way, such as without its sign. */
  write(id, how = () => this.content(id)) {
    if (this.room-- <= 0 || this.depth >= MAX_DEPTH) return this.ink.number("…");
    this.depth++;
    const content = how();
    this.depth--;
    return this.ink.node(id, content, this.nodes[id].size);
  }

  /** The operands, each with what goes before it, as far as there is room. */
  joined(ids, part) {
    const parts = [];
    for (const [place, id] of ids.entries()) {
      parts.push(...part(id, place));
      if (this.room <= 0 && place < ids.length - 1) return this.ink.row([...parts, this.ink.number(" …")]);
    }
    return this.ink.row(parts);
  }

  listed(ids) { return this.joined(ids, (k, place) => [...(place ? [this.ink.comma()] : []), this.write(k)]); }

  inOrder(id) {
    const { operands, order } = this.nodes[id];
    return order ? order.map((place) => operands[place]) : operands;
  }

  content(id) {
    const { ink } = this, { label, kind, operands } = this.nodes[id];
    if (kind === "hidden") return ink.number("…");
    if (kind === "symbol") return ink.name(label);
    if (kind === "call") return this.call(id);
    if (kind === "collection") return ink.brackets(this.listed(operands), label === "list" ? "[]" : "{}");
    if (kind === "number" || this.isDivisor(id) || (label === "*" && !this.isExact(id))) {
      return ink.row([...(this.isNegative(id) ? [ink.minus()] : []), this.magnitude(id)]);
    }
    if (label === "+" && !this.isExact(id)) {
      return this.joined(this.inOrder(id), (k, place) => [!place ? this.write(k)
        : this.isNegative(k) ? ink.operator("-", this.write(k, () => this.magnitude(k))) : ink.operator("+", this.write(k))]);
    }
    if (label === "!") return ink.row([this.within(operands[0], ATOM), ink.number("!")]);
    if (operands.length === 1) {
      const operand = this.within(operands[0], POWER);
      return label === "-" ? ink.row([ink.minus(), operand]) : label === "not" ? ink.operator(label, operand) : ink.brackets(operand);
    }
    if (label === "^") return this.power(operands[0], operands[1], false);
    if (label === "/") return ink.fraction(...operands.map((k) => (ink.isTypeset ? this.write(k) : this.within(k, POWER))));
    return this.joined(operands, (k, place) => {
      const operand = this.within(k, place && this.isNegative(k) && this.binding(id) === SUM ? POWER : this.binding(id) + 1);
      return !place ? [operand] : label === "*" ? [ink.times(true), operand] : [ink.operator(label, operand)];
    });
  }

  /** With `isBelow`, the exponent is a negative number and is written without its sign. */
  power(base, exponent, isBelow) {
    const { ink } = this, figures = this.figures(exponent), { label, kind, operands } = this.nodes[base];
    const digits = figures && (isBelow ? this.nodes[exponent].label.slice(1) : this.nodes[exponent].label);
    if (digits === "1" && isBelow) return this.within(base, POWER);
    if (digits === "1/2") return ink.isTypeset && label === "-1" ? ink.number("i") : ink.root(this.write(base));
    if (!ink.isTypeset) {
      const raised = !figures ? this.within(exponent, POWER) : /^\d+$/.test(digits) ? digits : `(${digits})`;
      return ink.power(this.within(base, ATOM), raised);
    }
    const raised = figures ? ink.number(digits.replace("-", "−")) : this.write(exponent);
    if (kind === "call" && /^(sin|cos|tan|cot|sec|csc)h?$/.test(label) && /^\d+$/.test(digits)) {
      return this.write(base, () => ink.row([ink.power(ink.name(label), raised), ink.brackets(this.listed(operands))]));
    }
    return ink.power(this.within(base, this.isRate(base) ? POWER : ATOM), raised);
  }

  /** A number, product or reciprocal without its sign, with one fraction bar at most. */
  magnitude(id) {
    const { ink } = this, isProduct = this.nodes[id].label === "*", sides = [[], []];
    const factors = isProduct ? this.inOrder(id) : [id];
    const divisors = factors.filter((k) => this.isDivisor(k) || this.figures(k)?.below).length;
    const others = factors.filter((k) => !this.isDivisor(k) && this.figures(k)?.above !== "1").length;
    const put = (side, k, how) => sides[side].push({ k, content: isProduct ? this.write(k, how) : how() });
    for (const k of factors) {
      const figures = this.figures(k), [base, exponent] = this.nodes[k].operands;
      if (this.room <= 0 && isProduct) {
        sides[0].push({ k, content: ink.number("…") });
        break;
      } else if (figures) {
        if (figures.above !== "1") put(0, k, () => ink.number(figures.above));
        if (figures.below) put(1, k, () => ink.number(figures.below));
      } else if (this.isDivisor(k)) {
        const isAlone = ink.isTypeset && divisors === 1 && this.nodes[exponent].label === "-1";
        put(1, k, () => (isAlone ? this.write(base) : this.power(base, exponent, true)));
      } else {
        const isLast = k === factors.at(-1) && this.nodes[k].label === "diff";
        sides[0].push({ k, content: ink.isTypeset && ((others === 1 && divisors) || isLast) ? this.write(k) : this.within(k, POWER) });
      }
    }
    const startsWithDigit = (k) => this.nodes[k].label === "^" && this.figures(this.nodes[k].operands[0]) && !this.figures(this.nodes[k].operands[1]);
    const [above, below] = sides.map((side) => ink.row(side.length
      ? side.flatMap(({ k, content }, place) => (place ? [ink.times(startsWithDigit(k)), content] : [content])) : [ink.number("1")]));
    if (!sides[1].length) return above;
    return ink.fraction(above, sides[1].length > 1 && !ink.isTypeset ? ink.brackets(below) : below);
  }

  /** Whether it is like diff(q(t), t), which is written with primes. */
  isRate(id) {
    const { label, operands: [f, x, n] } = this.nodes[id];
    if (label !== "diff" || x === undefined || (n !== undefined && !/^[23]$/.test(this.nodes[n].label))) return false;
    const { kind, operands, isUnknown } = this.nodes[f];
    return kind === "call" && isUnknown && operands.length === 1 && operands[0] === x;
  }

  call(id) {
    const { ink } = this, { label, operands } = this.nodes[id], [first, x, n] = operands;
    if (label === "@" && x !== undefined) return ink.row([this.within(first, POWER), ink.operator(label, this.within(x, POWER))]);
    if (label === "->" && x !== undefined) return ink.row([this.write(first), ink.operator(label, this.write(x)), ...(n === undefined ? [] : [ink.operator("if", this.write(n))])]);
    if (label === "[]" && x !== undefined) return ink.row([this.within(first, ATOM), ink.brackets(this.write(x), label)]);
    if (ink.isTypeset && operands.length === 1 && label === "abs") return ink.brackets(this.write(first), "||");
    if (ink.isTypeset && operands.length === 1 && label === "exp") {
      return this.nodes[first].label === "1" ? ink.number("e") : ink.power(ink.number("e"), this.write(first));
    }
    if (ink.isTypeset && this.isRate(id)) {
      const primes = n === undefined ? "′" : this.nodes[n].label === "2" ? "″" : "‴";
      return ink.row([ink.power(ink.name(this.nodes[first].label), span("primes", primes)), ink.brackets(this.write(x))]);
    }
    if (ink.isTypeset && label === "diff" && operands.length < 4 && x !== undefined && (n === undefined || this.figures(n))) {
      const d = this.nodes[x].kind === "symbol" ? "d" : "∂", raised = (part) => (n === undefined ? part : ink.power(part, this.write(n)));
      const operator = ink.fraction(raised(ink.number(d)), ink.row([ink.number(d), raised(this.write(x))]));
      return ink.row([operator, ink.times(false), this.within(first, POWER)]);
    }
    const name = this.nodes[id].isUnknown || !ink.isTypeset ? ink.name(label) : ink.number(label);
    return ink.row([name, ink.brackets(this.listed(operands))]);
  }
}

const asText = (nodes, id, room = 200) => new Writer(nodes, TEXT, room).write(id);
const typeset = (nodes, id, room = 400, exact = null) => new Writer(nodes, TYPE, room, exact).write(id);
