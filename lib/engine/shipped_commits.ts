/** The `agent` phase makes no request to GitHub, so what its checkout lacks travels in the state folder. */

import type { Runtime } from "./runtime.ts";
import { damaged, objectsFolder, type StoredTask } from "./state_folder.ts";

const commitOf = ({ plan }: StoredTask): string => plan.checkout.commit;

/** Such a task, a triage for one, is served as well by a later commit. */
function onlyReadsDefaultBranch(runtime: Runtime, { plan: { request, checkout } }: StoredTask): boolean {
  return checkout.ref === "HEAD" && runtime.manifest(request.workflow).agent?.access === "read";
}

export async function packCommits(runtime: Runtime, tasks: readonly StoredTask[]): Promise<void> {
  const { sameCheckout, stateDir } = runtime.environment;
  const sharesCheckout = sameCheckout || tasks.every((task) => onlyReadsDefaultBranch(runtime, task));
  await (await runtime.git()).store.pack(tasks.map(commitOf), objectsFolder(stateDir), sharesCheckout);
}

/** Gives the tasks, each on a commit whose files this job has. */
export async function unpackCommits(runtime: Runtime, tasks: readonly StoredTask[]): Promise<StoredTask[]> {
  const { store } = await runtime.git();
  await store.unpack(tasks.map(commitOf), objectsFolder(runtime.environment.stateDir));
  return await Promise.all(tasks.map(async (task) => {
    const isWhole = await store.ask(["rev-list", "--objects", "--quiet", "--no-walk", commitOf(task)]) !== undefined;
    if (isWhole) return task;
    if (store.borrows && onlyReadsDefaultBranch(runtime, task)) {
      return { ...task, plan: { ...task.plan, checkout: { ...task.plan.checkout, commit: store.head } } };
    }
    throw damaged(
      "The agent's job lacks files that the prepare job had. Check out the same commit in both, with no filter, " +
        "or take OZMA_SAME_CHECKOUT out of the workflow file.",
    );
  }));
}
