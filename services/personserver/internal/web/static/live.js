// Keeps the element that has data-live current. The server answers that URL
// with the element anew, which names the next URL or none.
"use strict";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function follow(region) {
  while (region.dataset.live) {
    await pause(Number(region.dataset.pause ?? 250));
    let response, text;
    try {
      response = await fetch(region.dataset.live, { redirect: "manual" });
      text = await response.text();
    } catch {
      await pause(5000);
      continue;
    }
    if (response.status >= 500 || response.status === 429) {
      await pause(5000);
      continue;
    }
    if (!response.ok) return; // signed out

    const next = new DOMParser().parseFromString(text, "text/html").body.firstElementChild;
    // Leave an unchanged list alone, so that focus and screen readers are not disturbed.
    if (next.dataset.live !== region.dataset.live || (region.dataset.pause && next.textContent !== region.textContent)) {
      region.replaceChildren(...next.childNodes);
    }
    region.dataset.live = next.dataset.live ?? "";
  }
}

document.querySelectorAll("[data-live]").forEach(follow);
