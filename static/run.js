// Follow the active run, and load the page again when its state changes.
const POLL_MILLISECONDS = 600;

// In the units of the chart's viewBox, where y grows downwards:
const CHART_WIDTH = 1000;
const Y_OF_LEAST = 100;
const Y_OF_MOST = 10;
const TOP_EDGE = 2;
const BOTTOM_EDGE = 107;

const panel = document.getElementById("run");

function pointsOf(run) {
  const history = run.history.map(([seconds, objective, lowerBound]) => ({ seconds, objective, lowerBound }));
  return [...history, { seconds: run.elapsed, objective: run.objective, lowerBound: run.lower_bound }];
}

// The first plan and the first bound are far off, and would flatten all that follows.
function valuesForScale(points) {
  const afterFirstQuarter = points.slice(Math.floor(points.length / 4));
  return afterFirstQuarter.flatMap((point) => [point.objective, point.lowerBound]).filter((value) => value !== null);
}

function verticalScale(values) {
  const least = Math.min(...values);
  const range = Math.max(...values) - least || 1;
  return (value) => {
    const y = Y_OF_LEAST + ((Y_OF_MOST - Y_OF_LEAST) * (value - least)) / range;
    return Math.max(TOP_EDGE, Math.min(BOTTOM_EDGE, y));
  };
}

function stepPath(points, field, totalSeconds, yOf) {
  const knownPoints = points.filter((point) => point[field] !== null);
  const steps = knownPoints.map((point, index) => {
    const x = (CHART_WIDTH * point.seconds) / totalSeconds;
    const y = yOf(point[field]);
    return index === 0 ? `M${x} ${y}` : `H${x}V${y}`;
  });
  return steps.join("");
}

function formatNumber(value, decimals) {
  return value?.toLocaleString(document.documentElement.lang, { maximumFractionDigits: decimals }) ?? "–";
}

function formatGap(run) {
  if (!run.lower_bound || !run.objective) {
    return "–";
  }
  return `${formatNumber(100 * (1 - run.lower_bound / run.objective), 3)} %`;
}

function drawChart(run) {
  const points = pointsOf(run);
  const values = valuesForScale(points);
  if (values.length === 0) {
    return;
  }
  const yOf = verticalScale(values);
  panel.querySelector("path.line").setAttribute("d", stepPath(points, "objective", run.seconds, yOf));
  panel.querySelector("path.limit").setAttribute("d", stepPath(points, "lowerBound", run.seconds, yOf));
  document.getElementById("run-objective").textContent = formatNumber(run.objective, 0);
  document.getElementById("run-lower-bound").textContent = formatNumber(run.lower_bound, 0);
  document.getElementById("run-gap").textContent = formatGap(run);
  panel.querySelector("figure").hidden = false;
}

async function followRun() {
  try {
    const response = await fetch(panel.dataset.url);
    const run = await response.json();
    if (run.state && run.state !== panel.dataset.state) {
      location.reload();
      return;
    }
    if (run.state === "running") {
      panel.querySelector("progress").value = run.elapsed;
      drawChart(run);
    }
  } catch {
    // The server may be restarting. The run outlives that, so keep asking.
  }
  setTimeout(followRun, POLL_MILLISECONDS);
}

followRun();
