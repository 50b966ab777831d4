// The year's table. Every rule is on the server: this only sends the rows and shows the answer.
"use strict";

const form = document.getElementById("year");
const rows = document.getElementById("rows");
const HALF_TYPED_MS = 900; // a row that cannot be read yet is given this long before it says so
const CHART_MS = 350;

let edits = 0;
let checking = false;
let unsaved = false;
let showLater, drawLater;

function post(address) {
  return ask(address, { method: "POST", body: new URLSearchParams(new FormData(form)) });
}

// Only what differs is replaced, so that a screen reader does not repeat the rest.
function put(element, html) {
  const fresh = element.cloneNode();
  fresh.innerHTML = html;
  if (fresh.innerHTML !== element.innerHTML) element.replaceChildren(...fresh.childNodes);
}

function show(answer) {
  answer.rows.forEach((row, index) => put(rows.children[index].querySelector(".verdict"), row.html));
  put(document.getElementById("summary"), answer.summary);
  put(document.getElementById("general"), answer.general);
}

// Old findings must not pass for new ones.
function showUnchecked(reason) {
  for (const verdict of rows.querySelectorAll(".verdict")) verdict.replaceChildren();
  document.getElementById("general").textContent = reason;
  document.getElementById("summary").textContent = "Not checked";
}

async function answerOf(response) {
  if (!response) return { problem: "easplan is not answering." };
  if (response.ok && !response.redirected) return response.json();
  const page = parsePage(await response.text());
  return { problem: page.getElementById("problem")?.textContent || "Reload this page." };
}

// One request at a time. An answer to rows that have since changed is dropped.
async function check() {
  if (checking) return;
  checking = true;
  let asked, answer;
  try {
    do {
      asked = edits;
      answer = await answerOf(await post(form.dataset.check));
    } while (asked !== edits);
  } finally {
    checking = false;
  }
  if (answer.problem) return showUnchecked(answer.problem);
  const typingIn = [...rows.children].indexOf(document.activeElement.closest("li.test"));
  if (answer.rows[typingIn]?.unread) showLater = setTimeout(() => show(answer), HALF_TYPED_MS);
  else show(answer);
  drawLater = setTimeout(draw, CHART_MS);
}

async function draw() {
  const asked = edits;
  const answer = await answerOf(await post(form.dataset.chart));
  if (asked === edits && answer.svg) document.getElementById("chart").innerHTML = answer.svg;
}

function markUnsaved() {
  unsaved = true;
  document.getElementById("unsaved").hidden = false;
}

function edited() {
  edits += 1;
  clearTimeout(showLater);
  clearTimeout(drawLater);
  markUnsaved();
  check();
}

function cell(row, name) {
  return row.querySelector(`[name=${name}]`);
}

function useNearest(row, button) {
  for (const name of ["date", "time", "until"]) cell(row, name).value = button.dataset[name];
  cell(row, "time").focus();
  edited();
}

function settle(row) {
  cell(row, "question").value = "";
  cell(row, "date").focus();
  edited();
}

function toggleMore(row, button) {
  const more = row.querySelector(".more");
  more.hidden = !more.hidden;
  button.setAttribute("aria-expanded", !more.hidden);
}

function remove(row) {
  const next = row.nextElementSibling;
  row.remove();
  (next ? cell(next, "date") : document.getElementById("add")).focus();
  edited();
}

function add() {
  rows.append(document.getElementById("blank").content.cloneNode(true));
  cell(rows.lastElementChild, "date").focus();
  edited();
}

function find(severity) {
  const finding = form.querySelector(`[data-severity=${severity}]`);
  const row = finding.closest("li.test");
  (row ? cell(row, "time") : document.getElementById("add")).focus();
  finding.scrollIntoView({ block: "center" });
}

form.addEventListener("input", (event) => (event.target.name === "chart_area" ? draw() : edited()));
form.addEventListener("submit", () => (unsaved = false));
form.addEventListener("click", (event) => {
  const button = event.target.closest("button[type=button]");
  if (!button) return;
  const row = button.closest("li.test");
  if (button.id === "add") add();
  else if ("time" in button.dataset) useNearest(row, button);
  else if ("settle" in button.dataset) settle(row);
  else if ("more" in button.dataset) toggleMore(row, button);
  else if ("remove" in button.dataset) remove(row);
  else if ("find" in button.dataset) find(button.dataset.find);
});
// As in Excel, Enter goes down a row. It must never press a button that replaces a file.
rows.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input, select")) return;
  event.preventDefault();
  const next = event.target.closest("li.test").nextElementSibling;
  if (next) cell(next, event.target.name).focus();
});
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
if ("unsaved" in form.dataset) markUnsaved();
