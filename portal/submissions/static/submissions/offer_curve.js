// One hour's offers as steps of price against accumulated MW, redrawn as the grid is typed in.

const curveCard = document.getElementById("curve");
const curveHour = document.getElementById("curve-hour");
const curveGrid = document.querySelector(".hour-grid");

// A figure that the server would refuse, such as 1,234, is left out of the chart.
function figureIn(text = "") {
  const plain = /^-?\d+([.,]\d+)?$/.test(text) && !/^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
  return plain ? Number(text.replace(",", ".")) : NaN;
}

function blocksAt(hour) {
  const { rows } = curveGrid.grid;
  const figures = new Map(rows.map((row) => [row.key, figureIn((row.now ?? row.cells)[hour].trim())]));
  return rows
    .filter((row) => !row.compares && row.key.endsWith('"mw"]'))
    .map(({ key }) => ({ side: JSON.parse(key)[2], mw: figures.get(key), price: figures.get(key.replace(/"mw"]$/, '"price"]')) }))
    .filter(({ mw, price }) => mw > 0 && !Number.isNaN(price));
}

function drawCurve() {
  const blocks = blocksAt(Number(curveHour.value));
  const traces = ["injection", "withdrawal", "transmission"].map((side) => {
    const steps = blocks.filter((block) => block.side === side).sort((a, b) => (a.price - b.price) * (side === "injection" ? 1 : -1));
    let total = 0;
    const x = steps.flatMap(({ mw }) => [total, (total += mw)]);
    const y = steps.flatMap(({ price }) => [price, price]);
    return { x, y, name: curveCard.dataset[side], mode: "lines", line: { width: 3 }, hovertemplate: "%{x:.3~f} MW · %{y:.2f} USD/MWh<extra></extra>" };
  });
  const layout = JSON.parse(document.getElementById("curve-layout").textContent);
  if (!blocks.length) layout.annotations = [{ text: curveCard.dataset.none, showarrow: false, xref: "paper", yref: "paper" }];
  const chart = curveCard.querySelector(".chart");
  chart.style.height = `${layout.height}px`;
  Plotly.react(chart, traces, layout, { responsive: true, displayModeBar: false });
}

curveHour.append(...HOURS.map((hour) => new Option(clockOf(hour), hour)));
curveHour.value = HOURS.find((hour) => blocksAt(hour).length) ?? 0;
curveHour.addEventListener("change", drawCurve);
curveGrid.addEventListener("hour-grid:change", drawCurve);
drawCurve();
