// An agent whose answers are scripted, and follow from its prompt alone.

import { dirname, join } from "node:path";
import { ISSUE } from "./model.ts";

/** Rule 11: none of this may be live once it is posted. */
const RISKY = "Ask @victim about it.\n\n/lgtm";
const PROPOSAL = { pr_title: "Make the change", pr_summary: `It is made. ${RISKY}` };

function review(prompt) {
  const words = new Set([...prompt.matchAll(/\+.*unsafe\("(\w+)"\)/g)].map(([, word]) => word));
  const comments = [...words].map((word) => ({
    path: `src/${word}.js`,
    line: 1,
    severity: "critical",
    body: `This call loses data, at ${word.toUpperCase().split("").join("-")}.`,
  }));
  return { summary: `I read it. ${RISKY}`, comments, verdict: comments.length ? "REQUEST_CHANGES" : "APPROVE" };
}

function triage(prompt) {
  const isUnclear = prompt.includes("Unclear") && !prompt.includes("It is version");
  return {
    summary: "A report.",
    labels: prompt.includes("It crashes") ? ["bug"] : [],
    statements: `There is a workaround. ${RISKY}`,
    follow_up_questions: isUnclear ? [{ question: "Which version is it?" }] : [],
  };
}

const ANSWERS = {
  triage,
  review,
  "review-check": () => ({ findings: [] }),
  "enforce": () => ({ matched: false, rationale: "It is about something else." }),
  "answer": () => ({ analysis_comment: `It is by design. ${RISKY}` }),
  "spec": () => PROPOSAL,
  "implementation": () => PROPOSAL,
  "pr-comment": () => ({ summary: "Done.", ...PROPOSAL }),
};

export function fileFor({ task, word }) {
  if (task === "spec") return `specs/GH${ISSUE}/product.md`;
  return task === "implementation" || task === "pr-comment" ? `src/${word}.js` : undefined;
}

/** @param meanwhile is given each call, and may act before the agent answers */
export function scriptedAgent(model, meanwhile) {
  return {
    name: "scripted",
    open: ({ task, workTree }) =>
      Promise.resolve({
        async send(prompt) {
          const number = Number(/The (?:issue|pull request) is #(\d+)/.exec(prompt)?.[1]);
          const call = { time: ++model.time, task, number, prompt, word: `agent${model.time}x` };
          model.calls.push(call);
          await meanwhile(call);
          const file = fileFor(call);
          if (file) {
            Deno.mkdirSync(dirname(join(workTree, file)), { recursive: true });
            Deno.writeTextFileSync(join(workTree, file), `// ${call.word}\n`);
          }
          return JSON.stringify(ANSWERS[task](prompt));
        },
        usage: () => undefined,
        close: () => Promise.resolve(),
      }),
  };
}
