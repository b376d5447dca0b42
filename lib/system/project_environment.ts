/** The environment of a project's own commands, whether a hook in the work tree or the agent runs them. */

import { delimiter, isAbsolute, join } from "node:path";
import { pickVariables, run, type Variables } from "./process.ts";

/** Where the runner's toolchains are. Caches are left out, so that each falls to its place in the writable `HOME`. */
const TOOLCHAINS = [
  ...["RUSTUP_TOOLCHAIN", "GOROOT", "GOTOOLCHAIN", "GOFLAGS", "JAVA_HOME", "ANDROID_HOME", "ANDROID_SDK_ROOT"],
  ...["VIRTUAL_ENV", "CONDA_PREFIX", "PYENV_ROOT", "PYENV_VERSION", "UV_PYTHON", "NVM_DIR", "RBENV_ROOT"],
  ...["DOTNET_ROOT", "DEVELOPER_DIR", "LD_LIBRARY_PATH", "PKG_CONFIG_PATH", "RUNNER_TOOL_CACHE"],
];

/** Version managers look for their toolchains below `HOME`, unless told where they are. */
const TOOLCHAINS_IN_HOME = {
  RUSTUP_HOME: ".rustup",
  VOLTA_HOME: ".volta",
  ASDF_DATA_DIR: ".asdf",
  MISE_DATA_DIR: ".local/share/mise",
};

export const PROXY_VARIABLES = ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"]
  .flatMap((name) => [name, name.toLowerCase()]);

const CERTIFICATES = [
  ...["SSL_CERT_FILE", "SSL_CERT_DIR", "CURL_CA_BUNDLE", "GIT_SSL_CAINFO", "NODE_EXTRA_CA_CERTS"],
  ...["REQUESTS_CA_BUNDLE", "PIP_CERT", "UV_NATIVE_TLS", "CARGO_HTTP_CAINFO", "DENO_CERT", "DENO_TLS_CA_STORE"],
];

const MIRRORS = [
  ...["NPM_CONFIG_REGISTRY", "npm_config_registry", "PIP_INDEX_URL", "UV_DEFAULT_INDEX", "UV_INDEX_URL"],
  ...["GOPROXY", "GOSUMDB", "GOPRIVATE"],
];

const INHERITED = [
  ...["LANG", "LC_ALL", "TZ", "CI"],
  ...TOOLCHAINS,
  ...Object.keys(TOOLCHAINS_IN_HOME),
  ...PROXY_VARIABLES,
  ...CERTIFICATES,
  ...MIRRORS,
];

/** Every variable that `projectEnvironment` reads. */
export const PROJECT_VARIABLES: readonly string[] = ["PATH", "HOME", ...INHERITED];

/** Where package managers put the programs that they install for one user. */
const PROGRAMS_IN_HOME = [".local/bin", ".cargo/bin", "go/bin", ".deno/bin"];

const URL_WITH_CREDENTIALS = /(^|:\/\/)[^/\s]*@/;

/** Toolchains, proxies and certificates. An address with a password in it is left out: it has to be passed by name. */
export function runnerSettings(variable: Variables): Record<string, string> {
  const settings = Object.entries(pickVariables(variable, INHERITED));
  return Object.fromEntries(settings.filter(([, value]) => !URL_WITH_CREDENTIALS.test(value)));
}

/** The runner's settings, with `home` for all that a command installs or caches. */
export function projectEnvironment(variable: Variables, home: string): Record<string, string> {
  // A relative entry would be searched in the work tree, where a pull request could supply `sh` or `git`.
  const runnerPath = (variable("PATH") ?? "/usr/bin:/bin").split(delimiter).filter(isAbsolute);
  const temp = tempFolderOf(home);
  const runnerHome = variable("HOME");
  const managers = runnerHome
    ? Object.entries(TOOLCHAINS_IN_HOME).map(([name, folder]) => [name, join(runnerHome, folder)])
    : [];
  return {
    CI: "true",
    ...Object.fromEntries(managers),
    ...runnerSettings(variable),
    PATH: [...PROGRAMS_IN_HOME.map((folder) => join(home, folder)), ...runnerPath].join(delimiter),
    HOME: home,
    TMPDIR: temp,
    // Java reads neither HOME nor TMPDIR.
    JAVA_TOOL_OPTIONS: `-Duser.home="${home}" -Djava.io.tmpdir="${temp}"`,
  };
}

function tempFolderOf(home: string): string {
  return join(home, "tmp");
}

/** A new `HOME` for `projectEnvironment`, with its temp folder. */
export function createHome(parent: string): string {
  const home = Deno.realPathSync(Deno.makeTempDirSync({ dir: parent, prefix: "home-" }));
  Deno.mkdirSync(tempFolderOf(home));
  return home;
}

/** Also removes what tools such as Go leave: folders that even their owner may not write to. Never rejects. */
export async function removeFolder(path: string, variable: Variables): Promise<void> {
  const command = ["sh", "-c", 'chmod -R u+rwx "$0"; rm -rf "$0"', path];
  await Deno.remove(path, { recursive: true })
    .catch(() => run({ command, env: pickVariables(variable, ["PATH"]), mayStartOthers: false }))
    .catch(() => {});
}
