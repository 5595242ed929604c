// Shows the chosen step's rule and instantiation, and moves through trees by keyboard.
"use strict";
(() => {
  const inspector = /** @type {HTMLElement} */ (document.getElementById("inspector"));
  /** The markup of each variable and value. @type {string[]} */
  const cells = document.getElementById("cells")?.textContent?.split("\n") ?? [];
  /** @type {HTMLElement | null} */
  let chosen = null;

  /** What a link on this page leads to. @type {(link: string | null | undefined) => HTMLElement | null} */
  const target = (link) => (link ? document.getElementById(link.slice(1)) : null);

  /** @type {(element: Element) => Element} */
  function copy(element) {
    const copied = /** @type {Element} */ (element.cloneNode(true));
    copied.removeAttribute("id");
    return copied;
  }

  /** @type {(line: HTMLElement) => HTMLTableElement} */
  function instantiation(line) {
    const rows = document.createElement("table");
    const numbers = line.dataset.cells?.split(" ").map(Number) ?? [];
    for (let at = 0; at < numbers.length; at += 2) {
      const row = rows.insertRow();
      row.appendChild(document.createElement("th")).innerHTML = cells[numbers[at]];
      row.insertCell().innerHTML = cells[numbers[at + 1]];
    }
    return rows;
  }

  /** Chooses a step by its conclusion's line, or none. @type {(line: HTMLElement | null) => void} */
  function choose(line) {
    chosen?.classList.remove("chosen");
    chosen = line;
    inspector.hidden = !line;
    if (!line) return;
    line.classList.add("chosen");
    // A wrong step's name links to its fault, and a right one's to its rule.
    const linked = target(line.querySelector(".name")?.getAttribute("href"));
    const rule = (target(line.dataset.rule) ?? linked)?.querySelector(".fraction");
    const fault = linked?.matches(".fault") ? [copy(linked)] : [];
    const parts = [...(rule ? [copy(rule)] : []), instantiation(line), ...fault];
    inspector.lastElementChild?.replaceChildren(...parts);
  }

  /** Goes to a step, or to the citation of a part. @type {(to: Element | null | undefined) => void} */
  function visit(to) {
    const name = to?.querySelector(":scope > .line > .name, :scope > .part-name");
    if (!(name instanceof HTMLElement)) return;
    name.focus({ preventScroll: true });
    choose(name.closest(".line"));
    name.parentElement?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @type {(step: Element | null | undefined) => Element[]} */
  const premises = (step) => [...(step?.querySelectorAll(":scope > details > .row > *") ?? [])];

  /** The first citation of the part that a step is in, unfolded. @type {(step: Element) => Element | null | undefined} */
  function citation(step) {
    const link = document.querySelector(`.cited > [href="#${step.closest(".part")?.id}"]`);
    for (let fold = link; (fold = fold?.parentElement?.closest("details") ?? null); ) {
      fold.setAttribute("open", "");
    }
    return link?.parentElement;
  }

  /** Whether the key means something. @type {(step: Element, key: string) => boolean} */
  function move(step, key) {
    const details = step.querySelector(":scope > details");
    const below = step.parentElement?.closest(".step");
    const siblings = premises(below);
    if (key === " ") {
      details?.toggleAttribute("open");
    } else if (key === "ArrowUp" && step.matches(".cited")) {
      visit(target(step.firstElementChild?.getAttribute("href"))?.querySelector(".step"));
    } else if (key === "ArrowUp") {
      details?.setAttribute("open", "");
      visit(premises(step)[0]);
    } else if (key === "ArrowDown") {
      visit(below ?? citation(step));
    } else if (key === "ArrowLeft" || key === "ArrowRight") {
      visit(siblings[siblings.indexOf(step) + (key === "ArrowLeft" ? -1 : 1)]);
    } else {
      return false;
    }
    return true;
  }

  document.addEventListener("keydown", (event) => {
    const focused = /** @type {Element} */ (event.target);
    const step = focused.matches(".tree .name, .tree .part-name") && focused.closest(".step, .cited");
    if (event.key === "Escape") choose(null);
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (step && move(step, event.key)) event.preventDefault();
  });

  document.addEventListener("click", (event) => {
    const clicked = /** @type {Element} */ (event.target);
    const line = clicked.closest(".line");
    if (clicked.closest("#inspector button")) choose(null);
    // A link to an abbreviation stays a link, and a drag selects text.
    if (!line || clicked.closest(".math a") || (event.detail > 0 && getSelection()?.toString())) return;
    event.preventDefault();
    visit(line.parentElement);
  });

  document.addEventListener("mouseover", (event) => {
    const link = /** @type {Element} */ (event.target).closest(".math a");
    link?.setAttribute("title", target(link.getAttribute("href"))?.textContent ?? "");
  });

  document.body.classList.add("scripted");
  document.getElementById("help")?.removeAttribute("hidden");
})();
