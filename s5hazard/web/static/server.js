// Requests to the server.

import { say } from "./words.js";

export class Refusal extends Error {
  constructor(message, candidates = []) {
    super(message);
    this.candidates = candidates;
  }
}

export async function request(path, parameters = {}, options = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));
  const response = await fetch(`${path}?${query}`, options).catch(() => {
    throw new Refusal(say("The server does not answer. Start s5hazard serve again."));
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({ detail: response.statusText }));
  throw new Refusal(problem.detail, problem.candidates);
}

export const fetchJson = async (path, parameters) => (await request(path, parameters)).json();

// Each call of the result starts a turn, and returns a test of whether that turn is still the last.
export function turns() {
  let count = 0;
  return () => {
    const own = ++count;
    return () => own === count;
  };
}

export async function saveAnswer(response) {
  const link = document.createElement("a");
  link.download = response.headers.get("Content-Disposition").match(/"(.*)"/)[1];
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
