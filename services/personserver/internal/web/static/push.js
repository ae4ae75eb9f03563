// Subscribes this browser to Web Push, on the notifications page.
"use strict";

(async () => {
  const form = document.getElementById("push");
  const say = (text) => { document.getElementById("push-status").textContent = text; };
  const blocked = "Notifications are not allowed for this site. Allow them in the browser's settings, and try again.";

  if (!("serviceWorker" in navigator && "PushManager" in window && "Notification" in window)) {
    say("This browser has no Web Push here. On an iPhone or iPad, add this site to the Home Screen and open it from there.");
    return;
  }

  async function digest(text) {
    const sum = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)));
    return btoa(String.fromCharCode(...sum)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  }

  let pushManager, current;
  try {
    await navigator.serviceWorker.register(form.dataset.worker);
    ({ pushManager } = await navigator.serviceWorker.ready);
    current = await pushManager.getSubscription();
  } catch (error) {
    say(`This browser cannot receive notifications: ${error.message}`);
    return;
  }
  const listed = current && document.querySelector(`[data-digest="${await digest(current.endpoint)}"]`);
  if (listed) {
    listed.querySelector(".badge").hidden = false;
    say("Notifications are on for this device.");
    return;
  }

  form.hidden = false;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const button = form.querySelector("button");
    button.disabled = true;
    try {
      if (await Notification.requestPermission() !== "granted") {
        say(blocked);
        return;
      }
      // One that is not listed has ended, or is that of someone who signed in here before.
      await current?.unsubscribe();
      current = await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: form.dataset.key });
      const { endpoint, keys } = current.toJSON();
      for (const [name, value] of Object.entries({ url: endpoint, p256dh: keys.p256dh, auth: keys.auth })) {
        const field = form.elements[name] ?? form.appendChild(document.createElement("input"));
        Object.assign(field, { type: "hidden", name, value });
      }
      form.submit();
    } catch (error) {
      say(`The browser could not subscribe: ${error.message}`);
    } finally {
      button.disabled = false;
    }
  });
})();
