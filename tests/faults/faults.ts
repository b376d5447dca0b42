// What can happen to a request. `strike` answers in GitHub's place; `proceed` has GitHub store the request first.
// `lasts` is "route" if every repeat of the request meets the fault too, and "run" if every later request does.

const reply = (status, message, headers) => () => ({ status, body: { message }, headers });
const stored = (outcome) => async (proceed) => (await proceed(), outcome());
const invalid = (error) => () => ({ status: 422, body: { message: "Validation Failed", errors: [error] } });
const isWrite = ({ writes }) => writes;
const isApi = ({ git }) => !git;
const isGraphql = ({ route }) => route.includes("/graphql");
const isRestWrite = (request) => isWrite(request) && isApi(request) && !isGraphql(request);
const LIMITED = "You have exceeded a secondary rate limit.";

export const FAULTS = {
  "500": { strike: reply(500, "Server Error") },
  "502 after storing": { strike: stored(reply(502, "Bad Gateway")) },
  // Waiting as long as GitHub asks is tested in tests/github/client_test.ts.
  "403 with retry-after": { strike: reply(403, LIMITED, { "retry-after": "0" }) },
  "429 with retry-after": { strike: reply(429, LIMITED, { "retry-after": "0" }) },
  "401": { strike: reply(401, "Bad credentials") },
  "404": { strike: reply(404, "Not Found") },
  // After one of these, which `passes`, the run must end exactly as a clean one does.
  "403": { strike: reply(403, "Resource not accessible by integration"), passes: true, only: isApi },
  "422 too quickly": {
    strike: invalid({ code: "abuse", message: "was submitted too quickly" }),
    passes: true,
    only: isRestWrite,
  },
  "422 head invalid": { strike: invalid({ field: "head", code: "invalid" }), passes: true, only: isRestWrite },
  "an error inside a 200": {
    strike: () => ({ status: 200, body: { data: null, errors: [{ message: "Something went wrong." }] } }),
    passes: true,
    only: isGraphql,
  },
  "dropped": { strike: () => "drop" },
  "dropped after storing": { strike: stored(() => "drop"), only: isWrite },
  "no reply after storing": { strike: stored(() => "hang") },
  // A dead process is one from which GitHub takes nothing more. kills_test.ts compares this with real kills.
  "killed": { strike: stored(reply(401, "Killed")), afterwards: reply(401, "Killed"), lasts: "run", kills: true },
  "500 every time": { strike: reply(500, "Server Error"), lasts: "route" },
  "502 after storing, every time": { strike: stored(reply(502, "Bad Gateway")), lasts: "route", only: isWrite },
  "401 every time": { strike: reply(401, "Bad credentials"), lasts: "route" },
  "403 every time": { strike: reply(403, "Resource not accessible by integration"), lasts: "route" },
  "404 every time": { strike: reply(404, "Not Found"), lasts: "route" },
  "503 from here on": { strike: reply(503, "Service Unavailable"), lasts: "run" },
  // The request is held while a second run takes the same event from start to end.
  "overtaken by a second run": { overtakes: true },
};

/** Leaves out what differs from run to run: the ids of new comments, and times. */
function routeOf({ kind, method, path, query: { since: _, ...query }, body }) {
  const detail = kind === "graphql"
    ? body.query.match(/viewer|closingIssuesReferences|reviewThreads|userContentEdits|resolveReviewThread/)
    : decodeURIComponent(new URLSearchParams(query).toString());
  return `${method} ${path.replace(/^\/repos\/\w+\/\w+\//, "").replace(/comments\/\d+/, "comments/ID")} ${detail}`
    .trim();
}

/** Names each request by its route and its turn on that route, because parallel reads have no fixed order. */
export function namer() {
  const seen = new Map();
  return (request) => {
    const route = routeOf(request);
    seen.set(route, (seen.get(route) ?? 0) + 1);
    return { route, name: `${route} (${seen.get(route)})`, writes: request.writes, git: request.kind === "git" };
  };
}
