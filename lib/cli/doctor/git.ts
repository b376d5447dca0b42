import { BASIC_VARIABLES, pickVariables, run, type Variables } from "../../system/process.ts";
import { fix, pass, type Result } from "./result.ts";

export interface Remote {
  readonly host: string;
  /** `owner/name` */
  readonly repository: string;
}

export async function checkGit(root: string, variable: Variables): Promise<{ results: Result[]; remote?: Remote }> {
  const git = async (...args: string[]): Promise<string | undefined> => {
    const env = pickVariables(variable, [...BASIC_VARIABLES, "XDG_CONFIG_HOME"]);
    const result = await run({ command: ["git", ...args], cwd: root, env, endStragglers: false }).catch(() => {});
    return result?.code === 0 ? new TextDecoder().decode(result.stdout).trim() : undefined;
  };
  const [version, top, origin] = await Promise.all([
    git("--version"),
    git("rev-parse", "--show-toplevel"),
    git("remote", "get-url", "origin"),
  ]);
  if (!version) return { results: [fix("Install git, and put it on PATH.")] };
  if (!top) return { results: [fix(`${root} is not a git repository. Run ozma in a clone, or run \`git init\`.`)] };
  return { results: [pass(version)], remote: remoteOf(origin ?? "") };
}

/** From a URL or the `user@host:path` form. Credentials in it are dropped. */
function remoteOf(address: string): Remote | undefined {
  const url = URL.parse(address.includes("://") ? address : `ssh://${address.replace(":", "/")}`);
  const repository = /^\/+([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(url?.pathname ?? "")?.[1];
  return url?.hostname && repository ? { host: url.hostname.toLowerCase(), repository } : undefined;
}
