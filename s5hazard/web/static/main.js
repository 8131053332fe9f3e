// The page's state, which is its address, and what each control does to it.

import { byId, html } from "./elements.js";
import { buildForm } from "./form.js";
import { setUpGridOffer } from "./grid.js";
import { NationalMap } from "./map.js";
import * as results from "./results.js";
import { setUpSearch } from "./search.js";
import { Refusal, fetchJson, request, saveAnswer, turns } from "./server.js";
import { Tabs } from "./tabs.js";
import { fixed, say, short, speak } from "./words.js";

const setup = await fetchJson("page/setup");
buildForm(setup.fields);

const inSections = (...sections) => setup.fields.filter((each) => sections.includes(each.section)).map((each) => each.name);
const [options, point] = [byId("options"), byId("point")];
const SITE = ["place", "lon", "lat"];
const TIME = inSections("time", "life");
const CODE = ["ag", "f0", "tc_star"];
const BASIN = inSections("basin");
const OF_THE_SITE = [...CODE, ...BASIN]; // they would be wrong at any other
const OPTIONS = [...options.elements].map((field) => field.name).filter(Boolean);
const TYPING_PAUSE_MS = 350;

const state = Object.fromEntries(new URLSearchParams(location.search));
const map = new NationalMap(setup.outlines, chooseSite);
const [nextTurn, nextMapTurn, layers] = [turns(), turns(), new Map()];
let shown = null;
let settled; // when the results are those of the state
let typing;

const some = (names) => Object.fromEntries(names.map((name) => [name, state[name]]));
const blank = (names) => Object.fromEntries(names.map((name) => [name, ""]));
// In Italian a lone 2,8 is one period, which the semicolon tells the server.
const periods = () => (state.language === "it" && /^\d+,\d+$/.test(state.periods) ? `${state.periods};` : state.periods);
const caseQuery = () => ({ ...some([...SITE, ...OPTIONS, "language"]), periods: periods() });
const comparedTexts = () => (state.compare ?? "").split("|").filter(Boolean).slice(0, results.COMPARED_COLOURS.length);
const textOf = (view) => view.label ?? `${view.lon} ${view.lat}`;

const hasSite = () => SITE.some((name) => state[name]);
const tabs = new Tabs(setup, {
  hasSite,
  site: () => ({ ...some([...SITE, ...OPTIONS.filter((name) => name !== "periods")]), periods_s: periods() }),
  open({ site: { periods_s: listed = "", ...site }, language = state.language }) {
    Object.assign(replaced, blank(Object.keys(replaced)));
    change({ ...blank([...SITE, ...OPTIONS, "compare"]), ...site, periods: listed, language });
    openFolds();
  },
});

function siteOf(text) {
  const [, lon, lat] = text.match(/^(-?[\d.]+) (-?[\d.]+)$/) ?? [];
  return lon ? { lon, lat } : { place: text };
}

function change(values) {
  clearTimeout(typing);
  Object.assign(state, values);
  if (state.nominal_life || state.use_class || state.cu) state.limit_state ||= "SLV";
  const address = new URLSearchParams(Object.entries(state).filter(([, value]) => value));
  history.replaceState(null, "", `?${address}`);
  showControls();
  tabs.show(state.tab);
  settled = refresh();
}

function chooseSite(site) {
  const isFirst = !state.place && !state.lon;
  change({ ...blank([...SITE, ...(isFirst ? [] : OF_THE_SITE)]), ...site });
}

function fill(field, value = "") {
  if (field.options) {
    const match = [...field.options].find((each) => [each.value, each.text].some((it) => it.toLowerCase() === value.toLowerCase()));
    // An address may hold a value that the list lacks, and the page must show what it computes.
    if (!match) field.append(html("option", {}, value));
    field.value = match?.value ?? value;
  } else if (field.value.trim() !== value) {
    field.value = value;
  }
}

