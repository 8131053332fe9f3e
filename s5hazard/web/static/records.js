// The controls of the tab of records: where they come from, and the search.

import { html } from "./elements.js";
import { Refusal } from "./server.js";
import { runTask, withProgress } from "./tasks.js";
import { say } from "./words.js";

export class Records {
  // `act` runs a step, shows any refusal, and then shows the tab anew.
  constructor(project, act) {
    Object.assign(this, { project, act });
  }

  get values() {
    return this.project.values("records");
  }

  forgetSet() {
    delete this.values.member;
    delete this.project.kept.set;
  }

  // The form's values, without the set that was found for them.
  asked() {
    return JSON.stringify(Object.entries(this.values).filter(([name, value]) => name !== "member" && value).sort());
  }

  noteSet() {
    if (this.values.member) this.noted = { asked: this.asked(), member: this.values.member, set: this.project.kept.set };
  }

  // A set answers one form. It goes when the form changes, and comes back if that is undone.
  edited() {
    this.forgetSet();
    if (this.noted?.asked === this.asked()) [this.values.member, this.project.kept.set] = [this.noted.member, this.noted.set];
  }

  loader(look) {
    return this.button(say("Load the project's records"), () => this.select({ isNew: false }), look);
  }

  // A set for a form or a project that has changed since would pass for one that obeys it.
  hasChanged(values, asked) {
    return values !== this.values || asked !== this.asked();
  }

  async select({ isNew }) {
    const { values } = this;
    const earlier = values.member;
    if (isNew) delete values.member;
    const [body, asked] = [this.project.body(["isolation"], "records"), this.asked()];
    values.member = earlier;
    const found = await runTask(this.project.post, "select", {}, body);
    if (!found || this.hasChanged(values, asked)) return;
    this.values.member = found.member;
    this.project.kept.set = found.set;
  }

  // A search that is cancelled, or fails, leaves the set as it was.
  async exclude(name) {
    const { values } = this;
    const earlier = [values.excluded, values.member, this.project.kept.set];
    values.excluded = [...(values.excluded ?? []), name];
    this.forgetSet();
    const asked = this.asked();
    try {
      await this.select({ isNew: true });
    } finally {
      if (!values.member && !this.hasChanged(values, asked)) [values.excluded, values.member, this.project.kept.set] = earlier;
    }
  }

  async upload(kind, file) {
    const limit = this.project.setup.upload_limits_mb[kind];
    if (file.size > 1e6 * limit) throw new Refusal(say("{} is over {} MB, the page's limit. The command s5hazard project has none.", file.name, limit));
    const answer = await withProgress(say("Reading the file"), (signal) => this.project.post("upload", { kind, name: file.name }, file, { method: "PUT", signal }));
    if (!answer) return;
    // A name says nothing of the content. The members stay, to be loaded from this file and checked.
    delete this.project.kept.set;
    if (!this.values.archive) this.forgetSet(); // it was ESM's
    if (this.values[kind]?.split(/[\\/]/).pop() !== file.name) this.values[kind] = file.name;
    this.project.kept[kind] = (await answer.json()).id;
  }

  button(text, step, look) {
    return html("button", { type: "button", class: look, click: () => this.act(step) }, text);
  }

  chooser(kind, text) {
    const input = html("input", { type: "file", hidden: "", name: kind, change: () => this.act(() => this.upload(kind, input.files[0])) });
    const limit = say("up to {} MB", this.project.setup.upload_limits_mb[kind]);
    return html("div", { class: "whole" }, html("button", { type: "button", click: () => input.click() }, text), input, html("p", { class: "hint" }, this.values[kind] || limit));
  }

  useEsm() {
    for (const kind of ["archive", "metadata"]) delete this.values[kind];
    this.forgetSet();
  }

  controls() {
    const { archive, member, excluded } = this.values;
    if (!this.project.setup.token) return [html("p", { class: "hint whole" }, say("Records are selected only on the server's own machine."))];
    const source = archive
      ? say("The records are those of {}.", archive)
      : say("The records come from ESM, at {}. Its table of records and the best candidates are downloaded once, and kept.", this.project.setup.esm_address);
    return [
      html(
        "details", { class: "whole", open: archive ? "" : undefined }, html("summary", {}, say("Your own archive")),
        html(
          "div", { class: "pair" },
          this.chooser("archive", say("Choose a zip of records")),
          ...(archive ? [this.chooser("metadata", say("Choose a table of metadata")), this.button(say("Use ESM instead"), () => this.useEsm(), "whole")] : []),
        ),
      ),
      html("p", { class: "hint whole" }, source),
      ...(excluded?.length ? [html("p", { class: "hint whole" }, say("Excluded: {}", excluded.join(", ")), " ", this.button(say("Restore"), () => delete this.values.excluded, "quiet"))] : []),
      ...(member ? [this.loader("main whole load")] : []),
      this.button(member ? say("Search again") : say("Select the records"), () => this.select({ isNew: true }), "main whole search"),
    ];
  }
}
