// Building the page. Text only ever goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const row = (cells, tag = "td") =>
  html("tr", {}, ...cells.map((cell) => html(tag, {}, ...[cell].flat())));

// In a formula, _x or _{xy} is a subscript, and ^x or ^{xy} a power.
export const formula = (text) =>
  text.split(/([_^](?:\{[^}]*\}|.))/).map((piece, index) =>
    index % 2 ? html(piece[0] === "_" ? "sub" : "sup", {}, piece.slice(1).replace(/[{}]/g, "")) : piece);

// In prose only these symbols have subscripts, since a name may hold an underscore too.
const withSymbols = (text) =>
  text.split(/\b(d_z|S_e)\b/).flatMap((piece, index) => (index % 2 ? [piece[0], html("sub", {}, piece.slice(2))] : piece));

// What stands between backticks is a command.
export const withCommands = (text) => text.split("`").flatMap((piece, index) => (index % 2 ? html("code", {}, piece) : withSymbols(piece)));
