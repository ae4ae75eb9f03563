// Keeps #live current. The server answers ?seen=VERSION with that element anew,
// once the run has changed.
"use strict";

const live = () => document.getElementById("live");
let poll = new AbortController();

function show(html) {
  const next = new DOMParser().parseFromString(html, "text/html").getElementById("live");
  const old = live();
  if (next.dataset.seen && next.dataset.seen === old.dataset.seen && next.dataset.step === old.dataset.step) return;
  for (const details of old.querySelectorAll("details")) {
    next.querySelector("#" + details.id)?.toggleAttribute("open", details.open);
  }
  const focused = old.contains(document.activeElement) && document.activeElement.id;
  old.replaceWith(next);
  if (focused) (document.getElementById(focused) ?? document.getElementById("inspector"))?.focus({ preventScroll: true });
  document.getElementById("announcer").textContent = next.querySelector(".notice, .explanation")?.textContent ?? "";
}

// follow shows the given step, or the latest for 0, until the run ends.
async function follow(step, seen) {
  poll.abort();
  const { signal } = (poll = new AbortController());
  while (seen !== undefined && !signal.aborted) {
    try {
      const response = await fetch(`${location.pathname}?seen=${seen}&step=${step}`, { signal });
      if (!response.ok) throw new Error(response.statusText);
      show(await response.text());
      seen = live().dataset.seen;
    } catch {
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
  }
}

document.addEventListener("click", (event) => {
  const step = event.target.closest("a.step");
  if (!step || !matchMedia("(min-width: 64rem)").matches) return; // on a phone, the link scrolls to the inspector
  event.preventDefault();
  follow(step.dataset.step, "now");
});

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!("advance" in form.dataset)) return;
  event.preventDefault();
  await fetch(form.action, { method: "POST", body: new URLSearchParams({ mode: event.submitter.value }), redirect: "manual" });
  follow(0, "now");
});

if (live()) follow(live().dataset.step ?? 0, live().dataset.seen);
