/** The rulesets that apply to a branch. Reading classic branch protection takes admin rights, which a run lacks. */

import { type Client, tolerate } from "./client.ts";

interface Rule {
  readonly type: string;
  readonly ruleset_id?: number;
}

/** No ruleset can name the workflow's own token as one that may bypass it. */
const ACTIONS_BOT = "github-actions[bot]";

export class BranchRules {
  readonly #known = new Map<string, Promise<readonly Rule[]>>();

  constructor(private readonly client: Client) {}

  /** A server that has no rulesets, or will not say, has no rule. The push still has the last word. */
  #of(branch: string): Promise<readonly Rule[]> {
    const read = async (): Promise<readonly Rule[]> => {
      const request = this.client.octokit.repos.getBranchRules({ ...this.client.repo, branch, per_page: 100 });
      return (await tolerate(request, "gone", "refused", "unsure"))?.data ?? [];
    };
    if (!this.#known.has(branch)) this.#known.set(branch, read());
    return this.#known.get(branch)!;
  }

  async demandSignatures(branches: readonly string[]): Promise<boolean> {
    const rules = await Promise.all(branches.map((branch) => this.#of(branch)));
    return rules.flat().some(({ type }) => type === "required_signatures");
  }

  /** The types of the rules that are sure to refuse a push. */
  async refusing(branch: string, push: { creates: boolean; canSign: boolean }): Promise<string[]> {
    if (this.client.connection.botLogin !== ACTIONS_BOT) return [];
    const types = [
      ...push.creates ? ["creation"] : ["update", "pull_request"],
      ...push.canSign ? [] : ["required_signatures"],
    ];
    const rules = await this.#of(branch);
    return types.filter((type) => rules.some((rule) => rule.type === type));
  }
}
