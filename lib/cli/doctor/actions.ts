/** Whether GitHub Actions will run Ozma's files: their state, the actions that they use, and their secrets. */
import { basename } from "node:path";
import { type Client, tolerate } from "../../github/client.ts";
import { shellWord } from "../repository_settings.ts";
import { stepsOf, type WorkflowFile } from "../workflow_files.ts";
import { fix, pass, type Result, skip } from "./result.ts";

/** Nothing where the token may not see it, or this GitHub has no such setting. A path with no `/` first is the repository's. */
export async function readSetting<Shape>(client: Client, path: string): Promise<Shape | undefined> {
  const { owner, repo } = client.repo;
  const route: string = `GET ${path.startsWith("/") ? path : `/repos/${owner}/${repo}/${path}`}`;
  return (await tolerate(client.octokit.request(route), "gone", "refused", "unsure"))?.data;
}

const MAX_PAGES = 10;

/** A list that GitHub wraps in an object, under this key. */
export async function readList<Item>(client: Client, path: string, key: string): Promise<Item[] | undefined> {
  const items: Item[] = [];
  for (let page = 1; page <= MAX_PAGES; page++) {
    const found = (await readSetting<Record<string, Item[]>>(client, `${path}?per_page=100&page=${page}`))?.[key];
    if (!Array.isArray(found)) return undefined;
    items.push(...found);
    if (found.length < 100) break;
  }
  return items;
}

const REASONS: Record<string, string> = {
  disabled_inactivity: "GitHub disabled it after 60 days without activity",
  disabled_fork: "a fork starts with it disabled",
  disabled_manually: "someone disabled it",
};

export async function checkStates(client: Client, files: readonly WorkflowFile[]): Promise<Result[]> {
  const known = await readList<{ path: string; state: string }>(client, "actions/workflows", "workflows");
  if (!known) return [skip("Whether Ozma's workflows are enabled could not be read. See: gh workflow list --all")];
  const results = files.filter(({ events }) => String(events) !== "workflow_call").flatMap(({ file }) => {
    const state = known.find(({ path }) => path === file)?.state ?? "deleted";
    if (state === "active") return [];
    if (state === "deleted") return [skip(`GitHub does not have ${file} yet. Commit it to the default branch.`)];
    return [fix(`${file} does not run: ${REASONS[state] ?? state}.\ngh workflow enable ${shellWord(basename(file))}`)];
  });
  return results.length || !files.length ? results : [pass("Ozma's workflows are enabled.")];
}

interface Selection {
  readonly github_owned_allowed?: boolean;
  readonly patterns_allowed?: readonly string[];
}

/** action.yml uses this one, and GitHub refuses the job for it even where the runner has Deno. */
const SETUP_DENO = "denoland/setup-deno@667a34cdef165d8d2b2e98dde39547c9daac7282";

export async function checkAllowedActions(client: Client, files: readonly WorkflowFile[]): Promise<Result[]> {
  const setting = await readSetting<{ enabled?: boolean; allowed_actions?: string }>(client, "actions/permissions");
  const where = "under Settings > Actions > General";
  if (!setting) {
    return [skip("Only an admin's token can see whether actions must be listed. If so, list denoland/setup-deno@*.")];
  }
  if (setting.enabled === false) return [fix(`Turn Actions on, ${where}.`)];
  if (setting.allowed_actions === "local_only") {
    return [fix(`Allow GitHub's own actions and denoland/setup-deno@*, ${where}.`)];
  }
  const isListed = setting.allowed_actions === "selected";
  const selection = isListed ? await readSetting<Selection>(client, "actions/permissions/selected-actions") : undefined;
  if (isListed && !selection) {
    return [skip("The list of allowed actions could not be read. It must name denoland/setup-deno@*.")];
  }

  const steps = files.flatMap(stepsOf);
  const used = [SETUP_DENO, ...steps.flatMap(({ uses }) => uses?.includes("@") ? uses : [])];
  const refused = selection ? used.filter((action) => !isAllowed(action, selection, client.repo.owner)) : [];
  const patterns = [...new Set(refused.map((action) => `${action.split("@")[0]}@*`))];
  if (patterns.length) return [fix(`Add these to the allowed actions, ${where}: ${patterns.join(", ")}`)];
  return [pass("The actions that Ozma uses are allowed.")];
}

function isAllowed(action: string, { github_owned_allowed, patterns_allowed = [] }: Selection, owner: string): boolean {
  const maker = action.split("/")[0].toLowerCase();
  const matches = (pattern: string): boolean => globPattern(pattern.trim()).test(action);
  if (patterns_allowed.some((pattern) => pattern.startsWith("!") && matches(pattern.slice(1)))) return false;
  const isGitHubs = ["actions", "github"].includes(maker);
  return maker === owner.toLowerCase() || (isGitHubs && github_owned_allowed) || patterns_allowed.some(matches);
}

export function globPattern(glob: string): RegExp {
  return new RegExp(`^${glob.split(/\*+/).map((part) => RegExp.escape(part)).join(".*")}$`, "i");
}

/** Only names are read: GitHub gives no secret's value. */
export async function checkSecrets(client: Client, files: readonly WorkflowFile[]): Promise<Result[]> {
  const text = files.map(({ text }) => text).join("\n");
  const named = Array.from(text.matchAll(/\$\{\{ secrets\.(\w+) \}\}/g), ([, name]) => name.toUpperCase());
  const needed = [...new Set(named)].filter((name) => name !== "GITHUB_TOKEN");
  if (!needed.length) return [];
  const [own, shared] = await Promise.all(
    ["secrets", "organization-secrets"].map((kind) => readList<{ name: string }>(client, `actions/${kind}`, "secrets")),
  );
  const missing = needed.filter((name) => ![...own ?? [], ...shared ?? []].some((secret) => secret.name === name));
  if (!missing.length) return [pass(`The repository has these secrets: ${needed.join(", ")}.`)];
  const commands = missing.map((name) => `gh secret set ${name}`).join("\n");
  // A job's environment has secrets of its own, and a server of one's own may ask for no key.
  if (!own || /^\s+environment:/m.test(text)) {
    return [skip(`The secrets could not be read. If they are not set:\n${commands}`)];
  }
  return [fix(`The workflow files name secrets that the repository lacks:\n${commands}`)];
}

export function checkEnterpriseServer(files: readonly WorkflowFile[]): Result[] {
  const unfit = files.filter(({ text }) => /^\s+(queue|artifact-ids):/m.test(text)).map(({ file }) => file);
  if (!unfit.length) return [pass("The workflow files suit GitHub Enterprise Server.")];
  const fault = "GitHub Enterprise Server has neither `queue` nor the artifact ids of the three-job form";
  return [fix(`${fault}: ${unfit.join(", ")}.\nRun \`ozma upgrade --enterprise-server\`.`)];
}
