/**
 * Edits that keep text from commanding another bot or a CI service. Those read a comment's source and not its markdown,
 * so a command works even in a code block.
 */
import type { Edit, Span } from "../../system/edits.ts";
import { BREAK, insert } from "./draft.ts";
import type { ScannedDraft } from "./scanned_draft.ts";

/** Each pattern's group is the command. */
const atLineStart = (command: RegExp): RegExp => new RegExp(`^[ \\t]*(${command.source})`, "dgim");
const anywhere = (command: RegExp): RegExp => new RegExp(`(${command.source})`, "dgi");

/** Prow, slash-command-dispatch and most bots of a repository's own. A path has a second slash, or an extension. */
const SLASH_COMMAND = atLineStart(/\/[a-z][\w-]*(?=[ \t]|$)/);

/** In code, `/dist` is more likely a path, and the reader will copy it. So only these are changed there. */
const KNOWN_COMMANDS = [
  atLineStart(
    /\/(?:remove-[\w-]+|lgtm|approve|close|reopen|(?:un)?(?:hold|assign|cc)|retest[\w-]*|ok-to-test|merge|rebase|retitle|override|cherry-?pick|backport)(?=[ \t]|$)/,
  ),
  atLineStart(/\/(?:test|label|kind|area|priority|triage|lifecycle|milestone|sig|azp|azurepipelines|gemini)(?= +\w)/),
  atLineStart(/bors(?=:? +(?:r[+=-]|d[+=]|p=|(?:merge|try|delegate|cancel|retry|single|priority|ping)\b))/),
  atLineStart(/atlantis(?= +(?:plan|apply|unlock)\b)|pre-commit\.ci(?= +(?:run|autofix)\b)/),
  anywhere(
    /(?<![\w/])@(?:bors|homu|claude|codex|copilot|coderabbitai|mergify(?:io)?|gemini-[\w-]+|[\w-]{2,39}bot)(?=`?[,:]? +[a-z])/,
  ),
];

/** Phrases that are ordinary in code. */
const PROSE_COMMANDS = [
  atLineStart(/[.!](?:deploy|noop|(?:un)?lock|rebase|merge|build|test|bench\w*)(?=[ \t]|$)|recheck(?=[ \t]*$)/),
  anywhere(/\b(?:(?:re)?test this please|ok to test|add to whitelist)\b|(?<!\S)r\?(?= +[@\w])/),
];

/** These act in a commit's message, which a squash merge makes of a pull request's title and description. */
const SKIP_CI = anywhere(
  /\[(?:(?:skip|no)[ _-](?:ci|actions|azp|azurepipelines|travis|appveyor|netlify|vercel|cirrus|circle|tests?|build)|(?:ci|actions|azp|azurepipelines|travis|netlify|vercel)[ _-]skip)\]|(?<=\*\*\*)NO_CI(?=\*\*\*)|\bskip-checks: ?true/,
);

function untrustedMatches({ draft }: ScannedDraft, text: string, patterns: readonly RegExp[]): Span[] {
  return patterns.flatMap((pattern) => [...text.matchAll(pattern)])
    .map(({ indices }) => ({ start: indices![1]![0], end: indices![1]![1] }))
    .filter((span) => !draft.isTrusted(span));
}

export function botCommandEdits(scanned: ScannedDraft): Edit[] {
  const { draft: { text }, prose, blocks } = scanned;
  const broken = ({ start }: Span): Edit => insert(start + 1, BREAK);
  // A suggestion is committed as it is written, and never becomes a commit's message.
  const suggestions = blocks.filter(({ start }) => /^(?:`{3,}|~{3,})suggestion/.test(text.slice(start, start + 30)));
  const isSuggested = ({ start }: Span): boolean =>
    suggestions.some((block) => block.start < start && start < block.end);
  const slashCommands = untrustedMatches(scanned, prose, [SLASH_COMMAND]);
  const seen = new Set(slashCommands.map(({ start }) => start));
  const others = [
    ...untrustedMatches(scanned, text, KNOWN_COMMANDS).filter(({ start }) => !seen.has(start)),
    ...untrustedMatches(scanned, prose, PROSE_COMMANDS),
    ...untrustedMatches(scanned, text, [SKIP_CI]).filter((span) => !isSuggested(span)),
  ];
  return [...slashCommands.map((span) => scanned.asCode(span) ?? broken(span)), ...others.map(broken)];
}
