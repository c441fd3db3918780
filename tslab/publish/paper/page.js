// Readies an open page of the built book for its place in the PDF. Gives its headings, and those of its solutions.
async ({inside, names, paper}) => {
  await tslabPaper.beginForGood();
  const article = document.querySelector("article.bd-article"), all = selector => [...article.querySelectorAll(selector)];
  // The page numbers are added when the prints have been joined.
  const pageRule = `@page { size: ${paper}; @bottom-center { content: none } }`;
  document.head.append(Object.assign(document.createElement("style"), {textContent: pageRule}));

  for (const link of all("a[href]")) {
    const {origin, pathname, hash} = new URL(link.href), name = decodeURI(pathname).replace(/^\/|\.html$/g, "");
    if (/^(https?|mailto):/.test(link.href) && origin !== location.origin) continue;
    const isUnresolved = pathname === location.pathname && hash && !document.getElementById(decodeURIComponent(hash.slice(1)));
    if (origin === location.origin && names.includes(name) && !isUnresolved) link.href = inside + name + hash;
    else link.removeAttribute("href");
  }
  // A browser records where an element is only if something links to it.
  for (const {id} of all("[id]:not(svg *, mjx-container *)")) {
    document.body.append(Object.assign(document.createElement("a"), {href: `#${id}`, hidden: true}));
  }

  function words(heading) {
    const copy = heading.cloneNode(true);
    copy.querySelectorAll(".headerlink, mjx-math").forEach(part => part.remove());
    return copy.textContent.replace(/\s+/g, " ").trim();
  }
  const solutions = article.querySelector(".tslab-solutions");
  const headings = all("section[id] > h2").filter(heading => heading.checkVisibility() && !solutions?.contains(heading));
  const title = words(article.querySelector("h1"));
  if (solutions) solutions.querySelector("h2").textContent = `Solutions: ${title}`;
  return {title, sections: headings.map(heading => [words(heading), heading.parentElement.id]), solutions: solutions?.id};
}
