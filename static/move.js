// Shift a block by dragging it, or with the arrow keys and Enter. The server judges the move.
const NAME_COLUMNS = 2; // the property and the sector, before the windows

const form = document.getElementById("move");
const windowCount = Number(form.dataset.windows);
const windowHeadings = [...document.querySelectorAll(".hours th")].slice(NAME_COLUMNS);
const startHours = windowHeadings.map((heading) => heading.firstChild.data.trim());
const offsets = new WeakMap(); // by how many windows each block is shifted

function windowWidth() {
  return windowHeadings.at(-1).getBoundingClientRect().width;
}

function offsetOf(block) {
  return offsets.get(block) ?? 0;
}

function storedWindows(block) {
  return { start: Number(block.dataset.start), length: block.parentElement.colSpan };
}

// A block of one window has room only for the hours.
function blockLabel(start, length) {
  const minutes = length > 1 ? ":00" : "";
  const on = startHours[start % windowCount];
  const off = startHours[(start + length) % windowCount];
  return `${on}${minutes}–${off}${minutes}`;
}

function shift(block, wantedOffset) {
  const { start, length } = storedWindows(block);
  const offset = Math.max(-start, Math.min(windowCount - start - length, wantedOffset));
  offsets.set(block, offset);
  block.style.transform = `translateX(${offset * windowWidth()}px)`;
  block.classList.toggle("shifted", offset !== 0);
  const label = blockLabel(start + offset, length);
  if (block.textContent.trim() !== label) {
    block.firstChild.data = label;
  }
}

function addField(name, value) {
  const input = document.createElement("input");
  input.type = "hidden";
  input.name = name;
  input.value = value;
  form.append(input);
}

// The form takes all windows of the sector, those of its other blocks too.
function submitMove(movedBlock) {
  for (const block of movedBlock.closest("tr").querySelectorAll("a.block")) {
    const { start, length } = storedWindows(block);
    const offset = block === movedBlock ? offsetOf(block) : 0;
    for (let hour = 0; hour < length; hour++) {
      addField("window", start + offset + hour);
    }
  }
  addField("pinned", "on");
  form.action = movedBlock.href;
  form.submit();
}

function listenToPointer(block) {
  let dragStartX = null;
  const endDrag = () => {
    dragStartX = null;
  };
  block.addEventListener("pointerdown", (event) => {
    if (event.pointerType === "touch") {
      endDrag(); // a finger scrolls, and a tap opens the form
      return;
    }
    dragStartX = event.clientX;
    block.setPointerCapture(event.pointerId);
  });
  block.addEventListener("pointermove", (event) => {
    if (dragStartX !== null) {
      shift(block, Math.round((event.clientX - dragStartX) / windowWidth()));
    }
  });
  block.addEventListener("pointerup", endDrag);
  block.addEventListener("pointercancel", endDrag);
}

function listenToKeys(block) {
  block.addEventListener("keydown", (event) => {
    const offsetByKey = { ArrowLeft: offsetOf(block) - 1, ArrowRight: offsetOf(block) + 1, Escape: 0 };
    if (event.key in offsetByKey) {
      event.preventDefault();
      shift(block, offsetByKey[event.key]);
    }
  });
  block.addEventListener("blur", () => shift(block, 0));
}

// Both Enter and the end of a drag are a click. On a block that was not shifted, it opens the form.
function listenToClick(block) {
  block.addEventListener("click", (event) => {
    if (offsetOf(block) !== 0) {
      event.preventDefault();
      submitMove(block);
    }
  });
}

// After a move the page opens at its top, where the answer is, with the keyboard still on the sector.
function focusMovedSector() {
  const sectorId = Number(location.hash.slice("#s".length));
  document.querySelector(`tr[data-sector="${sectorId}"] a.block`)?.focus({ preventScroll: true });
}

for (const block of document.querySelectorAll("a.block")) {
  listenToPointer(block);
  listenToKeys(block);
  listenToClick(block);
}
focusMovedSector();
