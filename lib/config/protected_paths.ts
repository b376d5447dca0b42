/** What an agent may never change, and what it may never be configured by. */

const SETTINGS_FOLDERS = "agents|claude|codex|llmx|cursor|gemini|warp|opencode|windsurf|qwen|copilot|craft|goose|kiro";
/** Copilot CLI keeps its settings in `.github`. */
const SETTINGS_IN_GITHUB = "copilot|hooks|agents|extensions|(mcp|lsp)\\.json";
const AGENT_SETTINGS = new RegExp(
  `(^|/)(\\.(${SETTINGS_FOLDERS})|\\.github/(${SETTINGS_IN_GITHUB})|\\.mcp\\.json|opencode\\.jsonc?)(/|$)`,
  "i",
);
const INSTRUCTIONS =
  /(^|\/)(AGENTS(\.override)?\.md|CLAUDE(\.local)?\.md|(GEMINI|QWEN|copilot-instructions)\.md|WARP\.md|\.cursorrules)$/i;
/** `.github` itself is listed because it could be replaced by a link. */
const AUTOMATION = /^\.github(\/(workflows|actions|oz)(\/|$)|$)|(^|\/)CODEOWNERS$/i;

export function isProtected(path: string): boolean {
  return AUTOMATION.test(path) || AGENT_SETTINGS.test(path);
}

/** Whether an agent might load the file by itself, as settings or as instructions. */
export function steersAgents(path: string): boolean {
  return AGENT_SETTINGS.test(path) || INSTRUCTIONS.test(path);
}
