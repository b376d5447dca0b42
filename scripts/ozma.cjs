#!/usr/bin/env node
// The `ozma` that npm installs. It runs the source with the Deno that npm installed beside it.
// The package has no build or install script, because npm cannot install such a package globally from git:
// https://github.com/npm/cli/issues/6984

// deno-lint-ignore-file no-process-global
const { spawn } = require("node:child_process");
const { constants } = require("node:os");
const { join } = require("node:path");

function findDeno() {
  try {
    return require("deno/install_api.cjs").runInstall();
  } catch {
    return "deno";
  }
}

const env = { ...process.env, DENO_NO_PACKAGE_JSON: "1", DENO_NO_UPDATE_CHECK: "1" };
// The first run downloads libraries. Behind a proxy that takes the system's CAs, which include SSL_CERT_FILE's.
env.DENO_TLS_CA_STORE ||= "mozilla,system";

const options = ["--allow-all", "--quiet", "--frozen", "--config", join(__dirname, "../deno.json")];
const child = spawn(findDeno(), ["run", ...options, join(__dirname, "cli.ts"), ...process.argv.slice(2)], {
  env,
  stdio: "inherit",
});
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
child.on("error", ({ message }) => {
  console.error(`error: Deno could not be started (${message}).`);
  console.error("Install ozma again without --omit=optional, or put Deno 2.9 on PATH.");
  process.exit(1);
});
