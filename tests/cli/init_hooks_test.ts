import assert from "node:assert/strict";
import { loadRepository } from "../../lib/config/repository.ts";
import { CONFIG, project } from "./project.ts";

const INIT = "init --yes --action acme/bot@v1 --backend codex";
const manifest = (more = {}) => JSON.stringify({ scripts: { test: "node --test" }, ...more });
const UNITTEST = "import unittest\nclass A(unittest.TestCase): pass\n";

/** The files, then what the setup hook must match, then the test command. */
const PROJECTS = {
  "npm with a lock file": [{ "package.json": manifest(), "package-lock.json": "{}" }, /^npm ci$/, "npm test"],
  "npm without one": [{ "package.json": `\ufeff${manifest()}` }, /^npm install$/, "npm test"],
  "npm with the placeholder script": [
    { "package.json": manifest({ scripts: { test: 'echo "Error: no test specified" && exit 1' } }) },
    /^npm install$/,
  ],
  "pnpm by its lock file": [
    { "package.json": manifest(), "pnpm-lock.yaml": "lockfileVersion: '6.0'\n" },
    /pnpm@8\) &&\npnpm install --frozen-lockfile$/,
    "pnpm test",
  ],
  "pnpm by its declared version, of which only the number is used": [
    { "package.json": manifest({ packageManager: "pnpm@9.1.0+sha512.abc; rm -r ." }), "package-lock.json": "{}" },
    /pnpm@9\.1\.0\) &&\npnpm install$/,
    "pnpm test",
  ],
  "Yarn 1": [{ "package.json": manifest(), "yarn.lock": "" }, /yarn install --frozen-lockfile$/, "yarn test"],
  "Yarn 4": [
    { "package.json": manifest({ packageManager: "yarn@4.5.0" }), "yarn.lock": "" },
    /cli-dist@4\.5\.0 &&\nyarn install --immutable$/,
    "yarn test",
  ],
  "Deno with a task": [
    { "deno.jsonc": '// Ours\n{"tasks": {"test": "deno test"}}' },
    /^deno install/,
    "deno task test",
  ],
  "Deno with test settings alone": [
    { "deno.json": '{"test": {"include": ["src"]}}', "package.json": "{}" },
    /^deno install/,
    "deno test --allow-all --permit-no-files",
  ],
  "uv": [
    { "uv.lock": "", "pyproject.toml": '[project]\nname = "a"\n[dependency-groups]\ntest = ["pytest"]\ndocs = []\n' },
    /pipx install uv\) &&\nuv sync --frozen --group test &&/,
    "uv run --no-sync python -m pytest",
  ],
  "Poetry, whose groups pip cannot install": [
    { "pyproject.toml": '[project]\nname = "a"\n[tool.poetry.group.test.dependencies]\npytest-mock = "*"\n' },
    /pipx install poetry\) &&\n.*\n.* poetry install &&/,
    ".venv/bin/python -m pytest",
  ],
  "pip with extras": [
    { "pyproject.toml": '[project]\nname = "a"\n[project.optional-dependencies]\ndev = ["pytest"]\ngpu = []\n' },
    /^python3 -m venv \.venv &&\n\.venv\/bin\/pip install -e "\.\[dev\]" &&/,
    ".venv/bin/python -m pytest",
  ],
  "pip with requirements and unittest": [
    { "requirements.txt": "", "requirements-dev.txt": "", "tests/test_a.py": UNITTEST },
    /-r requirements\.txt &&\n.* -r requirements-dev\.txt$/,
    ".venv/bin/python -m unittest discover -s tests",
  ],
  "pip with test functions": [
    { "requirements.txt": "", "test_a.py": "def test_a(): pass\n" },
    /pip install pytest$/,
    ".venv/bin/python -m pytest",
  ],
  "Cargo": [{ "Cargo.toml": "" }, /^cargo fetch$/, "cargo test --workspace"],
  "Go": [{ "go.mod": "" }, /^go mod download$/, "go test ./..."],
};

async function init(files) {
  await using repo = await project(files);
  const { code, err } = await repo.ozma(INIT);
  assert.equal(code, 0, err);
  const { config, warnings } = await loadRepository(repo.root);
  assert.deepEqual(warnings, []);
  return { hooks: config.hooks, err, text: await repo.read(CONFIG) };
}

for (const [kind, [files, install, test]] of Object.entries(PROJECTS)) {
  Deno.test(`init writes the hooks for ${kind}`, async () => {
    const { hooks: [setup, check, ...more], err } = await init(files);
    assert.equal(setup.event, "setup");
    assert.match(setup.command, install);
    assert.equal(check?.command, test);
    assert.deepEqual(more, []);
    assert.ok(err.includes(test ?? "no tests were found"), err);
    if (!check) return;
    assert.ok(check.block, "a failing test sends the agent back");
    assert.ok(!check.workflows.includes("spec"), "a failing test does not hold up a spec");
  });
}

Deno.test("a repository of two languages gets hooks for both", async () => {
  const { hooks } = await init({ "package.json": manifest(), "Cargo.toml": "" });
  assert.deepEqual(hooks.map(({ name }) => name), ["install (npm)", "install (cargo)", "tests (npm)", "tests (cargo)"]);
});

Deno.test("init guesses no hook for a project that it does not know, and says what to add", async () => {
  const unknown = [
    { "package.json": "{ broken" },
    { "package.json": manifest(), "bun.lock": "" },
    { "pyproject.toml": "[tool.ruff]\n" },
  ];
  for (const files of unknown) {
    const { hooks, err } = await init(files);
    assert.deepEqual(hooks, []);
    assert.match(err, /install them with a `setup` hook/);
  }
});

Deno.test("an existing config is kept, and the hooks are printed for it", async () => {
  const config = "agent: { backend: codex }\n";
  const { text, err } = await init({ [CONFIG]: config, "go.mod": "" });
  assert.equal(text, config);
  assert.match(err, /event: setup\n +command: go mod download/);
});
