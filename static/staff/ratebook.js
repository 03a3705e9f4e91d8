// Hides the fields that a charge or a condition has no use for. Every page also works without it.
"use strict";

function showRow(container, name, isWanted) {
  const row = container.querySelector(`.form-row.field-${name}`);
  if (row) row.hidden = !isWanted && !row.classList.contains("errors");
}

function fitCondition(subject, wasChosen) {
  const condition = subject.closest(".inline-related");
  const group = subject.dataset.yesNo.split(" ").includes(subject.value) ? "yes-no" : subject.value;
  let isChoice = false;
  for (const box of condition.querySelectorAll(".ticks input")) {
    const belongs = box.value.startsWith(`${group}:`);
    box.closest("div").hidden = !belongs;
    box.checked &&= belongs;
    isChoice ||= belongs;
  }
  const isNumber = Boolean(subject.value) && !isChoice;
  showRow(condition, "test", Boolean(subject.value));
  showRow(condition, "ticked", isChoice);
  showRow(condition, "number", isNumber);
  showRow(condition, "other_answer", isNumber);
  const countsMonths = ["demand", "kWh"].includes(subject.value);
  showRow(condition, "months", countsMonths);

  const test = condition.querySelector(".field-test select");
  for (const option of test.options) option.hidden = ["is", "is not"].includes(option.value) === isNumber;
  if (!wasChosen) return;
  if (test.selectedOptions[0].hidden) test.value = isNumber ? "over" : "is";
  if (!countsMonths) condition.querySelector(".field-months input").value = 1;
}

function fitCharge(per, wasChosen) {
  const form = per.form;
  const wanted = {
    answer: per.value === "answer",
    event_program: per.value.includes("event"),
    period: /kwh?$|^kvar?$/.test(per.value) && !per.value.includes("event"),
    above_period: per.value === "excess_kw",
  };
  for (const [name, isWanted] of Object.entries(wanted)) {
    if (wasChosen && !isWanted) form.elements[name].value = "";
    showRow(form, name, isWanted || Boolean(form.elements[name].value));
  }
  const unit = JSON.parse(per.dataset.units)[wanted.answer ? `answer:${form.elements.answer.value}` : per.value];
  const meter = form.elements.second_meter;
  const isInKwh = wanted.answer && unit === JSON.parse(per.dataset.units).kwh;
  if (wasChosen && !wanted.answer) meter.value = "none";
  showRow(form, "second_meter", isInKwh || ["inside", "beside"].includes(meter.value));
  const heading = form.querySelector("th.column-price").firstChild;
  per.dataset.heading ??= heading.textContent.trim();
  heading.textContent = unit ? `${per.dataset.heading}, ${unit} ` : `${per.dataset.heading} `;
}

function fitOriginals(originals) {
  const { coop, kind } = originals.form.elements;
  for (const option of originals.querySelectorAll("option[data-kind]")) {
    option.disabled = option.hidden = option.dataset.kind !== kind.value || option.dataset.coop !== coop.value;
    if (option.hidden && option.selected) originals.value = "";
  }
}

function fitPage(changed) {
  for (const originals of document.querySelectorAll("select[name=copy_of]")) fitOriginals(originals);
  for (const subject of document.querySelectorAll("select[data-yes-no]")) fitCondition(subject, subject === changed);
  for (const per of document.querySelectorAll("select[data-units]")) fitCharge(per, per === changed);
}

document.addEventListener("DOMContentLoaded", () => fitPage(null));
document.addEventListener("change", (event) => fitPage(event.target));

document.addEventListener("DOMContentLoaded", () => {
  for (const button of document.querySelectorAll("button[data-tick]")) {
    button.hidden = false;
    button.addEventListener("click", () => {
      const boxes = button.closest("fieldset").querySelectorAll("input[type=checkbox]");
      for (const box of boxes) box.checked = button.dataset.tick === "all";
    });
  }
});
