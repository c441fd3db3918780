// Marks numbers by the rules of numeric.py.
(() => {
  // For each value, whether it is near the target's in the same place, or near one that no other value has taken.
  function matches(record, target, tolerance, ordered) {
    const near = (i, j) => Math.hypot(record[i][0] - target[j][0], record[i][1] - target[j][1]) <= tolerance;
    const rowOf = new Map();
    const place = (i, tried) =>
      target.some((_, j) => {
        if (!near(i, j) || tried.has(j)) return false;
        tried.add(j);
        return (!rowOf.has(j) || place(rowOf.get(j), tried)) && Boolean(rowOf.set(j, i));
      });
    return record.map((_, i) => (ordered ? near(i, i) : place(i, new Set())));
  }

  function faultName(record, key, parts) {
    const agrees = (given, target, tolerance = key.tolerance, ordered = key.ordered) =>
      matches(given, target, tolerance, ordered).every(Boolean);
    const mistake = key.mistakes.find(([, target]) => agrees(record, target));
    if (mistake) return mistake[0];
    if (key.whole) return "order";
    if (agrees(record.map(([real, imaginary]) => [-real, -imaginary]), key.right)) return "sign";
    if (agrees(record, key.right, key.tolerance, false)) return "order";
    if (agrees(record, key.right, key.close * key.tolerance)) return "close";
    return `right ${key.ordered ? parts.indexOf(false) : parts.filter(Boolean).length}`;
  }

  function nearestInSize(readings, right) {
    const size = (value) => Math.log1p(Math.hypot(...value));
    const gap = (values) => values.reduce((sum, value, k) => sum + Math.abs(size(value) - size(right[k])), 0);
    return readings.reduce((best, values) => (gap(values) < gap(best) ? values : best));
  }

  function written([real, imaginary]) {
    const short = (part) => Number(part.toPrecision(10));
    return short(real) + (imaginary ? `${imaginary > 0 ? "+" : ""}${short(imaginary)}i` : "");
  }

  function mark(form, key) {
    const texts = new FormData(form).getAll("answer");
    if (!texts.join("").trim()) return { verdict: "unanswered" };
    const readings = tslabPractice.readNumbers(texts, key);
    if (readings instanceof Error) return { verdict: "unreadable", reason: readings.message };
    const record = nearestInSize(readings, key.right);
    if (key.whole && record.some(([real, imaginary]) => real < 0 || real % 1 || imaginary)) {
      return { verdict: "unreadable", reason: "An order is made of whole numbers, 0 or more." };
    }
    const [values, parts] = [record.map(written), matches(record, key.right, key.tolerance, key.ordered)];
    form.querySelectorAll(".tslab-verdict").forEach((beside, k) => {
      beside.textContent = parts[k] ? `✓ ${values[k]} is right` : `✗ not ${values[k]}`;
    });
    const read = values.map((value, k) => (key.labels ? `${key.labels[k]} = ${value}` : value)).join(", ");
    if (parts.every(Boolean)) return { verdict: "right", read };
    const score = parts.filter(Boolean).length / parts.length;
    return { verdict: "wrong", message: faultName(record, key, parts), read, score };
  }

  for (const kind of ["number", "vector", "order"]) tslabPractice.kinds[kind] = { mark };
})();
