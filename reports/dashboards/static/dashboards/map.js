// The map's slider. Each hour's frame comes with the page; the address follows the hour, so that it can be shared.

function showHour(root, frame) {
  const one = (selector, within = root) => within.querySelector(selector);
  one("output").textContent = one(".hour").textContent = frame.hour;
  one("input").setAttribute("aria-valuetext", frame.hour);
  one(".finding", root.parentElement).textContent = frame.finding;
  one(".explain").href = frame.url;
  for (const [area, place] of Object.entries(frame.places)) {
    const label = one(`.place[data-area=${area}]`);
    one(`.country[data-area=${area}]`).setAttribute("fill", place.shade);
    one("b", label).textContent = place.price;
    if (place.url) label.href = place.url;
    else label.removeAttribute("href");
  }
  for (const dial of root.querySelectorAll(".dial")) {
    const border = frame.borders[dial.dataset.border];
    const row = one(`li[data-border=${dial.dataset.border}]`);
    row.hidden = !border;
    dial.style.display = border ? "" : "none";
    if (!border) continue;
    for (const part of [dial, row]) part.classList.toggle("full", border.full);
    one("title", dial).textContent = `${border.name}: ${border.carried}`;
    one(".used", dial).setAttribute("stroke-dasharray", border.arc);
    one("path", dial).setAttribute("d", border.arrow);
    one("path", dial).setAttribute("transform", border.turn);
    Object.assign(one("a", row), { textContent: border.name, href: border.url });
    one(".badge", row).textContent = border.full ? one(".explain").dataset.full : "";
    one(".gauge span", row).style.width = `${border.percent}%`;
    one(".muted", row).textContent = border.carried;
  }
  const link = ({ name, url }) => Object.assign(document.createElement("a"), { textContent: name, href: url });
  one(".others").hidden = !frame.others.length;
  one(".others span").replaceChildren(...frame.others.map(link));
}

function keepHour(root, period) {
  const withHour = (address) => {
    const url = new URL(address);
    url.searchParams.set("period", period);
    return url;
  };
  const share = root.parentElement.querySelector(".share");
  share.href = withHour(share.href);
  history.replaceState(null, "", withHour(location.href));
  const filter = document.getElementById("id_period");
  if (filter) filter.value = period;
}

for (const root of document.querySelectorAll(".isthmus")) {
  const frames = JSON.parse(root.querySelector("script").textContent);
  const [slider, play] = ["input", "button"].map((tag) => root.querySelector(`.slider ${tag}`));
  let timer = null;
  const show = () => showHour(root, frames[slider.value]);
  const stop = () => {
    clearInterval(timer);
    timer = null;
    play.setAttribute("aria-pressed", false);
    keepHour(root, frames[slider.value].period);
  };
  slider.addEventListener("input", show);
  slider.addEventListener("change", stop);
  play.addEventListener("click", () => {
    if (timer) return stop();
    play.setAttribute("aria-pressed", true);
    timer = setInterval(() => {
      slider.value = (Number(slider.value) + 1) % frames.length;
      show();
    }, 800);
  });
}
