/** Finding, among a repository's labels, those that mean what Ozma's do. */
import { type Config, DEFAULT_LABELS, type LabelRole } from "../../config/config.ts";
import type { IssueTemplate } from "../../config/files/issue_templates.ts";
import { TAXONOMY_FILE } from "../../config/files/taxonomy.ts";
import type { Repository } from "../../config/repository.ts";
import { hasName } from "../../github/model.ts";
import { missingLabels } from "../repository_settings.ts";

export type LabelMapping = Partial<Record<LabelRole, string[]>>;

export interface Label {
  readonly name: string;
  readonly color?: string;
  readonly description?: string;
}

const MAX_NAME_LENGTH = 50;
/** What projects put before a label's meaning: `kind/`, `type: `, `C-`, `S-`. */
const GROUP = /^(?:(?:kind|type|category|status|state|stage|issue|lifecycle|meta|is|[a-z]) )+/;

/** A name's words, without its group, emoji and punctuation. */
function meaningOf(name: string): string {
  const words = name.toLowerCase().replace(/(?<!\w):[\w+-]+:/g, "").replace(/[^\p{L}\p{N}]+/gu, " ").trim();
  return words.replace(GROUP, "");
}

const NEEDS = "(?:needs?|awaiting|waiting(?: for| on)?|pending|requires)";
const DETAILS = "(?:more )?(?:info|information|details|clarification)";

/** `help wanted` is left out: GitHub gives it to every repository, and it is often not meant as a go-ahead. */
const ROLE_MEANINGS: Partial<Record<LabelRole, RegExp>> = {
  triaged: /^(?:triaged|triage (?:accepted|done|complete))$/,
  needs_triage: new RegExp(`^(?:(?:${NEEDS} |to )?triage|untriaged|not triaged|triage (?:needed|pending|me))$`),
  needs_info: new RegExp(
    `^(?:triage )?(?:${NEEDS} (?:${DETAILS}|(?:author |user |reporter )?(?:response|reply|feedback)|user input|reporter)` +
      `|${DETAILS} (?:needed|required))$`,
  ),
  ready_to_spec: new RegExp(`^(?:ready (?:to|for) spec|${NEEDS} (?:spec|specification|rfc|proposal|design doc))$`),
  ready_to_implement: new RegExp(
    "^(?:ready (?:to|for) (?:implement|implementation|work|dev|development|pr)|accepted|accepting prs?" +
      "|(?:prs?|pull requests?|contributions?|patch(?:es)?) welcome|needs pr)$",
  ),
};

/** The roles for which the repository has a name of its own. Earlier names come first. */
export function proposeMapping(known: readonly string[]): LabelMapping {
  const names = distinct(known);
  const roles = Object.entries(ROLE_MEANINGS).flatMap(([role, meaning]) => {
    const matching = names.filter((name) => meaning.test(meaningOf(name)));
    const isDefault = matching.every((name) => hasName(DEFAULT_LABELS[role as LabelRole], name));
    return isDefault ? [] : [[role, matching]];
  });
  return Object.fromEntries(roles);
}

const KINDS: readonly (Label & { meaning: RegExp })[] = [
  {
    name: "bug",
    color: "d73a4a",
    description: "Something does not work as it should",
    meaning: /^(?:(?:possible |potential |unconfirmed )?bugs?|bug report|defect)$/,
  },
  {
    name: "enhancement",
    color: "a2eeef",
    description: "A new feature, or a change to how one works",
    meaning: /^(?:enhancements?|(?:new )?features?|feature request|feat|improvement|suggestion|proposal)$/,
  },
  {
    name: "documentation",
    color: "0075ca",
    description: "The docs are wrong, unclear or missing",
    meaning: /^(?:area )?(?:documentation|docs?)$/,
  },
  { name: "question", color: "d876e3", description: "Asks how to do something", meaning: /^(?:question|support)$/ },
];

const ROLE_LOOKS: Partial<Record<LabelRole, Omit<Label, "name">>> = {
  triaged: { color: "ededed", description: "Has been read and labelled" },
  needs_info: { color: "fbca04", description: "Waits for the reporter's answer" },
  ready_to_spec: { color: "1d76db", description: "A maintainer wants a spec for this" },
  ready_to_implement: { color: "0e8a16", description: "A maintainer wants a pull request for this" },
  plan_approved: { color: "5319e7", description: "The spec in this pull request may be implemented" },
  review: { color: "bfd4f2", description: "Asks Ozma for a review" },
};

