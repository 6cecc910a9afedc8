// Opens the point clicked in a chart that has one link for all of its points, and keeps the current tab in sight.

function addressOf(point) {
  const { link, codes } = point.data.meta ?? {};
  const [day, time = "0"] = String(point.x).split(" ");
  const [year, month] = day.split("-").map(Number);
  const values = {
    day,
    hour: parseInt(time, 10),
    month_end: `${day.slice(0, 8)}${new Date(year, month, 0).getDate()}`,
    y: point.y,
    code: codes?.[point.pointIndex],
  };
  return link?.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(values[name]));
}

for (const chart of document.querySelectorAll(".chart")) {
  chart.on?.("plotly_click", ({ points }) => {
    const address = addressOf(points[0]);
    if (address) location.assign(address);
  });
}

const tab = document.querySelector(".tabs [aria-current]");
if (tab) tab.parentElement.scrollLeft = tab.offsetLeft - tab.parentElement.clientWidth / 2;

// A table's pages are links, so the one being paged is brought back into view.
document.querySelector("details[data-paged]")?.scrollIntoView();
