/** Recognizes uv and pip projects. */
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

export async function pythonProject(files: Files): Promise<Project | undefined> {
  const pyproject = await files.read("pyproject.toml");
  const requirements = REQUIREMENTS.filter(files.has);
  // A pyproject.toml may hold nothing but a formatter's settings.
  const isPackage = files.has("setup.py") || /^\[(project|build-system)\]/m.test(pyproject);
  const usesUv = files.has("uv.lock") || /^\[tool\.uv[\].]/m.test(pyproject);
  if (!isPackage && !usesUv && !requirements.length) return undefined;

  const tests = await findTests(files, ["pyproject.toml", "setup.py", "setup.cfg", "tox.ini", ...requirements]);
  const extras = testKeysOf(pyproject, "project.optional-dependencies");
  const groups = testKeysOf(pyproject, "dependency-groups");
  if (usesUv) {
    const flags = [
      ...files.has("uv.lock") ? ["--frozen"] : [],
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

  // One command for each, since pip refuses to mix requirements that have hashes with any that have none.
  const targets = [
    ...requirements.map((file) => `-r ${file}`),
    ...isPackage ? [extras.length ? `-e ".[${extras.join(",")}]"` : "-e ."] : [],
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
