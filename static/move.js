// Shift a bar by dragging it, or with the arrow keys and Enter. The server judges the move.
const HOUR = 60; // minutes

const form = document.getElementById("move");
const windowMinutes = Number(form.dataset.windowMinutes);
const edgeTimes = form.dataset.edgeTimes.split(" "); // the clock at each window's start, and at the day's end
const dayMinutes = (edgeTimes.length - 1) * windowMinutes;
const rowMinutes = Math.ceil(dayMinutes / HOUR) * HOUR;
const offsets = new WeakMap(); // by how many windows each block is shifted

function windowWidth(block) {
  return (block.closest("td").getBoundingClientRect().width * windowMinutes) / rowMinutes;
}

function offsetOf(block) {
  return offsets.get(block) ?? 0;
}

// In minutes from the start of the day.
function storedTimes(block) {
  return { on: Number(block.dataset.on), off: Number(block.dataset.off) };
}

function clockAt(minute) {
  const [hours, minutes] = edgeTimes[Math.floor(minute / windowMinutes)].split(":");
  const minutesPast = Number(minutes) + (minute % windowMinutes);
  return `${hours}:${String(minutesPast).padStart(2, "0")}`;
}

// In a day of whole hours, a block of one has room only for the hours.
function blockLabel(on, off) {
  const times = [clockAt(on), clockAt(off)];
  const isOneHour = windowMinutes === HOUR && off - on === HOUR;
  return times.map((time) => (isOneHour ? time.slice(0, 2) : time)).join("–");
}

function shift(block, wantedOffset) {
  const { on, off } = storedTimes(block);
  const earliest = -Math.floor(on / windowMinutes);
  const latest = Math.floor((dayMinutes - off) / windowMinutes);
  const offset = Math.max(earliest, Math.min(latest, wantedOffset));
  if (offset === offsetOf(block)) {
    return;
  }
  offsets.set(block, offset);
  const minutes = offset * windowMinutes;
  block.closest("svg").setAttribute("x", `${(100 * (on + minutes)) / rowMinutes}%`);
  block.classList.toggle("shifted", offset !== 0);
  block.querySelector("span").firstChild.data = blockLabel(on + minutes, off + minutes);
}

function submitMove(block) {
  const { on } = storedTimes(block);
  form.elements.run.value = on;
  form.elements.start.value = on + offsetOf(block) * windowMinutes;
  form.action = block.href;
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
      shift(block, Math.round((event.clientX - dragStartX) / windowWidth(block)));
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

// After a move the page opens at its top, where the answer is, with the keyboard still on the row.
// The address ends in #p12 for the pump whose first sector is 12, or in #s12 for that sector.
function focusMovedRow() {
  const [, kind, sectorId] = location.hash.match(/^#([ps])(\d+)$/) ?? [];
  const row = kind && document.querySelector(`tr[data-${kind === "p" ? "pump" : "sector"}="${sectorId}"]`);
  if (row?.classList.contains("in-pump")) {
    row.parentElement.querySelector("details").open = true;
  }
  row?.querySelector("a.block")?.focus({ preventScroll: true });
}

for (const block of document.querySelectorAll("a.block[data-on]")) {
  listenToPointer(block);
  listenToKeys(block);
  listenToClick(block);
}
focusMovedRow();
