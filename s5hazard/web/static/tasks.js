// Long work on the server, with a bar that shows its progress and a button that cancels it.

import { byId } from "./elements.js";
import { Refusal, fetchJson } from "./server.js";
import { say } from "./words.js";

const POLL_MS = 200;
let isBusy = false;

function show(text, done, total) {
  byId("task-stage").textContent = total > 1 ? `${text}: ${done} / ${total}` : `${text}…`;
  if (total > 1) Object.assign(byId("task-bar"), { max: total, value: done });
  else byId("task-bar").removeAttribute("value");
}

// `work` gets a signal, which is aborted by the button. The result is null if that was pressed.
export async function withProgress(text, work) {
  if (isBusy) throw new Refusal(say("Wait for the work that is running, or cancel it."));
  const stop = new AbortController();
  byId("task-cancel").onclick = () => stop.abort();
  show(text);
  [isBusy, byId("task").hidden] = [true, false];
  try {
    return await work(stop.signal);
  } catch (error) {
    if (stop.signal.aborted) return null;
    throw error;
  } finally {
    [isBusy, byId("task").hidden] = [false, true];
  }
}

// `post` sends a request to one of the project's routes.
export function runTask(post, path, parameters, body) {
  return withProgress(say("Starting"), async (signal) => {
    const { id } = await (await post(path, parameters, body)).json();
    while (!signal.aborted) {
      const task = await fetchJson("page/project/task", { task: id, language: document.documentElement.lang });
      if (task.error) throw new Refusal(task.error);
      if (!task.is_running && !signal.aborted) return { id, ...task.outcome };
      show(task.stage, task.done, task.total);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    await post("cancel", { task: id });
    return null;
  });
}
