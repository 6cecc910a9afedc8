// The phone's menu, the date picker, the search box, confirmations, and a sign that a form is on its way.

document.querySelector(".menu-button")?.addEventListener("click", ({ currentTarget }) => {
  currentTarget.setAttribute("aria-expanded", document.getElementById("menu").classList.toggle("open"));
});

document.querySelectorAll("#tabs [aria-current]").forEach((tab) => {
  const row = tab.parentElement;
  row.scrollLeft = tab.offsetLeft - row.offsetLeft - (row.clientWidth - tab.offsetWidth) / 2;
});

// A day picked from the calendar opens at once. A typed one waits for Enter or the button, since each digit is a change.
document.querySelectorAll(".date-picker").forEach((form) => {
  form.classList.add("quiet");
  form.date.addEventListener("keydown", () => form.classList.remove("quiet"));
  form.date.addEventListener("change", () => form.classList.contains("quiet") && form.requestSubmit());
});

document.querySelectorAll(".search").forEach((form) => {
  const outside = ({ target }) => form.classList.toggle("open", form.contains(target));
  ["focusin", "click", "input"].forEach((name) => document.addEventListener(name, outside));
  // Once the session has ended the answer is the sign-in page, which does not belong under the box.
  form.addEventListener("htmx:beforeSwap", ({ detail }) => {
    detail.shouldSwap &&= new URL(detail.xhr.responseURL).pathname === new URL(form.action).pathname;
  });
  form.addEventListener("keydown", (event) => {
    const stops = [form.q, ...form.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(event.target) + step]?.focus();
    } else if (event.key === "Escape") {
      event.preventDefault();
      form.q.focus();
      form.classList.remove("open");
    }
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.target.closest("input, textarea, select, [role=grid]")) {
      event.preventDefault();
      form.q.select();
      form.q.focus();
    }
  });
});

// A double click sends a form once. A later click sends it again, as the user may have stopped the first.
const DOUBLE_CLICK_MS = 2000;
const sentAt = new WeakMap();

document.addEventListener("submit", (event) => {
  const form = event.target;
  const repeated = event.timeStamp - sentAt.get(form) < DOUBLE_CLICK_MS;
  if (repeated || (form.dataset.confirm && !confirm(form.dataset.confirm))) {
    event.preventDefault();
  } else if (form.method === "post" && !event.defaultPrevented) {
    form.setAttribute("aria-busy", "true");
    sentAt.set(form, event.timeStamp);
  }
});

addEventListener("pageshow", () => {
  document.querySelectorAll("form[aria-busy]").forEach((form) => form.removeAttribute("aria-busy"));
});
