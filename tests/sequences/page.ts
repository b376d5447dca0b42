// What anybody can see on a thread.

import { BOT } from "../support/world.ts";

export const byOzma = (posts) => posts.filter(({ author }) => author === BOT);
export const postsOn = ({ comments, pull }) =>
  byOzma([...comments, ...pull?.reviews ?? [], ...pull?.inlineComments ?? []]);
export const visibleText = (body) => body.replace(/<sub>.*<\/sub>|<!--.*-->/g, "").trim();
export const isOpen = ({ state }) => state === "open";
export const isAskedByOzma = ({ labels, events }) =>
  labels.includes("needs-info") && events.findLast(({ label }) => label === "needs-info").actor === BOT;
export const isWarned = ({ comments }) => byOzma(comments).some(({ body }) => body.includes("enforce-pr-issue-state"));
