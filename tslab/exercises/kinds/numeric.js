// Marks numbers by the rules of numeric.py.
(() => {
  const DECIMAL = "(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?";
  const SIZE = `${DECIMAL}(?:/[+-]?${DECIMAL})?`;
  const REAL = new RegExp(`^([+±-]?)(${SIZE})$`);
  const COMPLEX = new RegExp(`^(?:([+-]?${SIZE})(?=[+±-]))?([+±-]?)(${SIZE})?\\*?[ij]$`);

  const quotient = (text) => text.split("/").map(Number).reduce((top, bottom) => top / bottom);
  const signed = (sign, size) => (sign === "±" ? [size, -size] : [sign === "-" ? -size : size]);

  // One entry as [real, imaginary] pairs: two of them if it has a plus-or-minus sign.
  function readEntry(entry) {
    const text = entry.replace(/\s*([+±*/-])\s*/g, "$1").replace(/\s+([ij])$/, "$1");
    const real = REAL.exec(text);
    if (real) return signed(real[1], quotient(real[2])).map((part) => [part, 0]);
    const complex = COMPLEX.exec(text);
    if (!complex) return [[NaN, NaN]];
    return signed(complex[2], quotient(complex[3] ?? "1")).map((part) => [quotient(complex[1] ?? "0"), part]);
  }

  function readNumbers(typed) {
    const text = typed.toLowerCase().replace(/[−–]/g, "-").replace(/\+\/?-/g, "±").replace(/[()[\]]/g, " ");
    return text.split(/[,;]/).map((entry) => entry.trim()).filter(Boolean).flatMap(readEntry);
  }

  // How many values are right: from the first onwards, or in any order.
  function countRight(record, target, tolerance, ordered) {
    const near = (i, j) => Math.hypot(record[i][0] - target[j][0], record[i][1] - target[j][1]) <= tolerance;
    if (ordered) {
      const first = record.findIndex((_, i) => !near(i, i));
      return first < 0 ? record.length : first;
    }
    const rowOf = new Map();
    const place = (i, tried) =>
      target.some((_, j) => {
        if (!near(i, j) || tried.has(j)) return false;
        tried.add(j);
        return (!rowOf.has(j) || place(rowOf.get(j), tried)) && rowOf.set(j, i);
      });
    return record.filter((_, i) => place(i, new Set())).length;
  }

  function markNumbers(key, typed) {
    if (!typed.trim()) return "unanswered";
    const record = readNumbers(typed);
    const size = key.right.length;
    if (record.length !== size || !record.flat().every(Number.isFinite)) return "unreadable";
    if (key.kind === "order" && record.some(([real, imaginary]) => real < 0 || real % 1 || imaginary)) {
      return "unreadable";
    }
    const agrees = (given, target, tolerance = key.tolerance, ordered = key.ordered) =>
      countRight(given, target, tolerance, ordered) === size;
    if (agrees(record, key.right)) return "right";
    const mistake = key.mistakes.find(([, target]) => agrees(record, target));
    if (mistake) return mistake[0];
    if (key.kind === "order") return "order";
    if (agrees(record.map(([real, imaginary]) => [-real, -imaginary]), key.right)) return "sign";
    if (agrees(record, key.right, key.tolerance, false)) return "order";
    if (agrees(record, key.right, key.close * key.tolerance)) return "close";
    return `right ${countRight(record, key.right, key.tolerance, key.ordered)}`;
  }

  function mark(form, key) {
    const name = markNumbers(key, form.elements.answer.value);
    return ["right", "unanswered", "unreadable"].includes(name) ? { verdict: name } : { verdict: "wrong", message: name };
  }

  for (const kind of ["number", "vector", "order"]) tslabPractice.kinds[kind] = { mark };
})();
