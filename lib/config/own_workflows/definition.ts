/** A workflow that a repository writes itself, as its file describes it. */

import type { Config } from "../config.ts";

export const OWN_FOLDER = ".github/oz/workflows";

export const PERIODS = ["daily", "weekly"] as const;
export type Period = (typeof PERIODS)[number];

/** Keys are spelt as in the front matter. */
export interface OwnWorkflow {
  readonly name: string;
  readonly description?: string;
  readonly subject: "issue" | "pull_request" | "repository";
  readonly on: {
    /** What follows `/oz-`. */
    readonly command?: string;
    readonly label: readonly string[];
    readonly opened: boolean;
    readonly schedule?: Period;
  };
  readonly who: "maintainers" | "author" | "anyone";
  readonly access: "read" | "run" | "edit";
  readonly writes: {
    readonly comment: boolean;
    readonly labels: readonly string[];
    /** Paths, onto the pull request's branch. */
    readonly push: readonly string[];
    /** Paths, in a pull request of its own. */
    readonly pull_request: readonly string[];
    readonly issue: boolean;
  };
  readonly prompt: string;
  /** Present if the file has errors. The workflow then only reports them to a maintainer who asks for it. */
  readonly mistakes?: string;
}

/** Such a label starts work or lets a pull request through, so only a run that a maintainer caused may add it. */
export function isGoAhead({ labels }: Config, label: string): boolean {
  return [...labels.ready_to_spec, ...labels.ready_to_implement, ...labels.plan_approved]
    .some((name) => name.toLowerCase() === label.toLowerCase());
}

export function fileOf(name: string): string {
  return `${OWN_FOLDER}/${name}.md`;
}
