// Runs the WebAuthn ceremony of each form with data-passkey="create" or "get",
// and sends the form with the browser's answer. The options are in
// data-options, or are fetched from data-options-url.
"use strict";

(() => {
  const decode = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  const encode = (bytes) =>
    btoa(String.fromCharCode(...new Uint8Array(bytes))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

  const problems = {
    NotAllowedError: "No passkey was used: the prompt was closed, ran out of time or found none. You can try again.",
    InvalidStateError: "That device already holds one of your passkeys. Choose another.",
    SecurityError: "Passkeys work only at this server’s own address. Check the address bar.",
  };

  async function loadOptions(form) {
    if (form.dataset.options) return JSON.parse(form.dataset.options);
    const response = await fetch(form.dataset.optionsUrl, { method: "POST", body: new URLSearchParams(new FormData(form)) });
    if (response.status === 429) throw new Error("There have been too many tries. Wait a minute.");
    if (!response.ok) throw new Error("The server could not start the prompt. Reload the page and try again.");
    return response.json();
  }

  async function ask(form) {
    if (!window.PublicKeyCredential) throw new Error("This browser cannot use passkeys here.");
    const publicKey = await loadOptions(form);
    publicKey.challenge = decode(publicKey.challenge);
    for (const named of [publicKey.user, publicKey.allowCredentials, publicKey.excludeCredentials].flat()) {
      if (named) named.id = decode(named.id);
    }
    const credential = await navigator.credentials[form.dataset.passkey]({ publicKey });
    const response = { transports: credential.response.getTransports?.() };
    for (const part of ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"]) {
      if (credential.response[part]) response[part] = encode(credential.response[part]);
    }
    return JSON.stringify({ id: credential.id, rawId: encode(credential.rawId), type: credential.type, response });
  }

  for (const form of document.querySelectorAll("form[data-passkey]")) {
    const button = form.querySelector("button");
    const problem = form.querySelector("[data-passkey-problem]");
    button.parentElement.hidden = false; // the sign-in page offers no button that cannot work
    window.addEventListener("pageshow", () => (button.disabled = false));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      problem.hidden = button.disabled = true;
      try {
        form.querySelector("[name=passkey_answer]").value = await ask(form);
        HTMLFormElement.prototype.submit.call(form); // a field may be called "submit"
      } catch (error) {
        problem.textContent = problems[error.name] ?? error.message;
        problem.hidden = button.disabled = false;
        button.focus();
      }
    });
  }
})();
