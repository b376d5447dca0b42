/** Whether the config and the taxonomy use the labels that the repository has. */
import type { Repository } from "../../config/repository.ts";
import type { Client } from "../../github/client.ts";
import { list } from "../../github/paging.ts";
import { adviceOnOwnNames } from "../init/labels.ts";
import { createLabels, missingLabels } from "../repository_settings.ts";
import { fix, pass, type Result, skip } from "./result.ts";

export async function checkLabels(client: Client, repository: Repository): Promise<Result[]> {
  const { items } = await list(client, "labels", {}, (label: { name: string }) => label.name);
  const missing = missingLabels(repository.config, items);
  return [
    missing.length
      ? fix(`Create the missing labels:\n${createLabels(missing)}`)
      : pass("The labels that maintainers steer with exist."),
    // That two names mean the same is a guess, so it fails nothing.
    ...adviceOnOwnNames(repository, items).map(skip),
  ];
}
