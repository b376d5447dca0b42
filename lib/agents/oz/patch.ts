import { pickVariables, run } from "../../system/process.ts";
import { AgentError, type Host } from "../agent.ts";
import type { Lifetime } from "../lifetime.ts";

/**
 * Returns a function that applies a patch to the work tree, in place of the one before it. Git is given an empty
 * repository of its own, so it reads no config: not the work tree's, the user's or the system's.
 */
export function patcher(workTree: string, host: Host, lifetime: Lifetime): (patch: Uint8Array) => Promise<void> {
  const gitDir = Deno.makeTempDirSync({ dir: host.tempDir, prefix: "oz-" });
  lifetime.defer(() => Deno.remove(gitDir, { recursive: true }));
  const env = {
    ...pickVariables(host.variable, ["PATH"]),
    GIT_DIR: gitDir,
    GIT_WORK_TREE: workTree,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CONFIG_GLOBAL: "/dev/null",
    GIT_LITERAL_PATHSPECS: "1",
  };
  async function git(args: string[], input?: string | Uint8Array): Promise<string> {
    const { signal } = lifetime;
    const result = await run({ command: ["git", ...args], cwd: workTree, env, input, signal, mayStartOthers: false });
    if (result.code === 0) return new TextDecoder().decode(result.stdout);
    const said = new TextDecoder().decode(result.stderr).trim().slice(0, 1000);
    throw new AgentError("invalid_answer", `The agent's patch does not apply.\n${said}`);
  }

  let touched: string[] = [];
  return async (patch) => {
    await git(["init", "--quiet", "--template="]);
    // Reversing the earlier patch would fail once a hook has reformatted its files, so the index keeps their originals.
    if (touched.length > 0) {
      await git(["clean", "-fxq", "--", ...touched]);
      await git(["checkout-index", "--all", "--force"]);
    }
    if (!new TextDecoder().decode(patch).trim()) return;
    // Each direction lists one side of a rename.
    const stats = await git(["apply", "--numstat", "-z"], patch) + await git(["apply", "--numstat", "-z", "-R"], patch);
    touched = [...new Set(stats.split("\0").filter(Boolean).map((line) => line.split("\t").slice(2).join("\t")))];
    await git(["apply", "--check"], patch);
    await git(["update-index", "--add", "--remove", "-z", "--stdin"], touched.map((path) => `${path}\0`).join(""));
    await git(["apply", "--whitespace=nowarn"], patch);
  };
}
