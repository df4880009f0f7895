// Long lists: a page at a time, and one stop for Tab in each, with the arrow keys inside it.
const PAGE = 200;
const LIST_STOPS = ".row, .gap";

// Shows a list a page at a time. An item whose version has not changed keeps its element, so the
// selected text and an open row outlive the live view's updates.
class PagedList {
  constructor(id, draw, { versionOf = () => 0, size = PAGE } = {}) {
    Object.assign(this, { node: byId(id), draw, versionOf, size, shown: size, drawn: new Map() });
    this.more = button("more", () => {
      const next = this.shown;
      this.shown += size;
      this.fill(this.total, this.first);
      this.node.children[next]?.querySelector("button, a")?.focus();
    });
  }

  reset() {
    this.shown = this.size;
  }

  // The function gives that many of the first items.
  fill(total, first) {
    Object.assign(this, { total, first });
    const before = this.drawn;
    const [focused] =
      [...before].find(([, { node }]) => node.contains(document.activeElement)) ?? [];
    this.drawn = new Map(
      first(this.shown).map((item) => {
        const version = this.versionOf(item);
        const kept = before.get(item);
        return [
          item,
          kept?.version === version ? kept : { version, node: this.draw(item, kept?.node) },
        ];
      }),
    );
    const nodes = [...this.drawn.values()].map((entry) => entry.node);
    this.more.textContent = `Show more (${total - this.shown} left)`;
    if (total > this.shown) nodes.push(this.more);
    if (!total) nodes.push(element("p", "quiet", emptyListText()));
    this.arrange(nodes);
    keepTabStop(this.node, LIST_STOPS);
    const item = this.drawn.get(focused)?.node;
    if (item && !item.contains(document.activeElement))
      item.querySelector("button, a")?.focus({ preventScroll: true });
  }

  arrange(nodes) {
    const wanted = new Set(nodes);
    [...this.node.children].filter((node) => !wanted.has(node)).forEach((node) => node.remove());
    let place = this.node.firstChild;
    for (const node of nodes) {
      if (node === place) place = place.nextSibling;
      else this.node.insertBefore(node, place);
    }
  }

  show(items) {
    this.fill(items.length, (count) => items.slice(0, count));
  }
}

function emptyListText() {
  if (isLoading) return "Nothing so far.";
  return LIVE && !latest ? "Waiting for events." : "Nothing matches.";
}

function keepTabStop(list, selector) {
  const stops = [...list.querySelectorAll(selector)];
  const stop = stops.find((each) => each.getAttribute("tabindex") === "0") ?? stops[0];
  stops.forEach((each) => (each.tabIndex = each === stop ? 0 : -1));
}

function moveTabStop({ target }) {
  if (!target.matches(`${LIST_STOPS}, #bars button`)) return;
  target
    .closest(".list, #bars")
    .querySelectorAll("[tabindex='0']")
    .forEach((each) => (each.tabIndex = -1));
  target.tabIndex = 0;
}

function onListKey(event) {
  const buttons = [...event.target.closest(".list").querySelectorAll("button:not(.fold)")];
  const item = event.target.closest(".list > *");
  const index = buttons.indexOf(event.target.matches(".fold") ? item.firstChild : event.target);
  const next = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: buttons.length - 1 }[
    event.key
  ];
  const wasExpanded = { ArrowLeft: "true", ArrowRight: "false" }[event.key];
  if (index < 0 || (next === undefined && !wasExpanded)) return;
  if (wasExpanded) item.querySelector(`.fold[aria-expanded="${wasExpanded}"]`)?.click();
  else buttons[next]?.focus();
  event.preventDefault();
}
