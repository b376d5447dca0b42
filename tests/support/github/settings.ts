/** Switches, which may be changed at any time. */
export interface Settings {
  /** Every write is refused, as on a pull request from a fork. */
  readOnlyToken: boolean;
  /** "Allow GitHub Actions to create and approve pull requests" is off. */
  pullRequestsForbidden: boolean;
  draftsUnsupported: boolean;
  reopenRefused: boolean;
  /** The token is a person's, for which GitHub signs no commit. */
  personalToken: boolean;
  latencyMs: number;
  /** Requests left of each allowance. They count down and are never refilled. */
  remaining: { core: number; search: number; graphql: number };
}

export const DEFAULT_SETTINGS: Settings = {
  readOnlyToken: false,
  pullRequestsForbidden: false,
  draftsUnsupported: false,
  reopenRefused: false,
  personalToken: false,
  latencyMs: 0,
  remaining: { core: 1000, search: 30, graphql: 1000 },
};
