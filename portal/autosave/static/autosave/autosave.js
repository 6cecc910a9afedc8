// Sends a form's fields to the server as they are typed, and puts them back when the user returns to the page.

(() => {
  const BEACON_BYTES = 60000; // A browser sends no more than 64 KB on behalf of a page that has closed.
  const holder = document.querySelector(".autosave");
  const form = holder.closest("form");
  const status = holder.querySelector("[role=status]");
  const { page, fields, posted } = JSON.parse(holder.querySelector("script").textContent);
  const waiting = new Map();
  let [timer, sending, failed, submitted] = [0, Promise.resolve(), false, false];

  const isKept = (input) => input.matches("input, select, textarea") && input.name && !["hidden", "file", "password"].includes(input.type);
  const named = (name) => [...form.elements].filter((input) => input.name === name && isKept(input));
  const isBox = (input) => input.type === "checkbox" || input.type === "radio";
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  // A field's values as they are now or, with `served`, as the server wrote them in the page.
  function valuesOf(name, served = false) {
    return named(name).flatMap((input) => {
      if (isBox(input)) return (served ? input.defaultChecked : input.checked) ? [input.value] : [];
      if (!served) return [input.value];
      return [input.options ? ([...input.options].find((option) => option.defaultSelected) ?? input.options[0])?.value ?? "" : input.defaultValue];
    });
  }

  // A field that somebody has saved since is left as it is, and the user's own text is shown apart.
  function restore() {
    const [restored, overtaken] = ["restored", "overtaken"].map((name) => holder.querySelector(`[data-${name}]`));
    for (const [name, { values, base }] of Object.entries(fields)) {
      const [inputs, served] = [named(name), valuesOf(name, true)];
      if (same(values, base) || (inputs.length && same(values, served))) continue;
      if (inputs.length && same(base, served)) {
        for (const input of inputs) Object.assign(input, isBox(input) ? { checked: values.includes(input.value) } : { value: values[0] ?? "" });
      } else {
        const title = Object.assign(document.createElement("b"), { textContent: inputs[0]?.labels[0]?.textContent ?? name });
        overtaken.append(title, Object.assign(document.createElement("blockquote"), { className: "prose", textContent: values.join(", ") || "—" }));
        overtaken.hidden = false;
      }
      restored.hidden = false;
    }
  }

  function body(values) {
    const data = new FormData();
    for (const [name, value] of Object.entries({ csrfmiddlewaretoken: form.elements.csrfmiddlewaretoken.value, page, ...values })) data.set(name, value);
    return data;
  }

  const changes = () => JSON.stringify(Object.fromEntries(waiting));
  const post = (values) => fetch(holder.dataset.address, { method: "POST", body: body(values), signal: AbortSignal.timeout(10000) }).then(({ status }) => status === 204, () => false);

  function flush() {
    clearTimeout(timer);
    timer = 0;
    sending = sending.then(async () => {
      if (!waiting.size) return;
      const sent = new Map(waiting);
      failed = !(await post({ changes: changes() }));
      if (failed) timer ||= setTimeout(flush, 5000);
      else for (const [name, field] of sent) if (waiting.get(name) === field) waiting.delete(name);
      status.className = failed ? "note bad" : "help";
      const words = failed ? holder.dataset.failed : holder.dataset.kept;
      if (status.textContent !== words) status.textContent = words;
    });
    return sending;
  }

  form.addEventListener("input", ({ target }) => {
    if (!isKept(target)) return;
    const base = (posted && fields[target.name]?.base) || valuesOf(target.name, true);
    waiting.set(target.name, { values: valuesOf(target.name), base, at: Date.now() });
    submitted = false;
    timer ||= setTimeout(flush, 1000);
  });

  // The text is kept first: sending may fail, as when the session has ended, and if it succeeds nothing may follow it.
  // Until the form is on its way the page takes no click, since a link would leave with the form unsent.
  form.addEventListener("submit", async (event) => {
    if (submitted || !waiting.size) return;
    event.preventDefault();
    form.setAttribute("aria-busy", "true");
    document.body.inert = true;
    await flush();
    clearTimeout(timer);
    submitted = true;
    form.requestSubmit(event.submitter);
    setTimeout(() => (document.body.inert = false), 1000);
  });

  holder.querySelector("[data-restored] button").addEventListener("click", async ({ target }) => {
    if (!confirm(target.dataset.question)) return;
    waiting.clear();
    await sending;
    if (!(await post({ discard: "on" }))) return;
    form.reset();
    for (const note of holder.querySelectorAll("div.note")) note.hidden = true;
  });

  const unsent = () => waiting.size > 0 && !submitted;
  const leave = () => unsent() && navigator.sendBeacon(holder.dataset.address, body({ changes: changes() }));
  addEventListener("pagehide", leave);
  document.addEventListener("visibilitychange", () => document.hidden && leave());
  addEventListener("beforeunload", (event) => {
    if (unsent() && (failed || new Blob([changes()]).size > BEACON_BYTES || !leave())) event.preventDefault();
  });
  if (!posted) restore();
})();
