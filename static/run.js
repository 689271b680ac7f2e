// Follow the active run, and load the page again when its state changes.
const notice = document.getElementById("run");

async function follow() {
  try {
    const response = await fetch(notice.dataset.url);
    const run = await response.json();
    if (run.state !== notice.dataset.state) return location.reload();
    if (run.state === "running") notice.querySelector("progress").value = run.elapsed;
  } catch {
    // The server may be restarting. The run outlives that, so keep asking.
  }
  setTimeout(follow, 700);
}

follow();
