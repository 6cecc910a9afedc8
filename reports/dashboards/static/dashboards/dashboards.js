// What the dashboards add to a chart: links, a legend and labels that fit. Also keeps the current tab in sight.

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

// Plotly would give each category a label, however narrow the chart.
function thinLabels(chart) {
  const axis = chart.layout.xaxis;
  const nticks = Math.max(2, Math.floor(chart.clientWidth / 85));
  if (axis.type === "category" && axis.nticks !== nticks) Plotly.relayout(chart, { "xaxis.nticks": nticks });
}

function toggle(chart, key) {
  const visible = key.getAttribute("aria-pressed") !== "true";
  key.setAttribute("aria-pressed", visible);
  Plotly.restyle(chart, { visible }, chart.data.flatMap((trace, place) => (trace.name === key.value ? [place] : [])));
}

for (const chart of document.querySelectorAll(".panel .chart")) {
  chart.on("plotly_click", ({ points }) => {
    const address = addressOf(points[0]);
    if (address) location.assign(address);
  });
  for (const key of chart.parentElement.querySelectorAll(".legend button")) {
    key.addEventListener("click", () => toggle(chart, key));
  }
  thinLabels(chart);
  addEventListener("resize", () => thinLabels(chart));
}

for (const tab of document.querySelectorAll(":is(.tabs, .pills) [aria-current]")) {
  tab.parentElement.scrollLeft = tab.offsetLeft - tab.parentElement.clientWidth / 2;
}

// A table's pages are links, so the one being paged is brought back into view.
document.querySelector("details[data-paged]")?.scrollIntoView();
