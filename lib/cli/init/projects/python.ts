/** Recognizes uv, Poetry and pip projects. */
import { type Files, type Project, unlessPresent } from "./project.ts";

/** The usual names of the extras, groups and requirements files that hold what tests need. */
const FOR_TESTS = ["dev", "test", "tests", "testing"];
const REQUIREMENTS = [
  "requirements.txt",
  ...FOR_TESTS.flatMap((name) => [`requirements-${name}.txt`, `requirements_${name}.txt`, `${name}-requirements.txt`]),
];
const TEST_FILE = /^(test.*|.*_test)\.py$/;
const MAX_TEST_FILES_READ = 20;

interface Tests {
  /** What follows `python`. */
  readonly arguments: string;
  readonly needsPytest: boolean;
}

interface TestNeeds {
  readonly tests?: Tests;
  /** The optional dependencies and the dependency groups that are named for tests. */
  readonly extras: readonly string[];
  readonly groups: readonly string[];
}

export async function pythonProject(files: Files): Promise<Project | undefined> {
  const pyproject = await files.read("pyproject.toml");
  const requirements = REQUIREMENTS.filter(files.has);
  // A pyproject.toml may hold nothing but a formatter's settings.
  const isPackage = files.has("setup.py") || /^\[(project|build-system)\]/m.test(pyproject);
  const usesUv = files.has("uv.lock") || /^\[tool\.uv[\].]/m.test(pyproject);
  const usesPoetry = files.has("poetry.lock") || /^\[tool\.poetry\..*dependencies\]/m.test(pyproject);
  if (!isPackage && !usesUv && !usesPoetry && !requirements.length) return undefined;

  const tests = await findTests(files, ["pyproject.toml", "setup.py", "setup.cfg", "tox.ini", ...requirements]);
  const extras = testKeysOf(pyproject, "project.optional-dependencies");
  const groups = testKeysOf(pyproject, "dependency-groups");
  const needs = { tests, extras, groups };
  if (usesUv) return uvProject(needs, files.has("uv.lock"));
  if (usesPoetry) return poetryProject(needs);
  return pipProject(needs, requirements, isPackage);
}

function uvProject({ tests, extras, groups }: TestNeeds, isLocked: boolean): Project {
  const flags = [
    ...isLocked ? ["--frozen"] : [],
    ...extras.map((name) => `--extra ${name}`),
    ...groups.filter((name) => name !== "dev").map((name) => `--group ${name}`),
  ];
  return {
    tool: "uv",
    install: [
      unlessPresent("uv", "pipx install uv"),
      ["uv sync", ...flags].join(" "),
      ...tests?.needsPytest ? ["uv pip install pytest"] : [],
    ],
    test: tests && `uv run --no-sync python ${tests.arguments}`,
  };
}

/** pip would leave out Poetry's groups, which hold what the tests need. Poetry installs into an active environment. */
function poetryProject({ tests, extras }: TestNeeds): Project {
  return {
    tool: "poetry",
    install: [
      unlessPresent("poetry", "pipx install poetry"),
      "python3 -m venv .venv",
      ['VIRTUAL_ENV="$PWD/.venv" poetry install', ...extras.map((name) => `--extras ${name}`)].join(" "),
      ...tests?.needsPytest ? [".venv/bin/pip install pytest"] : [],
    ],
    test: tests && `.venv/bin/python ${tests.arguments}`,
  };
}

function pipProject({ tests, extras, groups }: TestNeeds, requirements: string[], isPackage: boolean): Project {
  const ownPackage = extras.length ? `-e ".[${extras.join(",")}]"` : "-e .";
  // One command for each, since pip refuses to mix requirements that have hashes with any that have none.
  const targets = [
    ...requirements.map((file) => `-r ${file}`),
    ...isPackage ? [ownPackage] : [],
    ...groups.length ? ['"pip>=25.1"', ...groups.map((name) => `--group ${name}`)] : [],
    ...tests?.needsPytest ? ["pytest"] : [],
  ];
  return {
    tool: "pip",
    install: ["python3 -m venv .venv", ...targets.map((target) => `.venv/bin/pip install ${target}`)],
    test: tests && `.venv/bin/python ${tests.arguments}`,
  };
}

function testKeysOf(toml: string, table: string): string[] {
  const body = toml.split(/^(?=\[)/m).find((section) => section.startsWith(`[${table}]`)) ?? "";
  return FOR_TESTS.filter((name) => new RegExp(`^"?${name}"?\\s*=`, "m").test(body));
}

async function findTests(files: Files, settingsFiles: readonly string[]): Promise<Tests | undefined> {
  const pytest = { arguments: "-m pytest", needsPytest: true };
  const settings = await Promise.all(settingsFiles.map(files.read));
  const namesPytest = files.has("pytest.ini") || files.has("conftest.py") || /\bpytest\b/.test(settings.join("\n"));
  if (namesPytest) return pytest;
  if (files.has("manage.py")) return { arguments: "manage.py test", needsPytest: false };

  for (const folder of ["tests", "test", "."]) {
    const names = (await files.list(folder)).filter((name) => TEST_FILE.test(name)).slice(0, MAX_TEST_FILES_READ);
    if (!names.length) continue;
    const texts = await Promise.all(names.map((name) => files.read(`${folder}/${name}`)));
    const isUnittest = names.every((name) => name.startsWith("test")) &&
      texts.every((text) => /\bTestCase\b/.test(text));
    return isUnittest ? { arguments: `-m unittest discover -s ${folder}`, needsPytest: false } : pytest;
  }
}
