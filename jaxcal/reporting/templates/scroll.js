// Says in words where a table goes on, and keeps the keyboard's focus clear of its fixed headings and names.
const FOCUS_RING = 4; // pixels

function sayWhereItGoesOn(frame) {
  const hidden = {
    left: frame.scrollLeft,
    right: frame.scrollWidth - frame.clientWidth - frame.scrollLeft,
    above: frame.scrollTop,
    below: frame.scrollHeight - frame.clientHeight - frame.scrollTop,
  };
  const words = { left: "← left", right: "right →", above: "↑ up", below: "down ↓" };
  const ways = Object.keys(hidden).filter((way) => hidden[way] > 1);
  const cue = frame.previousElementSibling;
  cue.hidden = !ways.length;
  cue.textContent = ways.length ? `Scroll for more: ${ways.map((way) => words[way]).join(", ")}` : "";
}

function uncover(frame, focused) {
  const cell = focused.closest("td, th");
  if (!cell) return;
  const corner = frame.querySelector("th").getBoundingClientRect();
  const box = focused.getBoundingClientRect();
  if (cell.cellIndex > 0) {
    const rightEdge = frame.getBoundingClientRect().left + frame.clientWidth;
    const beyondTheEdge = Math.max(box.right + FOCUS_RING - rightEdge, 0);
    frame.scrollLeft += Math.min(beyondTheEdge, box.left - FOCUS_RING - corner.right);
  }
  if (!cell.closest("thead")) {
    const bottomEdge = frame.getBoundingClientRect().top + frame.clientHeight;
    const beyondTheEdge = Math.max(box.bottom + FOCUS_RING - bottomEdge, 0);
    frame.scrollTop += Math.min(beyondTheEdge, box.top - FOCUS_RING - corner.bottom);
  }
}

const frameSizes = new ResizeObserver((changes) => changes.forEach((change) => sayWhereItGoesOn(change.target)));
for (const frame of document.querySelectorAll(".scroll")) {
  frameSizes.observe(frame); // a sheet's tables have no size until it opens
  frame.addEventListener("scroll", () => sayWhereItGoesOn(frame), { passive: true });
  frame.addEventListener("focusin", ({ target }) => {
    if (target.matches(":focus-visible")) uncover(frame, target); // nothing may move from under a click
  });
}
for (const frame of document.querySelectorAll("main > .scroll")) sayWhereItGoesOn(frame);
