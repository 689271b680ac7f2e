// Shift a block by dragging it, or with the arrow keys and Enter. The server judges the move.
const form = document.getElementById("move");
const hourWidth = () => document.querySelector(".hours th:last-child").getBoundingClientRect().width;
const span = (block) => [Number(block.dataset.start), Number(block.parentElement.colSpan)];
const offsets = new WeakMap();
const clocks = [...document.querySelectorAll(".hours th")].slice(2).map((hour) => hour.firstChild.data.trim());
const clock = (edge, length) => clocks[edge % clocks.length] + (length > 1 ? ":00" : "");

function shift(block, hours) {
  const [start, length] = span(block);
  const offset = Math.max(-start, Math.min(form.dataset.windows - start - length, hours));
  offsets.set(block, offset);
  block.style.transform = `translateX(${offset * hourWidth()}px)`;
  const label = `${clock(start + offset, length)}–${clock(start + offset + length, length)}`;
  if (block.textContent !== label) block.firstChild.data = label;
  block.classList.toggle("shifted", offset !== 0);
}

function send(block) {
  const field = (name, value) => form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  for (const each of block.closest("tr").querySelectorAll("a.block")) {
    const [start, length] = span(each);
    for (let hour = 0; hour < length; hour++) field("window", start + hour + (each === block ? offsets.get(block) : 0));
  }
  field("pinned", "on");
  form.action = block.href;
  form.submit();
}

for (const block of document.querySelectorAll("a.block")) {
  let from = null;
  block.addEventListener("pointerdown", (event) => {
    from = event.pointerType === "touch" ? null : event.clientX; // a finger scrolls, and a tap opens the form
    if (from !== null) block.setPointerCapture(event.pointerId);
  });
  block.addEventListener("pointermove", (event) => from === null || shift(block, Math.round((event.clientX - from) / hourWidth())));
  block.addEventListener("pointerup", () => (from = null));
  block.addEventListener("pointercancel", () => (from = null));
  block.addEventListener("blur", () => shift(block, 0));
  block.addEventListener("click", (event) => {
    if (!offsets.get(block)) return;
    event.preventDefault();
    send(block);
  });
  block.addEventListener("keydown", (event) => {
    const now = offsets.get(block) ?? 0;
    const wanted = { ArrowLeft: now - 1, ArrowRight: now + 1, Escape: 0 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    shift(block, wanted);
  });
}

// After a move the page opens at its top, where the answer is, with the keyboard still on the sector.
document.querySelector(`tr[data-sector="${Number(location.hash.slice(2))}"] a.block`)?.focus({ preventScroll: true });
