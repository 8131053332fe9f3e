// Charts in SVG, drawn at the width of their box.

import { html, svg } from "./elements.js";
import { fixed, rounded, short } from "./words.js";

const MARGIN = { left: 56, right: 12, top: 10, bottom: 40 };

function linearTicks(low, high, most) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = unit * [1, 2, 5, 10].find((each) => (high - low) / (each * unit) <= most);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

function logTicks(low, high) {
  const decades = Array.from({ length: 16 }, (_, i) => 10 ** (i - 8));
  const steps = high / low > 300 ? [1] : [1, 3];
  return decades.flatMap((each) => steps.map((step) => step * each))
    .filter((each) => each >= 0.999 * low && each <= 1.001 * high);
}

function scale({ low, high, log }, from, to) {
  const f = log ? Math.log : (value) => value;
  const place = (value) => from + (to - from) * (f(value) - f(low)) / (f(high) - f(low));
  place.ticks = log ? logTicks(low, high) : linearTicks(low, high, Math.max(Math.abs(to - from) / 42, 5));
  place.back = (pixel) => low + (high - low) * (pixel - from) / (to - from);
  return place;
}

// Axes are {low, high, label, log}. What is appended to `plot` is cut off at them.
export function frame(box, height, xAxis, yAxis) {
  const width = Math.max(box.clientWidth, 220);
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const [x, y] = [scale(xAxis, left, right), scale(yAxis, bottom, top)];
  const area = { x: left, y: top, width: right - left, height: bottom - top };
  const plot = svg("svg", { ...area, viewBox: Object.values(area).join(" ") });
  const label = (text, attributes) => svg("text", { "text-anchor": "middle", ...attributes }, text);
  const picture = svg(
    "svg", { width, height, role: "img", "aria-label": `${yAxis.label} / ${xAxis.label}` },
    ...x.ticks.map((at) => svg("path", { d: `M${x(at)} ${top}V${bottom}`, stroke: "#e8ebee" })),
    ...y.ticks.map((at) => svg("path", { d: `M${left} ${y(at)}H${right}`, stroke: "#e8ebee" })),
    ...x.ticks.map((at) => label(short(at), { x: x(at), y: bottom + 16 })),
    ...y.ticks.map((at) => label(short(at), { x: left - 5, y: y(at) + 4, "text-anchor": "end" })),
    label(xAxis.label, { x: (left + right) / 2, y: height - 6 }),
    label(yAxis.label, { transform: `translate(10 ${(top + bottom) / 2}) rotate(-90)` }),
    plot,
    svg("rect", { ...area, fill: "none", stroke: "#8d98a3" }),
  );
  box.replaceChildren(picture);
  const path = (xs, ys) => xs.map((at, i) => `${x(at).toFixed(1)},${y(ys[i]).toFixed(1)}`).join(" ");
  return { box, picture, plot, x, y, path, xAxis, yAxis };
}

const stroke = ({ colour, dashes, width = 1.8 }) =>
  ({ fill: "none", stroke: colour, "stroke-width": width, "stroke-dasharray": dashes, "stroke-linejoin": "round" });

const dot = (cx, cy, { colour, width }) => svg("circle", { cx, cy, r: 2.4 * width, fill: colour });

export function swatch(line) {
  const look = line.style === "filled" ? { colour: `${line.colour}66`, width: 10 } : line;
  const mark = line.style === "points" ? dot(12, 5, line) : svg("path", { d: "M0 5H24", ...stroke(look) });
  return svg("svg", { width: 24, height: 10, "aria-hidden": true }, mark);
}

export function drawLine(chart, line) {
  chart.plot.append(svg("polyline", { points: chart.path(line.xs, line.ys), "data-name": line.name, ...stroke(line) }));
}

export const drawGuide = (chart, xs, ys) => drawLine(chart, { xs, ys, colour: "#55606b", dashes: "2 3", width: 1 });

export function drawLegend(chart, lines) {
  chart.box.append(html("div", { class: "legend" }, ...lines.map((line) => html("span", {}, swatch(line), line.label))));
}

function valueAt({ xs, ys }, at) {
  const after = xs.findIndex((each) => each >= at);
  if (after < 0 || xs[0] > at) return NaN;
  const before = Math.max(after - 1, 0);
  return ys[before] + (ys[after] - ys[before]) * ((at - xs[before]) / (xs[after] - xs[before]) || 0);
}

// Under the pointer, each line's value.
export function readOut(chart, lines, unit) {
  const [rule, note] = [svg("path", { stroke: "#55606b" }), html("div", { class: "reading", hidden: "" })];
  chart.plot.append(rule);
  chart.box.append(note);
  const hide = () => {
    note.hidden = true;
    rule.removeAttribute("d");
  };
  chart.picture.addEventListener("pointerleave", hide);
  chart.picture.addEventListener("pointermove", (event) => {
    const period = Math.round(20 * chart.x.back(event.clientX - chart.picture.getBoundingClientRect().left)) / 20;
    if (period < chart.xAxis.low || period > chart.xAxis.high) return hide();
    const values = lines.map((line) => [line.label, valueAt(line, period)]).filter(([, value]) => !isNaN(value));
    note.textContent = [`T = ${fixed(period, 2)} s`, ...values.map(([name, value]) => `${name}: ${rounded(value)} ${unit}`)].join("\n");
    note.hidden = false;
    const isLeft = period < chart.xAxis.high / 2;
    Object.assign(note.style, { left: isLeft ? "" : "64px", right: isLeft ? "20px" : "" });
    rule.setAttribute("d", `M${chart.x(period)} 0V999`);
  });
}

const DASHES = { dashed: "6 4", dotted: "2 3" };
const PIXELS_PER_POINT = 1.25;

// To scale, a span grows about its middle until a unit is as long on both axes.
function toScale(spans, box, height) {
  const pixels = [Math.max(box.clientWidth, 220) - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
  const unit = Math.max(...spans.map(([low, high], axis) => (high - low) / pixels[axis]));
  return spans.map(([low, high], axis) => [-1, 1].map((side) => (low + high + side * unit * pixels[axis]) / 2));
}

// A drawing that the server describes, as it does for the report.
export function drawPicture(box, drawing) {
  const height = Math.min(Math.max(0.72 * box.clientWidth, 250), 330);
  const spans = drawing.is_to_scale ? toScale(drawing.spans, box, height) : drawing.spans;
  const chart = frame(box, height, ...spans.map(([low, high], axis) => ({ low, high, label: axis ? drawing.y_label : drawing.x_label })));
  const lines = drawing.lines.map((each) => ({ ...each, dashes: DASHES[each.style], width: PIXELS_PER_POINT * each.width_pt }));
  for (const line of lines) {
    const { xs, ys, colour, style } = line;
    if (style === "points") chart.plot.append(...xs.map((x, at) => dot(chart.x(x), chart.y(ys[at]), line)));
    else if (style === "filled") chart.plot.append(svg("polygon", { points: chart.path(xs, ys), fill: `${colour}66`, stroke: colour }));
    else drawLine(chart, line);
  }
  chart.plot.append(...drawing.texts.map(([x, y, text]) => svg("text", { x: chart.x(x) + 6, y: chart.y(y) - 3 }, text)));
  drawLegend(chart, lines.filter((each) => each.label));
}
