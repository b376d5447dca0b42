/** An agent that runs code sees a stranger's comment only as the maintainer could have read it. */

import { type Comment, isAfter } from "../github/model.ts";

export const EDITED_SINCE = "(Not shown: this was edited after the maintainer's go-ahead.)";

/** Nothing, if the comment came after the go-ahead. */
export function asItStood(comment: Comment, at: string): Comment[] {
  if (!isAfter(comment.updatedAt, at)) return [comment];
  return isAfter(comment.createdAt, at) ? [] : [{ ...comment, body: EDITED_SINCE }];
}
