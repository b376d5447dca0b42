/** What `init` reads from GitHub when it has a token, and the labels that it creates when told to. */
import { Client } from "../../github/client.ts";
import { hasName } from "../../github/model.ts";
import { list } from "../../github/paging.ts";
import type { Variables } from "../../system/process.ts";
import { UsageError } from "../command.ts";
import { connect, explainFailure } from "../connection.ts";
import { oneLine } from "../show_problems.ts";
import type { Stream } from "../terminal.ts";
import type { Label } from "./labels.ts";

export interface OnGitHub {
  readonly client: Client;
  readonly isPrivate: boolean;
  readonly labels: readonly string[];
}

/** Unless it is `required`, `init` goes on without what it cannot read, and says so. */
export async function lookAtGitHub(
  root: string,
  variable: Variables,
  { required, err }: { required: boolean; err: Stream },
): Promise<OnGitHub | undefined> {
  const client = await connect(root, variable);
  const goOn = (reason: string): undefined => void err.print(`The labels on GitHub were not read. ${reason}\n`);
  if (!(client instanceof Client)) {
    if (required) throw new UsageError(`--create-labels needs to reach GitHub. ${client.reason}`);
    return client.isMistake ? goOn(client.reason) : undefined;
  }
  try {
    const { data } = await client.octokit.repos.get(client.repo);
    const { items } = await list(client, "labels", {}, (label: { name: string }) => label.name);
    return { client, isPrivate: data.private, labels: items };
  } catch (error) {
    if (required) throw new Error(explainFailure(error, client.connection));
    return goOn(explainFailure(error, client.connection));
  }
}

/** Gives the names that the repository then has. */
export async function createMissingLabels(github: OnGitHub, wanted: readonly Label[], err: Stream): Promise<string[]> {
  const { client } = github;
  const missing = wanted.filter(({ name }) => !hasName(github.labels, name));
  for (const { name, color = "ededed", description } of missing) {
    await client.octokit.issues.createLabel({ ...client.repo, name, color, description }).catch((error) => {
      throw new Error(
        `The files are written, but the label "${name}" was not created. ${explainFailure(error, client.connection)}`,
      );
    });
    err.print(`${err.paint("green", "created".padEnd(9))}  the label ${oneLine(name)}`);
  }
  return [...github.labels, ...missing.map(({ name }) => name)];
}
