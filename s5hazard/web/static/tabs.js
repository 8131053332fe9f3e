// The tabs of the checks and of the report, and the buttons that open and save a project.

import { byId, html, withCommands } from "./elements.js";
import { controls, formOf } from "./fields.js";
import { Project } from "./project.js";
import { Records } from "./records.js";
import { Refusal, saveAnswer, turns } from "./server.js";
import { blocksOf, cautionsOf, showCheck } from "./views.js";
import { say } from "./words.js";

const TYPING_PAUSE_MS = 300;
const RELATED = { isolation: ["records"], records: ["isolation"] };
const invitations = () => ({
  isolation: say("Give the mass and the isolators. The devices are checked at SLC, so choose that limit state, or all."),
  tank: say("Give the tank's radius and the depth of its liquid."),
  mechanism: say("Describe the wall that may overturn, block by block."),
  design: say("Give the design displacement, the ductility, the mass and the kind of structure."),
  records: say("Select accelerograms that match the site's spectrum. Pairs then shake the isolation too."),
});

export class Tabs {
  // `page` has `site()` and `hasSite()` to tell of the shared site, and `change(values)` to set it.
  constructor(setup, page) {
    Object.assign(this, { page, nextTurn: turns(), project: new Project(setup, page.site), tab: "", view: null });
    this.records = new Records(this.project, (step) => this.act(step));
    byId("save-project").addEventListener("click", () => this.act(async () => saveAnswer(await this.project.post("save", {}, this.project.body()))));
    byId("open-project").addEventListener("click", () => byId("project-file").click());
    byId("project-file").addEventListener("change", ({ target }) => this.act(async () => {
      const [file] = target.files;
      target.value = "";
      page.open(await this.project.open(file));
    }));
    byId("check-form").addEventListener("submit", (event) => event.preventDefault());
  }

  // Run a step that the user asked for. Its refusal stays until the next.
  async act(step) {
    this.tell(null);
    try {
      await step();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.tell(error.message);
    }
    this.built = this.records.noted = null;
    this.show(this.tab);
  }

  tell(text) {
    byId("refusal").hidden = !text;
    byId("refusal").replaceChildren(...withCommands(text ?? ""));
    if (text) byId("refusal").scrollIntoView({ block: "nearest" });
  }

  show(tab) {
    if (tab !== this.tab) {
      this.tell(null);
      this.view = null;
      byId("check-results").replaceChildren();
    }
    this.tab = tab;
    const key = `${tab} ${document.documentElement.lang}`;
    if (tab && key !== this.built) byId("check-form").replaceChildren(...(tab === "report" ? this.reportForm() : this.checkForm()));
    this.built = key;
    this.refresh();
  }

  edited() {
    if (this.tab === "records") {
      this.records.edited();
      byId("check-form").querySelector(".load")?.toggleAttribute("hidden", !this.records.values.member);
    }
    this.project.remember();
    this.nextTurn();
    byId("check-results").setAttribute("aria-busy", true);
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.refresh(), TYPING_PAUSE_MS);
  }

  kindList() {
    const options = Object.entries(this.project.setup.forms.kinds).map(([value, name]) => html("option", { value }, say(name)));
    const list = html("select", { name: "kind", change: () => this.act(() => (this.project.kind = list.value)) }, ...options);
    list.value = this.project.kind;
    return html("label", { class: "whole" }, html("span", {}, say("Isolators")), list);
  }

  checkForm() {
    const { project, tab } = this;
    const clear = () => confirm(say("Remove this check from the project?")) && delete project.checks[tab];
    return [
      ...(tab === "isolation" ? [this.kindList()] : []),
      ...formOf(project.fields(tab), project.values(tab), () => this.edited(), project.setup.forms),
      ...(tab === "records" ? this.records.controls() : []),
      html("button", { type: "button", class: "quiet whole", click: () => this.act(clear) }, say("Clear this tab")),
    ];
  }

  reportForm() {
    const button = (kind, text, look) => this.records.button(text, () => this.project.download(kind, this.project.body()), `whole ${look}`);
    return [
      ...controls(this.project.setup.forms.people, this.project.people, () => this.project.remember()),
      button("pdf", say("PDF report"), "main"),
      button("docx", say("Word report, to edit"), ""),
      button("xlsx", say("Excel report"), ""),
    ];
  }

  async refresh() {
    const [isLast, { project, tab }, box] = [this.nextTurn(), this, byId("check-results")];
    clearTimeout(this.typing);
    project.remember();
    this.records.noteSet();
    for (const button of byId("tabs").children) button.classList.toggle("filled", button.value in project.setup.forms.checks && project.has(button.value));
    if (!tab) return;
    const isReady = tab === "report" || (tab === "records" ? this.records.values.member : project.has(tab));
    let [view, problem] = [null, null];
    if (isReady && this.page.hasSite()) {
      box.setAttribute("aria-busy", true);
      const asking = tab === "report" ? project.post("summary", {}, project.body()) : project.post("check", { name: tab }, this.checkBody());
      view = await asking.then((answer) => answer.json(), (error) => void (problem = error.message));
    }
    if (!isLast()) return;
    // Numbers for other inputs never stay beside an error.
    this.view = view;
    box.setAttribute("aria-busy", false);
    byId("check-form").classList.toggle("at-hand", Boolean(view) || !this.page.hasSite());
    if (view) return this.draw();
    const text = problem ?? (this.page.hasSite() ? invitations()[tab] : say("First type a municipality."));
    box.replaceChildren(html("p", { class: problem ? "card problem" : "card welcome", role: problem ? "alert" : undefined }, ...withCommands(text)));
    const isUnloaded = this.records.values.member && !project.kept.set && project.setup.token;
    if (problem && isUnloaded && ["isolation", "report"].includes(tab)) box.append(this.records.loader("main"));
  }

  // A tab's own values, with those of another only if they bear on it.
  checkBody() {
    const related = (RELATED[this.tab] ?? []).filter((each) => each !== "records" || this.records.values.member);
    return this.project.body(related, this.tab);
  }

  draw() {
    const { view, tab, records, project } = this;
    if (!view || !tab) return;
    if (tab === "report") {
      const none = view.blocks.length ? [] : [html("p", {}, say("There is no check yet, so the report gives the seismic action alone."))];
      const title = html("h2", {}, say("The report's first page"));
      return byId("check-results").replaceChildren(html("section", { class: "card calculation" }, title, ...cautionsOf(view), ...none, ...blocksOf(view)));
    }
    const exported = ([name, label]) => records.button(
      view.properties.length > 1 ? say("Export the spectrum: {} properties", label) : say("Export the split spectrum"),
      async () => saveAnswer(await project.post("export", { properties: name }, this.checkBody())),
    );
    const isOfRecords = tab === "records";
    showCheck(byId("check-results"), view, {
      actions: isOfRecords ? [records.button(say("Download the records"), () => project.download("zip", this.checkBody()))] : view.properties.map(exported),
      lastCell: isOfRecords && project.setup.token ? (index) => records.button(say("Exclude"), () => records.exclude(view.members[index]), "quiet") : undefined,
    });
  }
}
