import type { Config } from "../config/config.ts";

/** The placeholders whose value in a run comes from the config. */
export function configuredNames({ agent, labels }: Config): Record<string, string> {
  const [required] = labels.ready_to_implement;
  return { handle: agent.handle, backend: agent.backend, ...required && { required_label: required } };
}
