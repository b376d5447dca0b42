// An outsider's pull request, and short ways to act on it.

import { BOT, startWorld } from "../../support/world.ts";

export const lines = (count, word = "line") =>
  Array.from({ length: count }, (_, index) => `${word} ${index + 1}\n`).join("");
export const start = ({ config, ...options } = {}) =>
  startWorld({ config: { enforce: { mode: "off" }, ...config }, ...options });
export const offer = (world, more = {}) =>
  world.github.openPullRequest({
    by: "sam",
    title: "A change",
    files: { "src/new.js": lines(40) },
    fork: true,
    ...more,
  });
export const finding = (line, more = {}) => ({ path: "src/new.js", line, body: `Problem number ${line}.`, ...more });
export const answer = (comments, more = {}) => ({ answer: { summary: "Summary.", comments, ...more } });
export const pull = (world, number = 1) => world.github.pullRequest(number).pull;
export const push = (world, files, more = {}) => world.github.push({ number: 1, by: "sam", files, ...more });
export const ask = (world, by = "maya", body = "/oz-review") =>
  world.run(world.github.comment({ number: 1, by, body }));
export const lastReview = (world) => pull(world).reviews.findLast(({ author }) => author === BOT);

/** Every kind of verdict of Ozma's that has not been dismissed. */
export const standing = (world) => [
  ...new Set(
    pull(world).reviews.filter(({ author }) => author === BOT).map(({ state }) => state)
      .filter((state) => state === "APPROVED" || state === "CHANGES_REQUESTED"),
  ),
];

/** Files of about 90,000 characters in the prompt, of which three fit in one. */
export const largeFiles = (count) =>
  Object.fromEntries(
    Array.from(
      { length: count },
      (_, index) => [`src/large${index}.js`, lines(1000, `large${index} ${"x".repeat(64)}`)],
    ),
  );
