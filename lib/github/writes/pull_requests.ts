/** Opening and updating pull requests. */

import { Failure } from "../../stops.ts";
import { code } from "../../markdown/parts.ts";
import { detail, message } from "../../wording.ts";
import { type Client, isFault, tolerate } from "../client.ts";
import type { PullRequestEffect, Receipt } from "../effects.ts";
import { parseMarker } from "../marker.ts";
import { BODY_LENGTH, textDigest } from "../written_text.ts";
import { type Pull, sameName } from "../model.ts";
import { Reader } from "../reader.ts";
import type { Signature } from "../signature.ts";

/** Whether the title and description are still as Ozma wrote them, and so its to rewrite. */
export function isAsOzmaWroteIt(pull: Pull, botLogin: string): boolean {
  const written = parseMarker(pull.body)?.digest;
  if (written) return written === textDigest(pull.title, pull.body);
  return sameName(pull.author?.login, botLogin) && Boolean(pull.author?.bot) &&
    !pull.body.includes('"type":"pull-request"');
}

function textOf(effect: PullRequestEffect, signature: Signature): { title?: string; body: string } {
  const body = signature.unsigned(effect.body, BODY_LENGTH);
  const title = signature.title(effect.title ?? "") || signature.title(effect.branch);
  if (effect.existingBody !== undefined) {
    return {
      title: effect.title && title,
      body: body.trim() ? `${effect.existingBody.trimEnd()}\n\n${body}` : effect.existingBody,
    };
  }
  const marker = {
    ...signature.marker("pull-request", { digest: textDigest(title, body) }),
    ...effect.number ? { request: effect.openedFor } : {},
  };
  return { title, body: signature.signed({ parts: [{ text: body, trusted: true }] }, marker) };
}

export async function ensurePullRequest(
  client: Client,
  effect: PullRequestEffect,
  signature: Signature,
): Promise<Receipt> {
  const text = textOf(effect, signature);
  if (effect.number) {
    return {
      url: (await client.octokit.pulls.update({ ...client.repo, pull_number: effect.number, ...text })).data.html_url,
    };
  }
  const receipt = await open(client, effect, { ...text, head: effect.branch, base: effect.base });
  if (!effect.reviewers?.length) return receipt;
  return { ...receipt, ...await requestReviewers(client, receipt.id, effect.reviewers) };
}

type Opened = { id: number; url: string };

async function open(
  client: Client,
  effect: PullRequestEffect,
  fields: { head: string; base: string },
  draft = effect.draft,
): Promise<Opened> {
  const find = async (): Promise<Opened | undefined> => {
    const pull = (await new Reader(client).pullsFrom(effect.branch)).find((pull) => pull.open);
    return pull && { id: pull.number, url: pull.url };
  };
  try {
    return await client.createOnce(async () => {
      const { data } = await client.octokit.pulls.create({ ...client.repo, ...fields, draft });
      return { id: data.number, url: data.html_url };
    }, find);
  } catch (error) {
    if (!isFault(error, "refused")) throw error;
    // Some private repositories have no drafts.
    if (draft && error.status === 422 && /\bdraft/i.test(error.report.replace(/^.*?: 422/, ""))) {
      const opened = await open(client, effect, fields, false);
      client.settleFor(message("summary.no_drafts"));
      return opened;
    }
    const compare =
      `${client.connection.serverUrl}/${client.connection.repository}/compare/${effect.base}...${effect.branch}`;
    throw new Failure(message("errors.pull_request_refused", {
      branch: code(effect.branch),
      compare_url: encodeURI(compare),
      detail_markdown: detail(error.report),
    }));
  }
}

/** One name that cannot be asked makes GitHub refuse them all; then each is asked alone. */
export async function requestReviewers(client: Client, number: number, names: readonly string[]): Promise<Receipt> {
  const asked = await tolerate(
    client.octokit.pulls.requestReviewers({
      ...client.repo,
      pull_number: number,
      reviewers: names.filter((name) => !name.includes("/")),
      team_reviewers: names.filter((name) => name.includes("/")).map((name) => name.split("/")[1]),
    }),
    "refused",
  );
  if (asked || names.length === 1) return { reviewers: asked ? names : [] };
  const each = await Promise.all(names.map((name) => requestReviewers(client, number, [name])));
  return { reviewers: each.flatMap((receipt) => receipt.reviewers ?? []) };
}
