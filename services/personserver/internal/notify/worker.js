// The service worker shows push messages. It has no fetch handler and no cache,
// so every page comes from the server.
"use strict";

// ownPage keeps a notification from leading anywhere but to this server.
function ownPage(link) {
  const home = self.location.origin + "/";
  return typeof link === "string" && link.startsWith(home) ? link : home;
}

function read(data) {
  try {
    return data.json() ?? {};
  } catch {
    return {};
  }
}

self.addEventListener("install", () => self.skipWaiting());

// A browser ends the subscription of a worker that shows nothing, so even a
// message that cannot be read is shown.
self.addEventListener("push", (event) => {
  const message = read(event.data);
  const url = ownPage(message.url);
  event.waitUntil(self.registration.showNotification(message.title ?? "A request may be waiting", {
    body: message.body ?? "",
    icon: "/static/icon-192.png",
    tag: url,
    renotify: true,
    data: url,
  }));
});

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(self.clients.openWindow(ownPage(event.notification.data)));
});