/**
 * The kinds of issue under the repository's own names, Ozma's labels, and those that the issue templates apply.
 * @param onGitHub the repository's labels, if they could be read
 */
export function taxonomyLabels(
  config: Config,
  templates: readonly IssueTemplate[],
  onGitHub: readonly string[] = [],
): Label[] {
  const applied = distinct(templates.flatMap(({ labels }) => labels));
  const known = distinct([...applied, ...onGitHub]);
  const ownName = ({ name, meaning }: (typeof KINDS)[number]): string | undefined => {
    const matching = known.filter((one) => meaning.test(meaningOf(one)));
    // `kind/bug` is preferred to the `bug` that GitHub made with the repository, unless a template applies that.
    return matching.find((one) => applied.includes(one) || !hasName([name], one)) ?? matching[0];
  };
  // A repository that names one kind its own way has a name for the others too, or does without them.
  const hasOwnWays = KINDS.some((kind) => !hasName([kind.name], ownName(kind) ?? kind.name)) ||
    applied.some((name) => /^(?:(?:kind|type|category)\s*[/:]|[CT]-)/i.test(name));
  const kinds = KINDS.flatMap((kind): Label[] => {
    const name = ownName(kind) ?? (hasOwnWays ? undefined : kind.name);
    if (!name) return [];
    return [{ name, description: kind.description, ...name === kind.name && { color: kind.color } }];
  });
  const roles = Object.entries(ROLE_LOOKS).flatMap(([role, looks]) =>
    config.labels[role as LabelRole].slice(0, 1).map((name) => ({ name, ...looks }))
  );
  const others = applied.filter((name) => !hasName(config.labels.needs_triage, name)).map((name) => ({ name }));
  const all = [...kinds, ...roles, ...others];
  return distinct(all.map(({ name }) => name)).map((name) => all.find((label) => label.name === name)!);
}

/** Where Ozma would create a label beside one of the repository's that seems to mean the same. */
export function adviceOnOwnNames({ config, configFile, taxonomy }: Repository, onGitHub: readonly string[]): string[] {
  const isAbsent = (name: string): boolean => !hasName(onGitHub, name);
  const roles = Object.entries(proposeMapping(onGitHub)).filter(([role]) => {
    const names = config.labels[role as LabelRole];
    return names.length > 0 && names.every(isAbsent);
  });
  const kinds = KINDS.flatMap(({ name, meaning }) => {
    const own = onGitHub.find((one) => meaning.test(meaningOf(one)));
    const wouldBeCreated = isAbsent(name) && taxonomy.some((label) => hasName([name], label.name));
    return own && wouldBeCreated ? [`  "${name}" to ${JSON.stringify(own)}`] : [];
  });
  const mapping = roles.map(([role, names]) => `  ${role}: ${JSON.stringify(names)}`);
  const advice = (title: string, items: readonly string[]): string[] =>
    items.length ? [[title, ...items].join("\n")] : [];
  return [
    ...advice(
      `If these labels of yours mean what Ozma's do, add them under \`labels:\` in ${configFile}, and run \`ozma upgrade\`:`,
      mapping,
    ),
    ...advice(`So that triage creates no second label of the same meaning, change in ${TAXONOMY_FILE}:`, kinds),
  ];
}

/** What `--create-labels` makes sure of. The labels that start a workflow of the repository's own are not triage's. */
export function labelsToCreate(config: Config, taxonomy: readonly Label[]): Label[] {
  const others = missingLabels(config, taxonomy.map(({ name }) => name));
  return [...taxonomy, ...others.map((name) => ({ name }))];
}

export function taxonomyText(labels: readonly Label[]): string {
  const entries = labels.map(({ name, color, description }) => [name, { color, description }]);
  return `${JSON.stringify({ labels: Object.fromEntries(entries) }, null, 2)}\n`;
}

/** GitHub's names are unique whatever their case. */
function distinct(names: readonly string[]): string[] {
  const first = new Map<string, string>();
  for (const name of names.map((name) => name.trim())) {
    if (name && name.length <= MAX_NAME_LENGTH && !first.has(name.toLowerCase())) first.set(name.toLowerCase(), name);
  }
  return [...first.values()];
}
