// A check's form, built from the server's description of it. It edits a plain object of texts.

import { html } from "./elements.js";
import { say, short } from "./words.js";

export const hasText = (value) => (typeof value === "string" ? value.trim() !== "" : Object.values(value ?? {}).some(hasText));

function choice(field, values) {
  const named = field.choices.find(([value]) => value === field.default);
  const first = named?.[1] ?? field.default ?? "–";
  const others = field.choices.filter((each) => each !== named);
  const list = html("select", { name: field.name }, ...[["", first], ...others].map(([value, label]) => html("option", { value }, say(label))));
  list.value = values[field.name] === named?.[0] ? "" : values[field.name] ?? "";
  return list;
}

function input(field, values, edited) {
  const isSwitch = field.kind === "boolean";
  const control = field.kind === "choice" ? choice(field, values) : html("input", {
    name: field.name,
    type: isSwitch ? "checkbox" : undefined,
    inputmode: ["number", "integer"].includes(field.kind) ? "decimal" : undefined,
    maxlength: 200,
    autocomplete: "off",
    placeholder: typeof field.default === "number" ? short(field.default) : undefined,
  });
  if (isSwitch) control.checked = Boolean(values[field.name]);
  else if (field.kind !== "choice") control.value = values[field.name] ?? "";
  control.setAttribute("aria-required", field.is_required);
  control.addEventListener("input", () => {
    values[field.name] = isSwitch ? (control.checked ? "true" : "") : control.value;
    edited();
  });
  const look = isSwitch ? "tick" : ["choice", "string"].includes(field.kind) ? "whole" : undefined;
  return html("label", { class: look }, html("span", {}, say(field.label)), control);
}

const hint = (text) => (text ? [html("p", { class: "hint whole" }, say(text))] : []);

function fold(title, isOpen, ...content) {
  return html("details", { class: "whole", open: isOpen ? "" : undefined }, html("summary", {}, say(title)), html("div", { class: "pair" }, ...content));
}

function rows(field, values, edited) {
  const [list, box] = [(values[field.name] ??= field.is_required ? [{}] : []), html("div", { class: "rows whole", "data-rows": field.name })];
  function show() {
    box.replaceChildren(
      ...list.map((each, index) => html(
        "fieldset", { class: "pair" },
        html("legend", {}, `${index + 1}`, html("button", { type: "button", class: "quiet", click: () => remove(index) }, say("Remove"))),
        ...controls(field.fields, each, edited),
      )),
      html("button", { type: "button", click: add }, say("Add")),
    );
  }
  function add() {
    list.push({});
    show();
    box.querySelector("fieldset:last-of-type input").focus();
  }
  function remove(index) {
    list.splice(index, 1);
    show();
    edited();
  }
  show();
  return fold(field.label, field.is_required || list.length, ...hint(field.hint), box);
}

export function controls(fields, values, edited) {
  return fields.map((field) => {
    if (field.kind === "array") return rows(field, values, edited);
    if (field.kind !== "object") return input(field, values, edited);
    const own = (values[field.name] ??= {});
    return fold(field.label, hasText(own), ...controls(field.fields, own, edited));
  });
}

// `forms` gives the titles of the sections that fold, and their hints.
export function formOf(fields, values, edited, forms) {
  const open = fields.filter((each) => !forms.folds[each.section]);
  const [main, spectrum] = [false, true].map((isLast) => open.filter((each) => (each.section === "spectrum") === isLast));
  const folded = Object.entries(forms.folds).map(([name, title]) => [name, title, fields.filter((each) => each.section === name)]);
  const hints = [...new Set(main.map((each) => each.section))].flatMap((name) => hint(forms.hints[name]));
  return [
    ...controls(main, values, edited),
    ...hints,
    ...folded.filter(([, , own]) => own.length).map(([name, title, own]) =>
      fold(title, own.some((each) => hasText(values[each.name])), ...hint(forms.hints[name]), ...controls(own, values, edited))),
    ...controls(spectrum, values, edited),
  ];
}
