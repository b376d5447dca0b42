import type { Config } from "../config/config.ts";
import { specFolder } from "../lifecycle/names.ts";
import { PLACEHOLDERS } from "../templates.ts";

/** The samples of the placeholders whose value in a run comes from the config. */
export function configuredNames(config: Config): Record<string, string> {
  const { agent, labels, branches } = config;
  const inOwnNames = (example: string): string =>
    example.replace(/specs\/GH(\d+)\//g, (_, number) => specFolder(config, Number(number)))
      .replaceAll("oz-agent/", () => branches.prefix);
  const places = Object.entries(PLACEHOLDERS).filter(([, { example }]) => inOwnNames(example) !== example)
    .map(([name, { example }]) => [name, inOwnNames(example)]);
  const [required] = labels.ready_to_implement;
  return {
    ...Object.fromEntries(places),
    ...required && { required_label: required },
    handle: agent.handle,
    backend: agent.backend,
  };
}
