const HOURS_PER_WEEK = 168;

function makeSortable(table) {
  const headers = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator("en", { numeric: true });
  headers.forEach((header, column) => {
    // Chromium leaves a real button out of the headers that it repeats on paper.
    const button = Object.assign(document.createElement("span"), { role: "button", tabIndex: 0 });
    button.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      header.click();
    });
    button.textContent = header.textContent;
    header.replaceChildren(button);
    header.addEventListener("click", () => {
      const sign = header.ariaSort === "ascending" ? -1 : 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.ariaSort = sign > 0 ? "ascending" : "descending";
      const text = (row) => row.cells[column].textContent;
      const number = (row) => parseFloat(text(row).replaceAll(",", ""));
      // Cells without a number go last in either direction.
      const byNumber = (a, b) => isNaN(number(a)) - isNaN(number(b)) || sign * (number(a) - number(b));
      const byText = (a, b) => sign * collator.compare(text(a), text(b));
      const body = table.tBodies[0];
      body.append(...[...body.rows].sort(header.matches(".number") ? byNumber : byText));
    });
  });
}

// Every trace holds the same hours, from x0 (on the clock, without a zone) in steps of dx.
function oneWeek(traces, week) {
  const first = week * HOURS_PER_WEEK;
  return traces.map((trace) => {
    const y = trace.y.slice(first, first + HOURS_PER_WEEK);
    const x0 = new Date(Date.parse(trace.x0 + "Z") + first * trace.dx).toISOString().slice(0, 16);
    return { ...trace, x0, y };
  });
}

function draw(figure) {
  const { data, layout, picks, narrow } = JSON.parse(figure.querySelector("script").textContent);
  const chart = figure.querySelector(".chart");
  const weeks = figure.querySelector("label select");
  const phone = matchMedia("screen and (max-width: 36rem)");
  const config = {
    responsive: true,
    displaylogo: false,
    displayModeBar: true,
    modeBarButtons: [["zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
  };
  const show = () => {
    const fitted = structuredClone({ ...layout, ...(phone.matches ? narrow : {}) });
    return Plotly.react(chart, weeks ? oneWeek(data, weeks.selectedIndex) : data, fitted, config);
  };
  figure.classList.add("drawn");
  weeks?.addEventListener("change", show);
  if (narrow) phone.addEventListener("change", show);
  show().then(() => {
    chart.on("plotly_restyle", () => switchLabels(chart));
    if (picks) addPicking(figure, chart, picks);
  });
}

document.querySelectorAll(".sortable table").forEach(makeSortable);
document.querySelectorAll(".interactive").forEach(draw);
