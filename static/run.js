// Follow the active run, and load the page again when its state changes.
const panel = document.getElementById("run");
const format = (value, digits) => value?.toLocaleString(document.documentElement.lang, { maximumFractionDigits: digits });

function draw(run) {
  const points = [...run.history, [run.elapsed, run.objective, run.lower_bound]];
  // The first plan and the first bound are far off, and would flatten all that follows.
  const values = points.slice(points.length >> 2).flatMap((point) => point.slice(1)).filter((value) => value !== null);
  if (!values.length) return;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const y = (value) => Math.max(2, Math.min(107, 100 - (90 * (value - least)) / (most - least || 1)));
  ["line", "limit"].forEach((name, place) => {
    const known = points.filter((point) => point[place + 1] !== null);
    const steps = known.map((point, at) => `${at ? "H" : "M"}${(1000 * point[0]) / run.seconds}${at ? "V" : " "}${y(point[place + 1])}`);
    panel.querySelector(`path.${name}`).setAttribute("d", steps.join(""));
  });
  const gap = run.lower_bound && run.objective ? `${format(100 * (1 - run.lower_bound / run.objective), 3)} %` : null;
  const texts = [format(run.objective, 0), format(run.lower_bound, 0), gap];
  panel.querySelectorAll("b").forEach((node, place) => (node.textContent = texts[place] ?? "–"));
  panel.querySelector("figure").hidden = false;
}

async function follow() {
  try {
    const run = await (await fetch(panel.dataset.url)).json();
    if (run.state && run.state !== panel.dataset.state) return location.reload();
    if (run.state === "running") {
      panel.querySelector("progress").value = run.elapsed;
      draw(run);
    }
  } catch {
    // The server may be restarting. The run outlives that, so keep asking.
  }
  setTimeout(follow, 600);
}

follow();
