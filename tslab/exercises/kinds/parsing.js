// From a typed formula to a tree, step for step as in expressions/parsing.py, whose rules come with the question.
(() => {
  class Refusal extends Error {}

  function parser(rules, spellings) {
    const { limits, patterns, signs } = rules;
    const [brackets, functions] = [new Map(Object.entries(rules.brackets)), new Set(rules.functions)];
    const refusal = (reason, culprit = "") =>
      Object.assign(new Refusal(rules.refusals[reason].replace("{}", () => culprit)), { reason });
    const isNumber = (tree) => typeof tree === "string" && new RegExp(`^${patterns.number}$`).test(tree);
    const translated = (text, table) => [...text].map((letter) => table[letter] ?? letter).join("");

    function inAscii(text) {
      for (const [script, opening, closing] of rules.scripts) {
        const run = new RegExp(`[${Object.keys(script).join("")}]+`, "g");
        text = translated(text.replace(run, (found) => opening + found + closing), script);
      }
      text = translated(text.replace(new RegExp(patterns.greekAndDigits, "g"), "$1_{$2}"), rules.characters);
      for (const [pattern, replacement] of rules.rewrites) text = text.replace(new RegExp(pattern, "gs"), replacement);
      return /min|max/.test(text) ? text : text.replace(new RegExp(patterns.decimalComma, "g"), "$1$2.$3");
    }

    function speltAt(text, at) {
      for (const [spelling, meaning] of spellings) {
        if (!text.startsWith(spelling, at)) continue;
        const takesNumber = ")]}".includes(spelling.at(-1)) || (functions.has(spelling) && spelling !== "log");
        const cut = (takesNumber ? /^_/ : /^[0-9_]/).test(text.slice(at + spelling.length));
        if (meaning.length && !cut) return [spelling, meaning];
        if (spelling.length > 1) break;
      }
      return [];
    }

    function tokensOf(text) {
      const tokens = [];
      for (let at = 0, wordStart = 0; at < text.length; ) {
        const [spelling, meaning] = speltAt(text, at);
        const number = new RegExp(`^${patterns.number}`).exec(text.slice(at))?.[0];
        if (spelling) {
          tokens.push(...meaning);
          at += spelling.length;
        } else if (number || ` ${signs}`.includes(text[at])) {
          if (text[at] !== " ") tokens.push(number ?? text[at]);
          at = wordStart = at + (number?.length ?? 1);
        } else {
          const word = /^[a-zA-Z0-9_]+/.exec(text.slice(wordStart))?.[0] ?? "";
          throw refusal("unknown", word.length > at - wordStart ? word : String.fromCodePoint(text.codePointAt(at)));
        }
      }
      return tokens;
    }

    function treeOf(tokens) {
      let [at, depth, closing] = [0, 0, ""];
      const peek = () => tokens[at] ?? "";
      const isNext = (...wanted) => wanted.includes(peek());

      function take() {
        if (!peek()) throw refusal("unfinished");
        return tokens[at++];
      }

      function factorFollows() {
        const token = peek();
        if (isNumber(token) && isNumber(tokens[at - 1]) && tokens[at - 2] !== "^") throw refusal("unexpected", token);
        return token !== closing && (brackets.has(token) || !signs.includes(token));
      }

      function sum() {
        let tree = product();
        while (isNext("+", "-")) tree = [take(), tree, product()];
        return tree;
      }

      function product() {
        for (let tree = factor(), operator = "*"; ; tree = [operator, tree, factor()]) {
          if (isNext("*", "/")) operator = take();
          else if (!factorFollows()) return tree;
          else if (operator === "/") throw refusal("ambiguous", "/");
        }
      }

      function factor() {
        if (++depth > limits.deepest) throw refusal("deep");
        let tree;
        if (isNext("+", "-")) {
          tree = take() === "-" ? ["negative", factor()] : factor();
        } else {
          tree = atom();
          if (isNext("^")) tree = [take(), tree, factor()];
        }
        depth--;
        return tree;
      }

      function bracketed(count = 1) {
        const [opening, outer] = [take(), closing];
        if (!brackets.has(opening)) throw refusal("unexpected", opening);
        closing = brackets.get(opening);
        const inside = [...Array(count - 1).fill(","), closing].map((ending) => {
          const tree = sum();
          if (!peek()) throw refusal("unclosed", opening);
          if (!isNext(ending)) throw refusal("unexpected", peek());
          take();
          return tree;
        });
        closing = outer;
        return opening === "|" ? inside.map((tree) => ["abs", tree]) : inside;
      }

      function atom() {
        if (brackets.has(peek())) return bracketed()[0];
        const token = take();
        if (signs.includes(token)) throw refusal("unexpected", token);
        if (token === "frac") return ["/", ...bracketed(), ...bracketed()];
        if (["min", "max"].includes(token)) return [token, ...bracketed(2)];
        if (!functions.has(token)) return token;
        if (!isNext("^")) return [token, argument(token)];
        take();
        const power = brackets.has(peek()) ? bracketed()[0] : take();
        if (!isNumber(power)) throw refusal("unexpected", "^");
        return ["^", [token, argument(token)], power];
      }

      function argument(name) {
        if (brackets.has(peek())) return bracketed()[0];
        let tree = factor();
        while (factorFollows() && !brackets.has(peek()) && !functions.has(peek())) {
          if (name === "sqrt") throw refusal("ambiguous", "√");
          tree = ["*", tree, factor()];
        }
        return tree;
      }

      const tree = sum();
      if (peek()) throw refusal("unexpected", peek());
      return tree;
    }

    return (text) => {
      if ([...text].length > limits.longest) throw refusal("long");
      const tokens = tokensOf(inAscii(text));
      if (tokens.length > limits.mostTokens) throw refusal("long");
      return treeOf(tokens);
    };
  }

  // A tree, or an Error that says why the text is no formula.
  tslabPractice.parseFormula = (text, key) => {
    try {
      return parser(key.rules, key.spellings)(text);
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  };
})();