function showControls() {
  speak(state.language, setup.italian);
  byId("language").textContent = state.language === "it" ? "English" : "Italiano";
  byId("town").placeholder = say("Type a name");
  byId("made-by").textContent = `s5hazard ${setup.version}`;
  byId("basin-hint").textContent = setup.has_basins
    ? say("The map of basins gives the width and the distance, unless you give both.")
    : say("Give the first four values, for a site on ground C or D.");
  options.elements.periods.placeholder = `${short(2.8)}; 6`;
  showGrid();
  for (const name of OPTIONS) fill(options.elements[name], state[name]);
  for (const name of ["lon", "lat"]) fill(point.elements[name], state[name]);
  fill(byId("town"), state.place);
  document.querySelector("main").dataset.tab = state.tab;
  for (const button of byId("tabs").children) button.setAttribute("aria-current", button.value === state.tab);
  byId("period").replaceChildren(...setup.periods_s.map((each) => html("option", { value: each }, short(each))));
  fill(byId("period"), state.period || "10");
  options.elements.damping.placeholder = short(setup.damping_pct);
  options.elements.return_period.disabled = Boolean(state.limit_state && !state.return_period);
  byId("life").hidden = !["limit_state", ...inSections("life")].some((name) => state[name]);
  for (const button of document.querySelectorAll(".switch button")) {
    button.setAttribute("aria-pressed", button.value === (state[button.parentElement.dataset.view] ?? ""));
  }
}

function openFolds() {
  byId("basin").open = BASIN.some((name) => state[name]);
  byId("code").open = inSections("code").some((name) => state[name]);
}

function showGrid() {
  byId("code-hint").textContent = setup.has_grid
    ? say("The decree's grid is used, unless you give all three values.")
    : say("Give all three values, or download the code's grid.");
  byId("grid-offer").hidden = setup.has_grid || !setup.grid_token || !shown || Boolean(shown.view.ntc);
  byId("grid-terms").textContent = setup.grid_terms[state.language];
}

// The fields left empty show, in grey, the values that were used.
function showUsed(view) {
  const used = {
    return_period: view?.states ? "" : view?.limit_state ? fixed(view.return_period_y, 0) : "475",
    nominal_life: view?.limit_state && short(view.limit_state.nominal_life_y),
    cu: view?.limit_state && short(view.limit_state.use_coefficient),
    vs30: view && short(view.vs30),
    ag: view?.ntc && fixed(view.ntc.ag_g, 4),
    f0: view?.ntc && fixed(view.ntc.f0, 3),
    basin_width: view?.basin && short(view.basin.width_m),
    flank_distance: view?.basin && short(view.basin.flank_distance_m),
    tc_star: view?.ntc && fixed(view.ntc.tc_star_s, 3),
  };
  for (const [name, text] of Object.entries(used)) options.elements[name].placeholder = text ?? "";
  for (const name of ["lon", "lat"]) point.elements[name].placeholder = view ? fixed(view[name], 4) : "";
  if (view?.limit_state && state.cu) fill(options.elements.use_class, view.limit_state.use_class);
  if (view && !state.ground) fill(options.elements.ground, view.ground);
}

function showProblem(error) {
  if (!(error instanceof Refusal)) throw error;
  byId("problem").hidden = false;
  byId("problem").replaceChildren(
    html("p", {}, error.message),
    ...error.candidates.map(({ label }) => html("button", { type: "button", click: () => chooseSite({ place: label }) }, label)),
  );
}

function draw() {
  if (!shown) return;
  const { view, compared, curve, shares } = shown;
  const others = compared.filter((each) => each.view && textOf(each.view) !== textOf(view));
  results.showSpectra(view, others, state.show === "sa");
  results.showCompared(compared, (text) => change({ compare: comparedTexts().filter((each) => each !== text).join("|") }));
  if (curve) results.showCurve(curve, view.return_period_y);
  if (shares) results.showShares(shares);
  map.mark(view, others.map((each) => ({ ...each.view, colour: each.colour })));
  byId("pin").disabled = compared.length === results.COMPARED_COLOURS.length || comparedTexts().includes(textOf(view));
}

