/** Opening a workflow's own issue, and keeping it up to date. */

import type { Client } from "../client.ts";
import type { IssueEffect, Receipt } from "../effects.ts";
import { Reader } from "../reader.ts";
import type { Signature } from "../signature.ts";
import { ensureComment } from "./comments.ts";
import { BODY_LENGTH, textDigest } from "../written_text.ts";

/** The receipt has an address only if the issue's own text was written, with its marker. */
export async function ensureIssue(client: Client, effect: IssueEffect, signature: Signature): Promise<Receipt> {
  const { number } = effect;
  if (number && effect.asComment) {
    const earlier = await new Reader(client).thread(number).comments();
    const id = earlier.find(({ marker }) => signature.matches(marker, "reply"))?.id;
    const marker = signature.marker("reply");
    await ensureComment(client, { type: "comment", number, id, body: effect.body, marker }, signature);
    return { id: number };
  }

  const title = signature.title(effect.title) || signature.origin.workflow;
  const text = signature.unsigned(effect.body, BODY_LENGTH);
  const marker = signature.marker("issue", { ...effect.memory, digest: textDigest(title, text) });
  const fields = { ...client.repo, title, body: signature.signed({ parts: [{ text, trusted: true }] }, marker) };
  const { issues } = client.octokit;
  const write = async (): Promise<Receipt> => {
    const { data } = await (number ? issues.update({ ...fields, issue_number: number }) : issues.create(fields));
    return { id: data.number, url: data.html_url };
  };
  if (number) return await write();
  return await client.createOnce(write, async () => {
    const issue = (await new Reader(client).issuesOf(marker.workflow)).find(({ open }) => open);
    return issue && { id: issue.number, url: issue.url };
  });
}
