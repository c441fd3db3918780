// The search page. SEARCH_INDEX is written by tslab/publish/reading/search.py.
(() => {
  const MOST_SHOWN = 40, QUOTED = 240;
  const COMMON = new Set("a an and are do does for how i in is of on or the to what why with".split(" "));

  // Each character stays in its place, so that a match in the folded text can be marked in the original.
  const fold = text => text.replace(/[^\x00-\x7f]/g, letter => letter.normalize("NFD")[0]).toLowerCase();
  const stem = word => word.replace(/iz/, "is").replace(/(?<=.{4})(ilities|ility|ities|ity|ing|ies|ed|le|es|[esy])$/, "");
  const wordsOf = text => fold(text).replace(/['’]s\b/g, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  const stemsOf = text => wordsOf(text).filter(word => !COMMON.has(word)).map(stem);
  // A stem begins a word. A short one, such as AR, is the whole word.
  const pattern = each => `(?<![\\p{L}\\p{N}])${each.replace("is", "i[sz]")}${each.length > 3 ? "\\p{L}*" : "s?(?!\\p{L})"}`;

  const entries = SEARCH_INDEX.map(entry => ({...entry, heading: fold(entry.term ?? entry.title), body: fold(entry.text)}));

  // In order: the term itself, the public name itself, a longer term, a heading, and then the text.
  function score(entry, query, stems, patterns) {
    const count = (text, each) => text.match(each)?.length ?? 0;
    if (entry.api) {
      const name = query.replace(/^ts\./, "").replace(/\(.*/, "").toLowerCase();
      if (`.${entry.heading}`.endsWith(`.${name}`)) return (/[._(]/.test(query) ? 3000 : 600) - entry.title.length;
    }
    if (entry.names?.includes(query)) return 2001;
    if (entry.names?.some(name => stemsOf(name).join() === stems.join())) return 2000 - Math.abs(entry.names[0].length - query.length);
    const headed = patterns.filter(each => count(entry.heading, each)).length, counts = patterns.map(each => count(entry.body, each));
    if (patterns.some((each, k) => !counts[k] && !count(entry.heading, each))) return 0;
    const whole = headed === patterns.length;
    if (entry.term) return whole ? 800 - entry.term.length : 1;
    const together = patterns.length > 1 && new RegExp(stems.map(pattern).join("\\P{L}{1,3}"), "u").test(entry.body);
    const mentions = counts.reduce((sum, each) => sum + Math.log1p(each), 0) / counts.length;
    return (entry.api ? 0.2 : 1) * (100 * whole + 10 * headed + 30 * together + 10 * mentions);
  }

  function add(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function quote(parent, {text, body, term}, stems) {
    const any = new RegExp(stems.map(pattern).join("|"), "gu"), first = term ? 0 : body.search(any);
    const start = first > QUOTED / 3 ? text.indexOf(" ", first - QUOTED / 3) + 1 : 0;
    const space = term ? -1 : text.indexOf(" ", start + QUOTED), end = space < 0 ? text.length : space;
    let done = start;
    if (start) parent.append("… ");
    for (const {0: word, index} of body.matchAll(any)) {
      if (index < start || index >= end) continue;
      parent.append(text.slice(done, index));
      add(parent, "mark", {textContent: text.slice(index, done = index + word.length)});
    }
    parent.append(text.slice(done, end), end < text.length ? " …" : "");
  }

  function search(query) {
    const stems = stemsOf(query), patterns = stems.map(each => new RegExp(pattern(each), "gu"));
    const scored = stems.length ? entries.map(entry => [score(entry, query, stems, patterns), entry]) : [];
    const found = new Map();
    for (const [points, entry] of scored.sort(([a], [b]) => b - a)) {
      if (points > 0 && !found.has(entry.url)) found.set(entry.url, entry);
    }
    const list = document.getElementById("search-results");
    list.replaceChildren();
    for (const entry of [...found.values()].slice(0, MOST_SHOWN)) {
      const item = add(list, "li");
      add(item, "a", {href: entry.url, textContent: entry.title});
      add(item, "span", {textContent: entry.page.replace(/^(?=\d)/, "Chapter ")});
      const words = add(item, "p");
      if (entry.term) add(words, "b", {textContent: `${entry.term}. `});
      quote(words, entry, stems);
    }
    const tally = found.size > MOST_SHOWN ? `The best ${MOST_SHOWN} of ${found.size} results` : `${found.size} result${found.size > 1 ? "s" : ""}`;
    document.getElementById("search-status").textContent = !query ? "Type a term, a name or a few words."
      : found.size ? `${tally} for “${query}”.` : `Nothing was found for “${query}”. Check the spelling, or try fewer words.`;
  }

  const box = document.querySelector(".bd-search-container input[name=q]");
  box.value = new URLSearchParams(location.search).get("q") ?? "";
  box.oninput = () => {
    search(box.value.trim());
    history.replaceState(null, "", `?${new URLSearchParams({q: box.value})}`);
  };
  box.focus();
  search(box.value.trim());
})();
