// Shows a plot's values at the pointer. cosim/report/hover.py describes them.
const REACH_PX = 30;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function nearest(distances) {
  return distances.reduce((best, distance, at) => (distance < distances[best] ? at : best), 0);
}

// The value under a point of the axes, or null. Positions are shares of their width and height.
function lookUp(readout, x, y, widthPx, heightPx) {
  const column = nearest(readout.x.map((at) => Math.abs(at - x)));
  const line = nearest(readout.y.map((at) => Math.abs(at - y)));
  const { kind, titles } = readout;
  if (kind === "x") return { at: column, title: titles[column], x: readout.x[column] };
  if (kind === "y") return { at: line, title: titles[line], y: readout.y[line] };
  if (kind === "cells") {
    const title = `${titles[column]}, ${readout.y_titles[line]}`;
    return { at: column * readout.y.length + line, title, x: readout.x[column], y: readout.y[line] };
  }
  const distances = readout.x.map((own, at) => Math.hypot((own - x) * widthPx, (readout.y[at] - y) * heightPx));
  const at = nearest(distances);
  return distances[at] <= REACH_PX ? { at, title: titles[at], x: readout.x[at], y: readout.y[at] } : null;
}

function tipRow(row, at) {
  const swatch = element("i", "");
  swatch.style.background = row.colour;
  const value = element("span", "value", `${row.texts[at]} ${row.unit}`.trim());
  return element("div", "", swatch, element("span", "name", row.name), value);
}

function addHover(picture, readouts) {
  const boxes = JSON.parse(picture.dataset.boxes);
  const tip = element("div", "tip");
  const cursor = element("div", "");
  const hide = () => [tip, cursor].forEach((part) => part.remove());
  const show = (event) => {
    const frame = picture.getBoundingClientRect();
    const [pointerX, pointerY] = [event.clientX - frame.left, event.clientY - frame.top];
    const [across, up] = [pointerX / frame.width, 1 - pointerY / frame.height];
    const within = boxes.findIndex(([x, y, w, h]) => across >= x && across <= x + w && up >= y && up <= y + h);
    if (within < 0) return hide();
    const [left, bottom, width, height] = boxes[within];
    const readout = readouts[within];
    const found = lookUp(
      readout, (across - left) / width, (up - bottom) / height, width * frame.width, height * frame.height);
    if (!found) return hide();

    const [hasX, hasY] = ["x" in found, "y" in found];
    cursor.className = hasX && hasY ? "cursor ring" : "cursor";
    Object.assign(cursor.style, {
      left: `${100 * (left + width * (found.x ?? 0))}%`,
      bottom: `${100 * (bottom + height * (found.y ?? 0))}%`,
      width: hasX ? "" : `${100 * width}%`,
      height: hasY ? "" : `${100 * height}%`,
    });
    tip.replaceChildren(element("strong", "", found.title), ...readout.rows.map((row) => tipRow(row, found.at)));
    picture.append(cursor, tip);
    // Beside the pointer if there is room, and otherwise above or below it.
    const sides = [pointerX + 16, pointerX - 16 - tip.offsetWidth];
    const beside = sides.find((x) => x >= 0 && x + tip.offsetWidth <= frame.width);
    const above = event.clientY > tip.offsetHeight + 24 ? pointerY - 24 - tip.offsetHeight : pointerY + 24;
    const level = Math.max(0, Math.min(pointerY - tip.offsetHeight / 2, frame.height - tip.offsetHeight));
    tip.style.left = `${beside ?? (frame.width - tip.offsetWidth) / 2}px`;
    tip.style.top = `${beside === undefined ? above : level}px`;
  };
  picture.addEventListener("pointermove", show);
  picture.addEventListener("pointerdown", show);
  // A finger leaves as it lifts, so its values stay until the next touch elsewhere.
  picture.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  document.addEventListener("pointerdown", (event) => picture.contains(event.target) || hide());
}

document.querySelectorAll(".plot").forEach((plot) => {
  const readouts = JSON.parse(plot.querySelector("script").textContent);
  for (const row of readouts.flatMap((readout) => readout.rows)) {
    if (typeof row.texts === "string") row.texts = row.texts.split("|");
  }
  plot.querySelectorAll(".picture").forEach((picture) => addHover(picture, readouts));
});
