// Draws each {% chart %}. A point whose customdata is one of the portal's own addresses is a link to it.

function drawCharts(root) {
  for (const source of root.querySelectorAll(".chart > script")) {
    const holder = source.parentElement;
    const figure = JSON.parse(source.textContent);
    source.remove();
    if (figure.layout.height) holder.style.height = `${figure.layout.height}px`;
    Plotly.newPlot(holder, figure.data, figure.layout, { responsive: true, displayModeBar: false }).then(() => {
      holder.on("plotly_click", ({ points }) => {
        const address = points[0].customdata;
        if (typeof address === "string" && /^\/[a-z]/.test(address)) location.assign(address);
      });
    });
  }
}

drawCharts(document);
document.addEventListener("htmx:afterSettle", () => drawCharts(document));
