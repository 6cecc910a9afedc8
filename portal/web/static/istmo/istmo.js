// The phone's menu, confirmations, and a sign that a form is on its way.

document.querySelector(".menu-button")?.addEventListener("click", ({ currentTarget }) => {
  currentTarget.setAttribute("aria-expanded", document.getElementById("menu").classList.toggle("open"));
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
