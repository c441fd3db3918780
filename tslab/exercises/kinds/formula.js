// Marks a formula by the rules of formula.py, and shows it typeset as expressions/trees.py does.
(() => {
  const { abs, min, max, sqrt, exp, log, cos, sin, tan, acos: arccos, asin: arcsin, atan: arctan } = Math;
  const OPERATIONS = {
    ...{ abs, min, max, sqrt, exp, log, cos, sin, tan, arccos, arcsin, arctan },
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
    "*": (a, b) => a * b,
    "/": (a, b) => a / b,
    "^": (a, b) => a ** b,
    negative: (a) => -a,
  };
  const SUMS = ["+", "-", "negative"];
  const isNumber = (tree) => typeof tree === "string" && /^[0-9.]/.test(tree);
  const operatorOf = (tree) => (typeof tree === "string" ? "" : tree[0]);

  // Null where any part of it has no real, finite value.
  function valueAt(tree, point) {
    if (!operatorOf(tree)) {
      const value = isNumber(tree) ? Number(tree) : { pi: Math.PI, e: Math.E, ...point }[tree];
      return Number.isFinite(value) ? value : null;
    }
    const values = tree.slice(1).map((branch) => valueAt(branch, point));
    const value = values.includes(null) ? NaN : OPERATIONS[tree[0]](...values);
    return Number.isFinite(value) ? value : null;
  }

  function typeset(whole, key) {
    const letters = new Map(Object.entries(key.rules.greek).map(([letter, name]) => [name, letter])).set("phi", "ϕ");
    const node = (tag, ...children) => {
      const made = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
      made.append(...children);
      return made;
    };
    const row = (...parts) => node("mrow", ...parts.map((part) => (typeof part === "string" ? node("mo", part) : part)));
    const word = (text) => node(/^[0-9.]/.test(text) ? "mn" : "mi", letters.get(text) ?? text);
    const bracketed = (tree, needed) => (needed ? row("(", shown(tree), ")") : shown(tree));
    const startsWithNumber = (tree) =>
      isNumber(tree) || operatorOf(tree) === "/" || (["*", "^"].includes(operatorOf(tree)) && startsWithNumber(tree[1]));

    function shown(tree) {
      if (isNumber(tree)) return word(tree);
      if (!operatorOf(tree)) {
        const [, letter, subscript] = /^([a-zA-Z]+)_?(.*)$/.exec(tree);
        return subscript ? node("msub", word(letter), word(subscript)) : word(letter);
      }
      const [name, first, last = first] = tree;
      const right = () => bracketed(last, SUMS.includes(operatorOf(last)));
      switch (name) {
        case "+":
        case "-":
          return row(shown(first), name.replace("-", "−"), right());
        case "negative":
          return row("−", right());
        case "*":
          return row(bracketed(first, ["+", "-"].includes(operatorOf(first))), startsWithNumber(last) ? "⋅" : "\u2062", right());
        case "/":
          return node("mfrac", shown(first), shown(last));
        case "^":
          if (!operatorOf(first) && shown(first).localName === "msub") return node("msubsup", ...shown(first).children, shown(last));
          return node("msup", bracketed(first, !["", "abs"].includes(operatorOf(first))), shown(last));
        case "sqrt":
          return node("msqrt", shown(first));
        case "abs":
          return row("|", shown(first), "|");
        default:
          return row(word(name), "\u2061", row("(", ...tree.slice(1).flatMap((each) => [",", shown(each)]).slice(1), ")"));
      }
    }

    const formula = node("math", shown(whole));
    formula.setAttribute("displaystyle", "true");
    return tslabPractice.element("span", "tslab-typed", formula);
  }

  function match(given, wanted, key, tolerance = key.exact) {
    const sizes = wanted.filter((value) => value !== null).map(abs).sort((a, b) => a - b);
    const floor = key.floor * (sizes[sizes.length >> 1] || sizes.at(-1) || 1);
    const near = (one, other) => abs(one - other) <= tolerance * max(abs(other), floor);
    return given.every((one, k) => (one === null || wanted[k] === null ? one === wanted[k] : near(one, wanted[k])));
  }

  function faultName(given, right, key) {
    if (given.includes(null)) return "undefined";
    if (match(given.map((value) => -value), right, key)) return "sign";
    if (match(given, right, key, key.close)) return "close";
    const k = right.findIndex((value) => abs(value) === max(...right.map(abs)));
    const scaled = given.map((value) => (value / given[k]) * right[k]);
    return given[k] && right[k] && match(scaled, right, key) ? "factor" : "wrong";
  }

  const typed = (form) => form.elements.answer.value.trim();

  tslabPractice.kinds.formula = {
    preview(form, key) {
      const tree = tslabPractice.parseFormula(typed(form), key);
      form.querySelector(".tslab-preview").replaceChildren(tree instanceof Error ? "" : typeset(tree, key));
    },

    mark(form, key) {
      if (!typed(form)) return { verdict: "unanswered" };
      const tree = tslabPractice.parseFormula(typed(form), key);
      if (tree instanceof Error) return { verdict: "unreadable", reason: tree.message };
      form.querySelector(".tslab-preview").replaceChildren();
      const values = (each) => key.points.map((point) => valueAt(each, point));
      const valuesOf = (text) => values(tslabPractice.parseFormula(text, key));
      const [given, right, read] = [values(tree), valuesOf(key.right), typeset(tree, key)];
      if (match(given, right, key)) return { verdict: "right", read };
      const mistake = key.mistakes.find(([, text]) => match(given, valuesOf(text), key));
      return { verdict: "wrong", message: mistake?.[0] ?? faultName(given, right, key), read };
    },
  };
})();
