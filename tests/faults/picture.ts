// The repository as flat lines of text that can be compared between runs: no ids, times or run links.

import { parseMarker, withoutFooter } from "../../lib/github/marker.ts";
import { BOT } from "../support/world.ts";

/** Without the marker's bookkeeping, which rightly differs once a request has taken two runs. */
function textOf(body) {
  const { github_run_id: _run, tries: _tries, paid: _paid, digest: _digest, ...marker } = parseMarker(body) ?? {};
  const state = Object.entries(marker).sort().map(([name, value]) => `\n${name}: ${[value].flat().sort()}`).join("");
  return (withoutFooter(body) + state).replace(/(runs\/|run:)\d+/g, "$1ID");
}

/** Everything that Ozma posted, each with its thread's `number` and its `marker`. */
export function posts({ state }) {
  return state.threads.flatMap(({ number, comments, pull }) =>
    [...comments, ...pull?.inlineComments ?? [], ...pull?.reviews ?? []]
      .filter(({ author, body }) => author === BOT && body)
      .map(({ id, body }) => ({ id, number, body, marker: parseMarker(body) }))
  );
}

/** A branch is its commits' trees and messages. Asking git takes a process, and a commit never changes. */
const histories = new Map();
async function historyOf(origin, tip) {
  if (!histories.has(tip)) {
    const log = new TextDecoder().decode(await origin.git(["log", "--format=%T %B", tip]));
    histories.set(tip, log.replace(/run:\d+/g, "run:ID"));
  }
  return histories.get(tip);
}

function branchesIn(folder, prefix = "") {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? branchesIn(`${folder}/${name}`, `${prefix}${name}/`) : [prefix + name]
  );
}

export async function pictureOf(github) {
  const picture = {};
  const all = posts(github);
  for (const { number, state, labels, assignees, title, body, pull } of github.state.threads) {
    const facets = {
      state,
      labels: labels.toSorted(),
      assignees,
      text: `${title}\n${textOf(body ?? "")}`,
      statuses: all.filter((post) => post.number === number && post.marker.status)
        .map(({ marker }) => `${marker.workflow} ${marker.status}`),
      ...pull && {
        draft: pull.draft,
        verdicts: pull.reviews.filter(({ author, body }) => author === BOT && body).map(({ state }) => state),
        reviewers: pull.requestedReviewers,
        resolved: pull.inlineComments.filter(({ inReplyTo }) => !inReplyTo).map(({ resolved }) => resolved),
      },
    };
    for (const [name, value] of Object.entries(facets)) picture[`#${number} ${name}`] = [value].flat().join(", ");
  }
  // A second post of one kind shows as a line of its own.
  for (const { number, body, marker } of all) {
    let name = `#${number} ${marker.type} of ${marker.workflow}`;
    while (name in picture) name += " again";
    picture[name] = textOf(body);
  }
  for (const branch of branchesIn(`${github.origin.directory}/refs/heads`)) {
    picture[`branch ${branch}`] = await historyOf(github.origin, github.origin.tip(branch));
  }
  return picture;
}

export function differences(one, other) {
  return [...new Set([...Object.keys(one), ...Object.keys(other)])].filter((name) => one[name] !== other[name]);
}
