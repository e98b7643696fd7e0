// The search box. Text from the schema enters the page only as textContent.
"use strict";
(() => {
  const MAX_RESULTS = 60;
  const box = document.getElementById("search-box");
  const results = document.getElementById("search-results");
  const root = box.dataset.root;
  let entries = null;
  let loading = null;
  let selected = 0;

  // The index is large, so it is loaded when it is first needed.
  function load() {
    loading ??= new Promise((resolve) => {
      const script = document.createElement("script");
      script.src = root + "search-index.js";
      script.onload = script.onerror = () => {
        entries = window.searchIndex?.flatMap(flatten);
        resolve();
      };
      document.head.append(script);
    });
    return loading;
  }

  function flatten([name, kind, path, summary, members]) {
    const address = root + path + ".html";
    const entry = (title, own, more) =>
      ({ title, full: fold(title), own: fold(own), text: "", summary: "", ...more });
    return [
      entry(name, name, { kind, address, summary, text: summary.toLowerCase(), penalty: 0 }),
      ...members.map(([member, kind]) =>
        entry(`${name}.${member}`, member, { kind, address: `${address}#${member}`, penalty: 2.5 })),
    ];
  }

  // So that ref_latitude, as Rust spells it, finds RefLatitude.
  const fold = (text) => text.toLowerCase().replaceAll("_", "");

  // Lower is better.
  function rank(entry, words) {
    const joined = words.join("");
    if (entry.own === joined || entry.full === joined) return 0;
    if (entry.own.startsWith(joined) || entry.own.endsWith(joined)) return 1;
    if (entry.own.includes(joined)) return 2;
    const isInName = words.every((word) => entry.full.includes(word));
    const isAboutIt = joined.includes(".") || words.some((word) => entry.own.includes(word));
    if (isInName && isAboutIt) return 3;
    return entry.text && words.every((word) => entry.text.includes(word) || entry.full.includes(word))
      ? 6
      : Infinity;
  }

  function element(tag, text, properties) {
    return Object.assign(document.createElement(tag), { textContent: text }, properties);
  }

  function row({ title, kind, address, summary }, number) {
    const link = element("a", title, { href: address, id: `search-result-${number}` });
    link.setAttribute("role", "option");
    link.append(element("span", kind, { className: "kind" }), element("small", summary));
    return link;
  }

  function show(isShown) {
    results.hidden = !isShown;
    box.setAttribute("aria-expanded", isShown);
  }

  function select(number) {
    const links = results.querySelectorAll("a");
    if (links.length === 0) return;
    selected = (number + links.length) % links.length;
    links.forEach((link, at) => link.setAttribute("aria-selected", at === selected));
    box.setAttribute("aria-activedescendant", links[selected].id);
    links[selected].scrollIntoView({ block: "nearest" });
  }

  async function search() {
    await load();
    const words = fold(box.value).split(/\s+/).filter(Boolean);
    show(words.length > 0);
    if (words.length === 0) return results.replaceChildren();
    const found = (entries ?? [])
      .map((entry) => [rank(entry, words) + entry.penalty, entry])
      .filter(([score]) => score < Infinity)
      .sort(([a, first], [b, second]) => a - b || first.title.length - second.title.length);
    results.replaceChildren(...found.slice(0, MAX_RESULTS).map(([, entry], at) => row(entry, at)));
    const more = found.length - MAX_RESULTS;
    const note = !entries ? "search-index.js could not be loaded."
      : found.length === 0 ? "Nothing found."
      : more > 0 && `And ${more} more.`;
    if (note) results.append(element("p", note, { className: "kind" }));
    select(0);
  }

  box.addEventListener("input", search);
  box.addEventListener("focus", search);
  box.addEventListener("keydown", async (event) => {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      select(selected + (event.key === "ArrowDown" ? 1 : -1));
    } else if (event.key === "Enter") {
      await load();
      results.querySelectorAll("a")[selected]?.click();
    } else if (event.key === "Escape") {
      box.blur();
      show(false);
    }
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== box && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      box.focus();
      box.select();
    }
  });
  document.addEventListener("click", (event) => {
    if (event.target !== box) show(false);
  });

  box.value = new URLSearchParams(location.search).get("q") ?? "";
  if (box.value) {
    box.focus();
    search();
  }
})();
