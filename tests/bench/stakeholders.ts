// Matches a large STAKEHOLDERS against a large pull request.

import process from "node:process";
import { ownersOf } from "../../lib/config/files/stakeholders.ts";
import { parseStakeholders } from "../../lib/config/files/stakeholders_file.ts";

const [RULES, FILES] = [1560, 3000];
const shapes = [
  (n: number) => `/src/components/part${n}/`,
  (n: number) => `/tests/*/part${n}/*`,
  (n: number) => `**/part${n}/**/*.py`,
  (n: number) => `*.ext${n}`,
];
const text = ["/ @org/all", ...Array.from({ length: RULES - 1 }, (_, n) => `${shapes[n % 4](n)} @owner${n}`)].join(
  "\n",
);
const paths = Array.from({ length: FILES }, (_, n) => `src/components/part${n % 2000}/lib/file${n}.py`);

const start = performance.now();
const owners = ownersOf(parseStakeholders(text, "STAKEHOLDERS").rules, paths);
const [ms, megabytes] = [performance.now() - start, process.resourceUsage().maxRSS / 1024].map(Math.round);
console.log(`${RULES} rules, ${FILES} files, ${owners.length} owners: ${ms} ms, ${megabytes} MB at the peak`);
