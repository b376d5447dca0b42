import assert from "node:assert/strict";
import { recordedAgent, type Recording } from "../../lib/agents/recorded.ts";
import { failsAs, Rig } from "./rig.ts";

Deno.test("each session replays one recording, files included, until none is left", async () => {
  await using rig = new Rig();
  rig.write({ "temp/tree/old.txt": "old" });
  const recordings: Recording[] = [{ answer: { a: 1 }, files: { "new/a.txt": "a", "old.txt": null } }, {
    answer: "text",
  }];
  const agent = recordedAgent(() => recordings.shift());
  const first = await agent.open(rig.assignment({ access: "write" }));
  assert.deepEqual([await first.send("p"), await first.send("again")], ['{"a":1}', '{"a":1}']);
  assert.deepEqual([await rig.read("temp/tree/new/a.txt"), await rig.read("temp/tree/old.txt")], ["a", undefined]);
  assert.equal(await (await agent.open(rig.assignment())).send("p"), "text");
  await failsAs("misconfigured", (await agent.open(rig.assignment({ task: "review" }))).send("p"), /the review task/);
});

Deno.test("a recorded file cannot leave the work tree or enter its git folder", async () => {
  await using rig = new Rig();
  await Deno.symlink(rig.host.workspace, `${rig.workTree}/link`);
  for (const path of ["../x", `${rig.root}/x`, ".git/config", "link/x"]) {
    const session = await recordedAgent(() => ({ answer: {}, files: { [path]: "x" } }))
      .open(rig.assignment({ access: "write" }));
    await failsAs("misconfigured", session.send("p"), /plain path/);
  }
});
