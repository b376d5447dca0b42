/** How Claude Code reaches each kind of service through the key proxy. */

import type { KeyProxy } from "../key_proxy.ts";

export interface Connection {
  /** How the proxy presents the real key. */
  readonly headers: Record<string, string>;
  /** Claude Code's own variables for this service. They decide which features it asks for. */
  variables(proxy: KeyProxy): Record<string, string>;
}

/** The tokens that `claude setup-token` prints. */
const SUBSCRIPTION_TOKEN = /^sk-ant-oat/;

/** @param passed the variables of `agent.env`, where a gateway's user can name the provider behind it */
export function connectionTo({ host, hostname }: URL, key: string, passed: Record<string, string>): Connection {
  const bearer = { authorization: `Bearer ${key}` };
  if (SUBSCRIPTION_TOKEN.test(key)) {
    return {
      headers: bearer,
      variables: (proxy) => ({ ANTHROPIC_BASE_URL: proxy.origin, CLAUDE_CODE_OAUTH_TOKEN: proxy.key }),
    };
  }
  if (passed.CLAUDE_CODE_USE_FOUNDRY || hostname.endsWith(".services.ai.azure.com")) {
    return {
      headers: { "x-api-key": key },
      variables: (proxy) => ({
        CLAUDE_CODE_USE_FOUNDRY: "1",
        ANTHROPIC_FOUNDRY_BASE_URL: proxy.origin,
        ANTHROPIC_FOUNDRY_API_KEY: proxy.key,
      }),
    };
  }
  if (passed.CLAUDE_CODE_USE_MANTLE || /^bedrock-mantle\.[\w-]+\.api\.aws$/.test(hostname)) {
    return {
      headers: bearer,
      variables: (proxy) => ({
        CLAUDE_CODE_USE_MANTLE: "1",
        ANTHROPIC_BEDROCK_MANTLE_BASE_URL: proxy.origin,
        AWS_BEARER_TOKEN_BEDROCK: proxy.key,
        // Without these, Claude Code asks the cloud's metadata service. The proxy's address decides the region.
        AWS_REGION: "us-east-1",
        AWS_EC2_METADATA_DISABLED: "true",
      }),
    };
  }
  return {
    // Some gateways read only a bearer token.
    headers: { "x-api-key": key, ...host !== "api.anthropic.com" && bearer },
    variables: (proxy) => ({ ANTHROPIC_BASE_URL: proxy.origin, ANTHROPIC_API_KEY: proxy.key }),
  };
}
