/** Lists the commands that a person can give on a thread, and answers a maintainer's misspelt one. */

import * as z from "zod";
import type { Manifest, Trigger } from "../../engine/manifest.ts";
import { memoryReader } from "../../engine/memory.ts";
import type { Request } from "../../engine/request.ts";
import { alreadyHandled } from "../../engine/skips.ts";
import { markersOf } from "../../engine/status/comments.ts";
import { anyThread } from "../../engine/threads.ts";
import type { Context, Decision, RunInfo, Workflow } from "../../engine/workflow.ts";
import { type Issue, sameName } from "../../github/model.ts";
import { bullets, code, join, type Markdown, oneLine, paragraphs } from "../../markdown/parts.ts";
import { isTemplateId } from "../../templates.ts";
import { render } from "../../wording.ts";

const memoryOf = memoryReader({ told: z.string() });

interface Asker {
  readonly isMaintainer: boolean;
  readonly isAuthor: boolean;
}

function mayUse({ who }: Trigger, { isMaintainer, isAuthor }: Asker): boolean {
  return who === "anyone" || isMaintainer || (who === "author" && isAuthor);
}

function worksOn(run: RunInfo, { name, subject, agent }: Manifest, { anywhere }: Trigger, thread: Issue): boolean {
  const isInPlace = anywhere || subject === "repository" || (subject === "pull_request") === thread.isPull;
  const hasBackend = !agent || agent.isOptional || run.hasModel(name);
  return isInPlace && hasBackend && !run.config.disabled_workflows.includes(name);
}

function describe(run: RunInfo, { description = "" }: Manifest, command: string): Markdown {
  const id = `help.command_${command}`;
  const meaning = isTemplateId(id) ? render(run.wording, { id, values: {} }) : oneLine(description);
  return join([code(`/oz-${command}`), meaning], ": ");
}

function listCommands(run: RunInfo, thread: Issue, asker: Asker): Markdown {
  const usable = (cause: Trigger["cause"]): [Manifest, Trigger][] =>
    run.manifests.filter(({ name }) => name !== "help").flatMap((manifest) =>
      manifest.on
        .filter((trigger) =>
          trigger.cause === cause && mayUse(trigger, asker) && worksOn(run, manifest, trigger, thread)
        )
        .map((trigger): [Manifest, Trigger] => [manifest, trigger])
    );
  const commands = usable("command").map(([manifest, { command }]) => describe(run, manifest, command!));
  if (!commands.length) return run.say("help.no_commands");
  const mayMention = thread.isPull && usable("mention").length > 0;
  return paragraphs(
    run.say("help.commands", { commands_markdown: bullets(commands) }),
    mayMention ? run.say("help.mention") : undefined,
  );
}

async function gather(context: Context, request: Request): Promise<Decision> {
  const { github, say } = context;
  const [thread, isMaintainer, comments] = await Promise.all([
    anyThread(context, request),
    request.cause === "manual" || github.isKnownMaintainer(request.by),
    github.thread(request.number).comments(),
  ]);
  if (request.cause === "near_miss") {
    const text = say("help.near_miss", { command: `/oz-${request.argument}` });
    return { effects: [], report: () => ({ text }) };
  }

  // Anyone can repeat a request, so others are answered once on a thread.
  const told = request.by?.login;
  const wasTold = markersOf(comments, request.workflow).some((marker) => sameName(memoryOf(marker).told, told));
  if (wasTold && !isMaintainer) throw alreadyHandled();
  const text = listCommands(context, thread, { isMaintainer, isAuthor: sameName(told, thread.author?.login) });
  return { effects: [], report: () => ({ text, memory: { told } }) };
}

export const workflow: Workflow = { gather, repliesInThread: true };
