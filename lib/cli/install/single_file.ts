/** Version 0.1.0 wrote one workflow file. Cut into today's three, it can be merged like any later install. */
import { Document, isMap, isScalar, type Node, type Pair, parseDocument, visit, YAMLMap } from "yaml";
import { print } from "./merge.ts";
import ONE_JOB from "./released/one_job.yml" with { type: "text" };
import THREE_JOBS from "./released/three_jobs.yml" with { type: "text" };
import { scheduledWorkflow } from "./trigger_files.ts";

const OWN_JOBS = ["ozma", "prepare", "agent", "apply"];
const WORKFLOW_INPUT =
  /^\$\{\{ inputs\.workflow \|\| \(github\.event\.schedule == '([^']+)' && 'learn'\) \|\| 'auto' \}\}$/;

export interface Parts {
  readonly events: string;
  readonly schedule?: string;
  readonly jobs: string;
}

export function releasedFile(threeJobs: boolean): string {
  return threeJobs ? THREE_JOBS : ONE_JOB;
}

export function splitSingleFile(text: string): Parts {
  // A file that was copied by hand also has two lines on how to copy it.
  const events = parseDocument(text.replace(/^# Copy this to .*\n#.*\n/m, ""));
  const learnCron = takeLearnCron(events);
  const crons = take(events.get("on"), (key) => key === "schedule");
  const settings = take(events.contents, (key) => key === "env" || key === "defaults");
  const concurrency = take(events.contents, (key) => key === "concurrency");
  // A job of the user's own stays with the events, unless it waits for one of Ozma's.
  const isOzmas = (key: string, job: unknown): boolean =>
    OWN_JOBS.includes(key) || (isMap(job) && OWN_JOBS.some((name) => String(job.get("needs")).includes(name)));
  const jobs = take(events.get("jobs"), isOzmas);
  const filter = take(jobs[0]?.value, (key) => key === "if");
  const others = take(events.get("jobs"), () => true);
  events.set("jobs", mapOf([events.createPair("ozma", mapOf([...filter, ...concurrency])), ...others]));

  const schedule = new Document({ on: mapOf(crons) });
  if (learnCron) schedule.setIn(["jobs", "ozma", "with", "workflow"], scheduledWorkflow(learnCron));
  const called = new Document(mapOf(settings));
  called.set("jobs", mapOf(jobs));
  return { events: print(events), jobs: print(called), ...crons.length > 0 && { schedule: print(schedule) } };
}

/** Which cron means `learn` was said in every job, and is now said beside the crons. */
function takeLearnCron(document: Document): string | undefined {
  let cron: string | undefined;
  visit(document, {
    Scalar(_key, node) {
      const match = WORKFLOW_INPUT.exec(String(node.value));
      if (!match) return;
      cron = match[1];
      node.value = "${{ inputs.workflow }}";
    },
  });
  return cron;
}

/** Removes the pairs that pass the test, and returns them. */
function take(map: unknown, test: (key: string, value: unknown) => boolean): Pair[] {
  if (!isMap(map)) return [];
  const taken = map.items.filter(({ key, value }) => isScalar(key) && test(String(key.value), value));
  map.items = map.items.filter((pair) => !taken.includes(pair));
  return taken;
}

function mapOf(pairs: Pair[]): Node {
  return Object.assign(new YAMLMap(), { items: pairs });
}
