// The program boxes work without this file, by their button.

// Figures must never stand beside boxes that they did not follow, so a redraw that fails loads the page instead.
for (const failure of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(failure, ({ target }) => {
    if (target.matches("[data-programs]")) target.submit();
  });
}

// What was unfolded stays so when the boxes redraw the page.
let openSummaries = [];
document.addEventListener("htmx:beforeSwap", () => {
  openSummaries = [...document.querySelectorAll("details[open] > summary")].map((summary) => summary.textContent);
});
document.addEventListener("htmx:afterSwap", () => {
  for (const summary of document.querySelectorAll("summary")) {
    summary.parentElement.open ||= openSummaries.includes(summary.textContent);
  }
});