async function fetchCompared(text, index) {
  const entry = { text, colour: results.COMPARED_COLOURS[index] };
  const query = { ...caseQuery(), ...blank([...SITE, ...OF_THE_SITE]), ...siteOf(text) };
  return fetchJson("page/view", query).then((view) => ({ ...entry, view }), (error) => ({ ...entry, problem: error.message }));
}

async function refresh() {
  const isLast = nextTurn();
  byId("welcome").hidden = hasSite();
  byId("results").setAttribute("aria-busy", true);
  let [found, problem] = [null, null];
  // Of all four limit states, the hazard that is shown is that of SLV.
  const ofRock = { ...some([...SITE, ...TIME, "language"]), limit_state: state.limit_state === "all" ? "SLV" : state.limit_state };
  if (hasSite()) {
    const ofHazard = { ...ofRock, period: state.period || "10", q: "", periods: "" };
    const answers = await Promise.allSettled([
      fetchJson("page/view", caseQuery()),
      fetchJson("api/hazard-curve", { ...caseQuery(), ...ofHazard }),
      fetchJson("api/disaggregation", ofHazard),
      ...comparedTexts().map(fetchCompared),
    ]);
    const [view, curve, shares, ...compared] = answers.map((each) => each.value);
    const isOutsideS5 = view?.d10_cm === null;
    problem = isOutsideS5 ? null : answers.find((each) => each.reason)?.reason;
    found = problem ? null : { view, compared, ...(isOutsideS5 ? {} : { curve, shares }) };
  }
  if (!isLast()) return;
  // Numbers for other inputs never stay beside an error.
  shown = found;
  byId("results").hidden = !found;
  byId("results").setAttribute("aria-busy", false);
  byId("problem").hidden = true;
  byId("status").textContent = "";
  document.title = found ? `${results.siteName(found.view)} · s5hazard` : "s5hazard";
  showUsed(found?.view);
  if (problem) showProblem(problem);
  setup.has_grid = found?.view.has_grid ?? setup.has_grid;
  showGrid();
  if (found) results.showSummary(found.view, Boolean(state.periods || found.view.states));
  else map.mark(state.lon && state.lat ? { lon: +state.lon, lat: +state.lat } : null);
  draw();
  refreshMap(found?.view.return_period_y ?? 475).catch(showProblem);
  results.showRange(found?.view.d10_cm ? undefined : null);
  // The first range takes seconds, so nothing else waits for it.
  if (found?.view.d10_cm && !state.tab) fetchJson("page/range", ofRock).catch(() => null).then((range) => isLast() && results.showRange(range));
}

async function refreshMap(years) {
  const [isLast, quantity] = [nextMapTurn(), state.map === "td" ? "td" : "d10"];
  const key = `${quantity} ${years}`;
  if (!layers.has(key)) {
    byId("map-title").textContent = say("Computing the map…");
    layers.set(key, await fetchJson("page/map", { quantity, return_period: years }));
  }
  if (!isLast()) return;
  map.show(layers.get(key));
  byId("map-title").textContent = say("{}, ground A, {} years", quantity === "td" ? "s" : "cm", layers.get(key).return_period_y);
}

// The choice of a list that a typed value has replaced. It comes back if that value is deleted,
// where the list's default would lower the action unseen.
const replaced = {};

// An edit also clears the fields that answer the same question.
function edited({ name, value }) {
  const rivals = {
    limit_state: value ? ["return_period"] : ["nominal_life", "use_class", "cu"],
    use_class: ["cu"],
    cu: ["use_class"],
    ground: value === "E" ? [] : ["vs30"],
    vs30: state.ground === "E" ? [] : ["ground"],
  };
  // The code's values are those of one return period.
  const outdated = TIME.includes(name) ? CODE : [];
  const values = { ...blank([...(rivals[name] ?? []), ...outdated]), [name]: value.trim() };
  const list = { vs30: "ground", cu: "use_class" }[name];
  if (list in values) {
    if (state[list] || !replaced[list]) replaced[list] = state[list] || options.elements[list].value;
    if (!values[name]) [values[list], replaced[list]] = [replaced[list], ""];
  }
  return values;
}

