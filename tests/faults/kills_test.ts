// The matrix imitates a killed process by refusing all that it sends. These are real kills, and leave the same behind.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { casesOf, rerun, runWithFault } from "./cases.ts";
import { namer } from "./faults.ts";
import { pictureOf } from "./picture.ts";
import { setStage } from "./stage.ts";

const KILLS = [
  ["enforce, closing", "POST issues/2/comments (1)"],
  ["spec", "POST /acme/widgets.git/git-receive-pack (1)"],
];

for (const [name, at] of KILLS) {
  Deno.test(`${name}: SIGKILL at ${at} leaves what the imitation does, and a re-run finishes`, async () => {
    await using stage = await setStage(name);
    const { world, github, clean } = stage;
    const imitated = await runWithFault(
      stage,
      casesOf(stage).find(({ request, fault }) => request.name === at && fault.kills),
    );

    stage.reset();
    for (const task of clean.tasks) world.agent(task, stage.recording(task));
    const identify = namer();
    const stop = github.intercept(async (request, proceed) => {
      if (identify(request).name !== at) return;
      await proceed();
      child.kill("SIGKILL");
      await child.status;
    });
    const { child, finished, env } = await world.start(stage.event, { runId: "7" });
    assert.equal((await finished).code, 137);
    stop();
    github.state.runs["7"] = { status: "completed", conclusion: "failure" };

    const picture = await pictureOf(github);
    assert.deepEqual(picture, imitated.picture);
    if (clean.edits) assert.match(readdirSync(join(env.RUNNER_TEMP, "ozma/results")).join(), /\.patch/);
    assert.deepEqual(await rerun(stage, { picture, runId: "7" }), []);
  });
}
