// Conveniences only: every page works without this file.

// A progress check that gets no answer ends the wait, and the page says so.
for (const failure of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(failure, (event) => {
    if (event.target.matches("[data-progress]")) {
      event.target.querySelector("[data-moving]").hidden = true;
      event.target.querySelector("[data-stalled]").hidden = false;
    }
  });
}

// The browser's own print command does the same, so the button shows only where it can work.
function showPrintButtons() {
  for (const button of document.querySelectorAll("[data-print]")) {
    button.hidden = false;
    button.onclick = () => window.print();
  }
}
showPrintButtons();
document.addEventListener("htmx:afterSettle", showPrintButtons);

// A box holds one line, so several lines pasted into a month go to the column box, which can place them.
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (event.target.matches("[data-kwh]") && /[\n\t]/.test(text.trim())) {
    event.preventDefault();
    const form = event.target.form;
    form.elements.pasted.value = text;
    form.elements.pasted.closest("details").open = true;
    form.elements.pasted.focus();
  }
});

// A phone's keypad is quicker for kWh, but has no minus for a net figure.
function chooseKeypad() {
  const isNet = document.querySelector('[name="solar"][value="net"]:checked');
  for (const box of document.querySelectorAll("[data-kwh]")) box.inputMode = isNet ? "text" : "decimal";
}
window.addEventListener("pageshow", chooseKeypad);
document.addEventListener("change", chooseKeypad);

// A redraw of the bill box or the questions keeps what was unfolded, and what was typed while it was on its way.
let beforeRedraw = null;
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!detail.target.matches("#bill-box, .questions:has(#more-questions)")) return;
  beforeRedraw = {
    unfolded: [...detail.target.querySelectorAll("details[id][open]")].map((fold) => fold.id),
    typed: [...detail.target.querySelectorAll('input[type="text"]')].map((box) => [box.id, box.value]),
    wasSubmitted: detail.requestConfig.triggeringEvent?.type === "submit",
  };
});
document.addEventListener("htmx:afterSwap", () => {
  if (!beforeRedraw) return;
  for (const id of beforeRedraw.unfolded) document.getElementById(id)?.setAttribute("open", "");
  for (const [id, value] of beforeRedraw.typed) {
    const box = document.getElementById(id);
    if (box && box.value !== value) box.value = value;
  }
  if (beforeRedraw.wasSubmitted) {
    const bill = document.getElementById("bill");
    bill.focus({ preventScroll: true });
    bill.scrollIntoView({ block: "nearest" });
  }
  beforeRedraw = null;
});

// If the bill cannot be drawn in place, as past a rate limit, the whole page says why.
for (const failure of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(failure, (event) => {
    if (event.target.matches("[data-bill-box]")) event.target.submit();
  });
}
