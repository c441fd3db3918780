// Notes the section of a chapter that is being read.
(() => {
  const { contents, store, root, cards } = tslabPractice;
  const PAUSE = 400;
  const here = location.pathname.replace(/\.html$/, "");
  const chapter = contents.chapters.find(({ page }) => new URL(page, root).pathname === here);
  if (!chapter) return;
  let timer;

  function note() {
    const marks = [...document.querySelectorAll("article section[id], article .tslab-exercise[id]")];
    const mark = marks.findLast((each) => each.getBoundingClientRect().top < innerHeight / 3) ?? marks[0];
    const heading = mark.querySelector("h1, h2, h3, h4")?.cloneNode(true);
    heading?.querySelector(".headerlink")?.remove();
    const title = mark === marks[0] ? "" : mark.dataset.number ? `Exercise ${mark.dataset.number}` : heading.textContent;
    store.add({ places: [{ page: chapter.page, section: mark.id, title, time: cards.now() }] });
  }

  function soon() {
    clearTimeout(timer);
    timer = setTimeout(note, PAUSE);
  }

  addEventListener("scroll", soon, { passive: true });
  addEventListener("tslab-kept", soon, true);
  soon();
})();
