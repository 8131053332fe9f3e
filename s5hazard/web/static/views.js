// Showing a check, as the server set it out.

import { drawPicture } from "./charts.js";
import { formula, html, withCommands } from "./elements.js";
import { say } from "./words.js";

// The server puts a user's text in a list, so that it is never read as a formula.
const cell = (tag, text, look) => html(tag, { class: look }, ...(Array.isArray(text) ? text : formula(text)));
const items = (texts) => html("ul", {}, ...texts.map((text) => html("li", {}, ...withCommands(text))));

function stepRow([label, how, value, unit, clause]) {
  const middle = how ? [cell("td", how, "how"), cell("td", value, "value")] : [html("td", { class: "value", colspan: 2 }, value)];
  return html("tr", {}, cell("td", label), ...middle, cell("td", unit, "unit"), cell("td", clause));
}

export function cautionsOf({ cautions }) {
  return cautions.length ? [html("div", { class: "caution boxed", role: "note" }, html("strong", {}, say("Caution")), items(cautions))] : [];
}

// `lastCell` may give one more cell for a table's row, from its index.
export function blocksOf({ blocks }, lastCell) {
  return blocks.flatMap(({ text, title, steps, header, rows, are_words: areWords, starts }) => {
    if (text) return [html("p", {}, text)];
    if (title) {
      const lines = steps.map(stepRow);
      return [html("h3", {}, title), ...(steps.length ? [html("table", { class: "steps" }, ...lines)] : [])];
    }
    const line = (tag, cells, ...more) => html("tr", {}, ...cells.map((each, at) => cell(tag, each, areWords[at] ? "words" : undefined)), ...more);
    const body = rows.map((each, index) => line("td", each, ...(lastCell ? [html("td", {}, lastCell(index))] : [])));
    for (const index of starts) body[index].classList.add("start");
    return [html("div", { class: starts.length ? "across grouped" : "across", tabindex: 0 }, html("table", {}, line("th", header), ...body))];
  });
}

export function showCheck(box, view, { actions = [], lastCell } = {}) {
  const verdict = html("p", { class: `verdict ${{ true: "passes", false: "fails" }[view.passes] ?? ""}` }, view.verdict);
  const charts = view.drawings.map(() => html("div", { class: "chart" }));
  box.replaceChildren(
    html(
      "section", { class: "card" },
      html("div", { class: "bar" }, html("h2", {}, [view.state, view.title].filter(Boolean).join(": ")), ...(view.verdict ? [verdict] : [])),
      ...cautionsOf(view),
      html("dl", { class: "values" }, ...view.values.map(([label, text]) => html("div", {}, cell("dt", label), html("dd", {}, text)))),
      ...(actions.length ? [html("div", { class: "bar start" }, ...actions)] : []),
      html("div", { class: "pictures" }, ...view.drawings.map(({ title }, index) => html("figure", {}, html("figcaption", {}, title), charts[index]))),
    ),
    html("section", { class: "card calculation" }, html("h2", {}, say("Calculation")), ...blocksOf(view, lastCell)),
    html("section", { class: "card notes" }, html("h2", {}, say("Notes")), items(view.notes)),
  );
  view.drawings.forEach((each, index) => drawPicture(charts[index], each));
}
