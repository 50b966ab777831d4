// What every page may use. Each page also works, more slowly, without it.
//
//   form.drop            sends itself when files are dropped or chosen
//   [data-send]          a list or checkbox that sends its form when it is changed
//   [data-refresh="10"]  an element with an id, fetched again every ten seconds
//   [data-progress]      the bar of work.html
//   iframe[data-fit]     grows to the height of its page
//   [data-checks="id"]   typing in it checks that radio button
//   form[data-outdates]  once edited, hides the element with that id and leads to its own button
//   [data-back]          a button that goes back
"use strict";

// The answer, or null after showing that easplan has stopped.
async function ask(address, options) {
  const notice = document.getElementById("offline");
  try {
    const response = await fetch(address, { signal: AbortSignal.timeout(30000), ...options });
    notice.hidden = response.status !== 403;
    return notice.hidden ? response : null;
  } catch {
    notice.hidden = false;
    return null;
  }
}

function parsePage(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

function pause(seconds) {
  return new Promise((resume) => setTimeout(resume, seconds * 1000));
}

function takeDrops(form) {
  const input = form.querySelector("input[type=file]");
  const sending = form.querySelector(".sending");
  const send = () => {
    if (!input.files.length || !form.reportValidity()) return;
    sending.hidden = false;
    form.requestSubmit();
  };
  input.addEventListener("change", send);
  form.addEventListener("dragover", () => form.classList.add("over"));
  form.addEventListener("dragleave", () => form.classList.remove("over"));
  form.addEventListener("drop", (event) => {
    form.classList.remove("over");
    input.files = event.dataTransfer.files;
    send();
  });
  window.addEventListener("pageshow", (event) => {
    if (!event.persisted) return;
    sending.hidden = true;
    input.value = "";
  });
}

async function keepCurrent(element) {
  let shown = element.innerHTML;
  for (;;) {
    await pause(Number(element.dataset.refresh));
    const response = await ask(location.href);
    if (!response) continue;
    const page = parsePage(await response.text());
    // An error page has no such element. Its message must replace what is now stale.
    const fresh = page.getElementById(element.id) || page.querySelector("main");
    if (!fresh || fresh.innerHTML === shown) continue;
    const focused = document.activeElement.id;
    shown = fresh.innerHTML;
    element.replaceChildren(...fresh.childNodes);
    document.getElementById(focused)?.focus();
  }
}

async function followProgress(bar) {
  for (;;) {
    const response = await ask(bar.dataset.progress);
    if (!response) {
      await pause(2);
      continue;
    }
    const work = response.ok ? await response.json() : { done: true };
    if (work.done) return location.replace(location.pathname);
    if (work.fraction !== null) bar.value = work.fraction;
  }
}

function fit(frame) {
  const follow = () => {
    const page = frame.contentDocument?.documentElement;
    if (!page) return;
    new ResizeObserver(() => (frame.style.height = `${page.offsetHeight + 4}px`)).observe(page);
  };
  frame.addEventListener("load", follow);
  if (frame.contentDocument?.URL === frame.src) follow();
}

// A file that misses the box must not replace the page.
for (const name of ["dragover", "drop"]) {
  window.addEventListener(name, (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
}
document.addEventListener("change", (event) => {
  if (event.target.matches("[data-send]")) event.target.form.requestSubmit();
});
document.addEventListener("input", (event) => {
  const radio = document.getElementById(event.target.dataset.checks);
  if (radio) radio.checked = true;
  const outdated = document.getElementById(event.target.form?.dataset.outdates);
  if (outdated) {
    outdated.hidden = true;
    event.target.form.querySelector("button").classList.add("primary");
  }
});
document.querySelectorAll("iframe[data-fit]").forEach(fit);
document.querySelectorAll("form.drop").forEach(takeDrops);
document.querySelectorAll("[data-refresh]").forEach(keepCurrent);
document.querySelectorAll("[data-progress]").forEach(followProgress);
for (const button of document.querySelectorAll("[data-back]")) {
  button.hidden = history.length < 2;
  button.addEventListener("click", () => history.back());
}
