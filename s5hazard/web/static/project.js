// The project: what is typed on the tabs of the checks, and the requests that are made of it.

import { hasText } from "./fields.js";
import { Refusal, request, saveAnswer } from "./server.js";
import { runTask } from "./tasks.js";
import { say } from "./words.js";

const STORE = "s5hazard project";
const empty = () => ({ people: {}, checks: {}, kind: "pendulum", kept: {} });

export class Project {
  // `site` gives the shared site's options, as they are typed.
  constructor(setup, site) {
    Object.assign(this, { setup, site }, empty());
    try {
      Object.assign(this, JSON.parse(sessionStorage.getItem(STORE)));
    } catch { /* the browser keeps nothing */ }
  }

  remember() {
    const { people, checks, kind, kept } = this;
    try {
      sessionStorage.setItem(STORE, JSON.stringify({ people, checks, kind, kept }));
    } catch { /* likewise */ }
  }

  values(check) {
    return (this.checks[check] ??= {});
  }

  fields(check) {
    return this.setup.forms.checks[check].filter((each) => each.only_for?.includes(this.kind) ?? true);
  }

  // Without the values of another kind of isolation than the one that is shown.
  typed(check) {
    const isHidden = (name) => this.setup.forms.checks[check].some((each) => each.name === name && !this.fields(check).includes(each));
    return Object.fromEntries(Object.entries(this.values(check)).filter(([name]) => !isHidden(name)));
  }

  has(check) {
    return hasText(this.typed(check));
  }

  // `wanted` is sent even if it is empty, and of the others only those that have something.
  body(others = Object.keys(this.setup.forms.checks), wanted = null) {
    const names = [...others.filter((each) => this.has(each)), ...(wanted ? [wanted] : [])];
    const checks = Object.fromEntries(names.map((each) => [each, this.typed(each)]));
    return JSON.stringify({ ...this.kept, project: { ...this.people, site: this.site(), ...checks } });
  }

  post = (path, parameters, body, options = {}) => request(
    `page/project/${path}`,
    { ...parameters, language: document.documentElement.lang },
    { method: "POST", body, headers: { "X-S5hazard-Token": this.setup.token ?? "none" }, ...options },
  );

  async download(kind, body) {
    const task = await runTask(this.post, "file", { kind }, body);
    if (task) await saveAnswer(await request("page/project/download", { task: task.id }));
  }

  // Returns the file's site and language.
  async open(file) {
    const content = file.slice(0, this.setup.most_project_bytes + 1); // enough to be refused
    const { site, language, name, client, designer, ...checks } = await (await this.post("open", { name: file.name }, content)).json();
    const given = this.setup.forms.checks.isolation.filter((each) => each.only_for && checks.isolation?.[each.name]);
    const kind = ["pendulum", ...Object.keys(this.setup.forms.kinds)].find((one) => given.every((each) => each.only_for.includes(one)));
    // The form shows one kind, and would drop the other values unseen.
    if (!kind) throw new Refusal(say("{}: no one kind of isolator has all of {}. Remove those of the other kind.", file.name, given.map((each) => each.name).join(", ")));
    // Such a section asks for the default search, and must not pass for an empty one.
    if (checks.records && !hasText(checks.records)) checks.records.components = "pairs";
    Object.assign(this, empty(), { people: { name, client, designer }, checks, kind });
    return { site, language };
  }

  clear() {
    Object.assign(this, empty());
  }
}
