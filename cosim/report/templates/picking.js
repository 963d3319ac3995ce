// Shows the routes and the cost of a plant or station. cosim/report/maps/picking.py describes them.
const NEAR_PX = 16;

// A label's name says which layer and place it belongs to.
const labelOf = (annotation) => JSON.parse(annotation.name);

// The legend switches traces only, so their labels must be made to follow.
function switchLabels(chart) {
  const off = chart.data.filter((trace) => trace.visible === "legendonly").map((trace) => trace.legendgroup);
  const changes = (chart.layout.annotations ?? []).flatMap((label, at) => {
    const visible = !off.includes(labelOf(label).layer);
    return visible === (label.visible ?? true) ? [] : [[`annotations[${at}].visible`, visible]];
  });
  if (changes.length) Plotly.relayout(chart, Object.fromEntries(changes));
}

function addPicking(figure, chart, { places, routes }) {
  const choice = figure.querySelector(".picked select");
  const card = figure.querySelector(".card");
  const hint = [...card.childNodes];
  const tracesOf = (role) => chart.data.flatMap((trace, at) => (trace.meta === role ? [at] : []));

  const show = () => {
    const place = places[choice.value];
    const own = (place?.routes ?? []).map((at) => routes[at]);
    const path = (axis) => own.flatMap((route) => [...route[axis], null]);
    const ringed = place ? [place, ...place.partners.map((at) => places[at])] : [];
    const ends = (axis) => ringed.map((end) => end[axis]);
    const update = { x: [path("x"), ends("x")], y: [path("y"), ends("y")] };
    Plotly.restyle(chart, update, [...tracesOf("picked routes"), ...tracesOf("picked places")]);
    if (tracesOf("route").length) Plotly.restyle(chart, { opacity: place ? 0.2 : 1 }, tracesOf("route"));
    if (!place) return card.replaceChildren(...hint);
    const [name, ...facts] = place.lines;
    const items = own.map((route) => element("li", "", route.text));
    card.replaceChildren(
      element("strong", "", name), ...facts.map((fact) => element("div", "", fact)), element("ul", "", ...items));
  };
  const pick = (at) => {
    if (at === null) return;
    choice.value = choice.value === String(at) ? "" : at;
    show();
    Plotly.Fx.unhover(chart); // after a tap, the tooltip would stay on top of the routes
  };
  choice.addEventListener("change", show);
  chart.on("plotly_clickannotation", ({ annotation }) => pick(labelOf(annotation).place));
  chart.on("plotly_click", ({ points: [point] }) => {
    if (point.customdata !== undefined) return pick(point.customdata);
    // A finger easily lands on a road beside the place that it means.
    const apart = (axis, from, to) => axis.l2p(from) - axis.l2p(to);
    const distances = places.map(({ x, y }) => Math.hypot(apart(point.xaxis, x, point.x), apart(point.yaxis, y, point.y)));
    const at = nearest(distances);
    if (distances[at] <= NEAR_PX) pick(at);
  });
}
