// The phone's menu, the date picker, confirmations, and a sign that a form is on its way.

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

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) {
    event.preventDefault();
  } else if (form.method === "post" && !event.defaultPrevented) {
    form.setAttribute("aria-busy", "true");
  }
});

addEventListener("pageshow", () => {
  document.querySelectorAll("form[aria-busy]").forEach((form) => form.removeAttribute("aria-busy"));
});
