/** Delivering a saved webhook payload to a fixture GitHub that is set up from it. */

import { fileError } from "../../config/problems.ts";
import type { WorkflowName } from "../../config/workflow_names.ts";
import type { Payload } from "../../engine/event.ts";
import { REPOSITORY_NAME } from "../address.ts";
import { FixtureRunner } from "../fixture_runner.ts";
import type { PlayedEvents } from "../report.ts";
import type { DryRunContext } from "../run_event.ts";
import { readPayload } from "./payload.ts";
import { peopleIn, seedCode, seedThread } from "./seed.ts";

export async function playSavedEvent(
  context: DryRunContext,
  source: { path: string; name?: string; workflow?: WorkflowName },
): Promise<PlayedEvents> {
  const { name, payload } = await readPayload(source.path, source.name);
  const { full_name = "", default_branch } = payload.repository ?? {};
  const repository = REPOSITORY_NAME.test(full_name) ? full_name : "example/project";
  const thread = payload.pull_request ?? payload.issue;
  await using runner = await FixtureRunner.open(context, {
    repository,
    defaultBranch: /^\w[\w/-]*(\.\w+)*$/.test(default_branch ?? "") ? default_branch : undefined,
    people: { [repository.split("/")[0]]: "admin", ...peopleIn(payload) },
    labels: thread?.labels.map(({ name, color }) => ({ name, color })),
  });
  const { github } = runner;
  const checkout = { root: context.repository.root, variable: context.variable };
  const change = await seedCode(github, checkout, thread?.head?.sha);
  const seeded = thread && await seedThread(github, payload, thread, change).catch((error) => {
    throw fileError(source.path, `GitHub could not have sent this (${error.message})`, "Save the payload unchanged.");
  });

  const title = [name, payload.action].filter(Boolean).join(".") +
    (thread ? ` on #${thread.number}: ${thread.title}` : "");
  const quote = (payload.comment ?? payload.review ?? thread)?.body?.trim() || undefined;
  await runner.play({ title, quote }, { name, payload: (seeded ?? payload) as Payload }, source.workflow);
  const lacksDiff = thread && github.thread(thread.number).pull && !change;
  return runner.finish([
    "The fixture GitHub holds only what the payload does. Who is a maintainer is guessed from it.",
    ...lacksDiff ? ["The pull request's commit is not in this checkout, so one file stands in for its change."] : [],
  ]);
}
