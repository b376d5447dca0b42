/** Asks one back end and prints its reply. A test starts this with scoped permissions. */

import { loadAgent } from "../../lib/agents/backends.ts";

const { settings, assignment, workspace, tempDir } = JSON.parse(Deno.args[0]);
const agent = await loadAgent(settings, { workspace, tempDir, variable: (name) => Deno.env.get(name), log() {} });
const gate = { timeoutMs: 1000, before: () => Promise.resolve({}), after: () => Promise.resolve({}) };
const session = await agent.open({ ...assignment, gate, signal: new AbortController().signal });
console.log(await session.send("The first prompt").finally(session.close));
