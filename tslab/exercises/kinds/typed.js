// Numbers as people type them. typed.py reads them in the same way, and says why. A value is [real, imaginary].
(() => {
  const [MOST_CHARACTERS, MOST_TOKENS, MOST_BRACKETS] = [2000, 300, 50];
  const UNITS =
    "(?:second|minute|hour|day|week|month|quarter|year|lag|step|period|cycle|time|observation|value|point|unit|radian" +
    "|degree|metre|meter|dollar|pound|euro|state|term)s?|breach(?:es)?|feet|foot|ft|ppm|rad|trading";
  const SPELLINGS = [
    [/[−–‐‑]/g, "-"],
    [/[\u00a0\u2009\u202f\t\r\n]/g, " "],
    [/\+\/?-/g, "±"],
    [/\*\*/g, "^"],
    [/[×·⋅]/g, "*"],
    [/÷/g, "/"],
    [/²/g, "^2"],
    [/³/g, "^3"],
    [/≈/g, "="],
    [/\b(?:per ?cent|percentage points?)\b/gi, "%"],
    [/\b(?:about|approx(?:imately)?\b\.?|roughly)|[~$£€°]/gi, " "],
    [/\b(?:and|or|to)\b|&/gi, ";"],
    [/(?<!\.)\. *$/g, ""],
  ];
  const LETTER = "a-zA-Zα-ωΑ-Ωϕ";
  const NAME = new RegExp(
    `(?<![0-9.${LETTER}])\\\\?[${LETTER}][${LETTER}0-9_{}^'\u0300-\u036f₀-₉]*(?: ?\\([^()]*\\))?(?:\\^2)? *[=:]` +
      "|\\([a-zA-Z, ]+\\) *=|^ *=",
    "g",
  );
  const UNIT = new RegExp(`(?:(?:/|\\bper |\\ba ) *)?(?<![a-z])(?:${UNITS})\\b`, "g");
  const TOKEN = new RegExp(`( *)((?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?|[${LETTER}]+|[^ ])`, "gu");
  const COMMA_GROUPS = /(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?!\d|,\d)/g;
  const SPACE_GROUPS = /(?<![\d.,])[1-9]\d{0,2}(?: \d{3})+(?!\d)/g;
  const POINT_GROUPS = /(?<![\d.,])[1-9]\d{0,2}(?:\.\d{3})+(?=,\d)/g;
  const DECIMAL_COMMA = /(?<![\d.])(?<!\d,)(\d+),(\d+)(?!\d|[.,]\d)/g;
  const table = (entries) => new Map(Object.entries(entries));
  const MODELS = table({ ar: "p", var: "p", ma: "q", arma: "pq", varma: "pq", ari: "pd", ima: "dq" });
  MODELS.set("arima", "pdqPDQ").set("sarima", "pdqPDQ");
  const MODEL = /^ *([a-z]+) *\(([\d, ]+)\)(?: *[x*]? *\(([\d, ]+)\) *_?[[{]?[\d₀-₉]*[\]}]?)? *$/;
  const CLOSING = table({ "(": ")", "[": "]", "{": "}" });
  const CONSTANTS = table({ pi: [Math.PI, 0], π: [Math.PI, 0], e: [Math.E, 0], i: [0, 1], j: [0, 1] });
  const IMAGINARY = ["i", "j"];

  class Refusal extends Error {}

  function finite(value) {
    if (value.every(Number.isFinite)) return value;
    throw new Refusal("That has no finite value. Look for a division by zero.");
  }

  const real = ([a, b]) => finite([b ? NaN : a])[0];
  const add = ([a, b], [c, d]) => [a + c, b + d];
  const multiply = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const divide = ([a, b], [c, d]) => (d ? divide(multiply([a, b], [c, -d]), [c * c + d * d, 0]) : [a / c, b / c]);
  const root = (z) => (real(z) < 0 ? [0, Math.sqrt(-real(z))] : [Math.sqrt(real(z)), 0]);
  const log = (z) => [Math.log(real(z)), 0];
  const FUNCTIONS = table({ sqrt: root, "√": root, log, ln: log, exp: (z) => [Math.exp(real(z)), 0] });

  function combined(operation, left, right) {
    if (left.length > 1 && right.length > 1) {
      throw new Refusal("I cannot do arithmetic on two lists. Write each number out.");
    }
    return left.flatMap((one) => right.map((other) => finite(operation(one, other))));
  }

  function parse(text, percent) {
    const found = [...text.matchAll(TOKEN)];
    if (found.length > MOST_TOKENS || found.filter((each) => CLOSING.has(each[2])).length > MOST_BRACKETS) {
      throw new Refusal("That is too long to read.");
    }
    const tokens = [...found.map((each) => each[2]), "", ""];
    const spaced = [...found.map((each) => Boolean(each[1])), true];
    let place = 0;
    const next = () => tokens[place];
    const take = (...wanted) => (wanted.includes(next()) ? tokens[place++] : "");
    const refusal = () =>
      new Refusal(next() ? `I cannot read "${next().slice(0, 20)}" there.` : "Something is missing at the end.");

    function items(closing) {
      const values = [];
      for (;;) {
        while (take(",", ";"));
        if (next() === closing) return values;
        values.push(...sum());
        const apart = spaced[place] || [",", ";", closing].includes(next());
        if (!apart && !(tokens[place - 1] === ")" && next() === "(")) throw refusal();
      }
    }

    function startsAnother() {
      const isSign = next() !== "±" && spaced[place] && !spaced[place + 1];
      return isSign && !tokens.slice(place + 1, place + 3).some((token) => IMAGINARY.includes(token));
    }

    function signed(sign, values) {
      const both = values.some(([, imaginary]) => imaginary) ? [1, -1] : [-1, 1];
      const signs = sign === "±" ? both : [sign === "-" ? -1 : 1];
      return combined(multiply, signs.map((each) => [each, 0]), values);
    }

    function sum() {
      let values = signed(take("+", "-", "±"), product());
      while (["+", "-", "±"].includes(next()) && !startsAnother()) {
        values = combined(add, values, signed(take(next()), product()));
      }
      return values;
    }

    function product() {
      let values = factors();
      for (;;) {
        if (take(...IMAGINARY)) values = combined(multiply, values, [[0, 1]]);
        else if (take("*")) values = combined(multiply, values, signed(take("+", "-"), factors()));
        else if (take("/")) values = combined(divide, values, signed(take("+", "-"), factors()));
        else if (take("%")) values = combined(divide, values, [[percent ? 1 : 100, 0]]);
        else return values;
      }
    }

    function factors() {
      let values = power();
      while (["pi", "π"].includes(next()) || (FUNCTIONS.has(next()) && !spaced[place])) {
        values = combined(multiply, values, power());
      }
      return values;
    }

    function power() {
      const values = atom();
      if (!take("^")) return values;
      return combined((base, exponent) => [real(base) ** real(exponent), 0], values, signed(take("+", "-"), power()));
    }

    function atom() {
      if (CLOSING.has(next())) {
        const values = items(CLOSING.get(take(next())));
        if (!values.length) throw refusal();
        place++;
        return values;
      }
      if (FUNCTIONS.has(next())) {
        const apply = FUNCTIONS.get(take(next()));
        return atom().map(apply).map(finite);
      }
      if (CONSTANTS.has(next())) return [CONSTANTS.get(take(next()))];
      if (/^\.?\d/.test(next())) return [finite([Number(take(next())), 0])];
      throw refusal();
    }

    return items("");
  }

  function punctuations(text, whole) {
    if (whole) return [text];
    const ungrouped = (groups) => text.replace(groups, (number) => number.replace(/[ .,]/g, ""));
    const withPoints = [text, ungrouped(SPACE_GROUPS), ungrouped(POINT_GROUPS)];
    return [text, ungrouped(COMMA_GROUPS), ...withPoints.map((each) => each.replace(DECIMAL_COMMA, "$1.$2"))];
  }

  const bareName = (name) =>
    name
      .replace(/[₀-₉]/g, (digit) => digit.charCodeAt(0) - "₀".charCodeAt(0))
      .replace(/ϕ/g, "φ")
      .replace(/\\hat|[\\$_{}() =:\u0300-\u036f]/g, "");
  const distinct = (readings) => [...new Map(readings.map((values) => [String(values), values])).values()];

  function miscount(size, given) {
    const wanted = size === 1 ? "one number" : `${size} numbers`;
    return new Refusal(`I read ${given} ${given === 1 ? "number" : "numbers"} where there should be ${wanted}.`);
  }

  function attempt(action) {
    try {
      return action();
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  function withoutModel(text, size, wanted) {
    const [found, parts] = [MODEL.exec(text), wanted.names.map(([name]) => name)];
    if (!MODELS.has(found?.[1]) || size !== parts.length || !parts.every((part) => /^[pdqPDQ]$/.test(part))) {
      return text.replace(/[+-]? *\b(?:arma|garch|arch|ar|ma) *(?=\()/g, " ");
    }
    const [letters, numbers] = [[...MODELS.get(found[1])], `${found[2]} ${found[3] ?? ""}`.match(/\d+/g) ?? []];
    if (![letters.length, letters.slice(0, 3).length].includes(numbers.length)) {
      throw new Refusal(`${found[1].toUpperCase()} takes the orders ${letters.slice(0, 3).join(", ")}.`);
    }
    const extra = letters.find((letter, k) => Number(numbers[k]) && !parts.includes(letter));
    if (extra) throw new Refusal(`That model has an order ${extra}, but the question asks for ${parts.join(", ")}.`);
    return parts.map((part) => numbers[letters.indexOf(part)] ?? "0").join(" ");
  }

  function read(typed, size, wanted) {
    let text = SPELLINGS.reduce((text, [pattern, spelling]) => text.replace(pattern, spelling), typed);
    const names = (text.match(NAME) ?? []).flatMap((found) => (found[0] === "(" ? found.split(",") : [found]));
    text = text.replace(NAME, ";").toLowerCase().replace(UNIT, " ");
    if (wanted.whole) text = withoutModel(text, size, wanted);
    const outcomes = punctuations(text, wanted.whole)
      .filter((each) => !/\d,0\d/.test(each))
      .map((each) => attempt(() => parse(each, wanted.percent)));
    const readable = outcomes.filter(Array.isArray);
    const fitting = readable.filter((values) => values.length === size);
    if (fitting.length) return { names: names.map(bareName), found: distinct(fitting) };
    const counts = readable.map((values) => values.length).sort((a, b) => Math.abs(a - size) - Math.abs(b - size));
    if (counts.length) throw miscount(size, counts[0]);
    throw outcomes[0] ?? new Refusal("I cannot tell what the commas mean.");
  }

  function placesOf(given, wanted) {
    const meant = given.map((name) => wanted.names.findIndex((names) => names.includes(name)));
    const places = wanted.names.map((_, k) => meant.indexOf(k));
    if (meant.length === places.length && !places.includes(-1)) return places;
    const astray = given.find((_, place) => meant[place] >= 0 && meant[place] !== place);
    if (astray) throw new Refusal(`"${astray}" is out of its place. Name every number once, or give them in order.`);
    return places.map((_, k) => k);
  }

  function readings(texts, wanted) {
    if (texts.join("").length > MOST_CHARACTERS) throw new Refusal("That is too long to read.");
    const [size, filled] = [wanted.names.length, texts.filter((text) => text.trim())];
    let names, found;
    if (size > 1 && filled.length === size) {
      const parts = texts.map((text) => read(text, 1, wanted));
      names = parts.flatMap((part) => (part.names.length ? part.names : [""]));
      found = [0, -1].map((k) => parts.map((part) => part.found.at(k)[0]));
    } else if (size > 1 && (filled.length > 1 || (!wanted.whole && attempt(() => read(filled[0], 1, wanted)).found))) {
      throw miscount(size, filled.length);
    } else {
      ({ names, found } = read(filled[0], size, wanted));
    }
    const places = placesOf(names, wanted);
    return distinct(found.map((values) => places.map((place) => values[place])));
  }

  // Each way to read the boxes' texts as the numbers wanted, or an Error that says why there is none.
  tslabPractice.readNumbers = (texts, wanted) => attempt(() => readings(texts, wanted));
})();