const typedPoint = () => ["lon", "lat"].map((name) => point.elements[name].value.trim());

function editPoint() {
  const [lon, lat] = typedPoint();
  if (lon && lat && (lon !== state.lon || lat !== state.lat)) chooseSite({ lon, lat });
}

// One coordinate alone goes with the other as its box shows it, in grey.
function leavePoint({ relatedTarget }) {
  const [lon, lat] = typedPoint();
  if (!shown || point.contains(relatedTarget) || !lon === !lat) return;
  chooseSite({ lon: lon || point.elements.lon.placeholder, lat: lat || point.elements.lat.placeholder });
}

// The periods must mean the same in the other language, where a comma is read differently.
function switchLanguage() {
  if (state.language === "it") change({ language: "en", periods: periods() });
  else change({ language: "it", periods: state.periods?.replace(/^(\d+),(\d+)$/, "$1; $2") });
}

async function save(button) {
  await settled;
  if (!shown) return;
  const format = button.dataset.download;
  const [curve, units] = byId("export").value.split(" ");
  const [path, more] = format === "csv"
    ? ["api/spectrum", { format, curve: shown.view.d10_cm === null ? "ntc" : "" }]
    : ["api/export", { curve, units }];
  byId("status").textContent = say("Preparing the file…");
  button.setAttribute("aria-disabled", true);
  byId("status").textContent = await request(path, { ...caseQuery(), ...more }).then(saveAnswer).then(() => "", (error) => error.message);
  button.removeAttribute("aria-disabled");
}

setUpSearch((place) => (place && place !== state.place ? chooseSite({ place }) : change({})));
setUpGridOffer(setup.grid_token, () => state.language, () => change({}));
byId("export").addEventListener("change", ({ target }) => (target.dataset.isChosen = true));
options.addEventListener("input", ({ target }) => {
  if (target.options) return change(edited(target));
  Object.assign(state, edited(target));
  nextTurn();
  tabs.nextTurn();
  for (const id of ["results", "check-results"]) byId(id).setAttribute("aria-busy", true);
  clearTimeout(typing);
  typing = setTimeout(change, TYPING_PAUSE_MS, {});
});
for (const button of byId("tabs").children) button.addEventListener("click", () => change({ tab: button.value }));
point.addEventListener("change", editPoint);
point.addEventListener("focusout", leavePoint);
byId("period").addEventListener("change", ({ target }) => change({ period: target.value }));
byId("language").addEventListener("click", switchLanguage);
byId("pin").addEventListener("click", () => change({ compare: [...comparedTexts(), textOf(shown.view)].join("|") }));
byId("share").addEventListener("click", async () => {
  const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  byId("status").textContent = copied ? say("The link is copied.") : location.href;
});
for (const button of document.querySelectorAll(".switch button")) {
  button.addEventListener("click", () => change({ [button.parentElement.dataset.view]: button.value }));
}
for (const button of document.querySelectorAll("[data-download]")) {
  button.addEventListener("click", () => button.hasAttribute("aria-disabled") || save(button));
}
addEventListener("resize", () => {
  draw();
  tabs.draw();
});

state.language = (state.language ?? navigator.language).startsWith("it") ? "it" : "en";
if (![...byId("tabs").children].some((each) => each.value === state.tab)) state.tab = "";
if (/^(all|tutti)$/i.test(state.limit_state)) state.limit_state = "all";
if (state.project) tabs.project.people.name = state.project; // in the address of release 0.1
state.project = "";
document.querySelector("main").hidden = false; // only now does anything typed have an effect
openFolds();
change({});
