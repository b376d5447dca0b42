import assert from "node:assert/strict";
import { join } from "node:path";
import { CLI, spawn } from "../cli/project.ts";
import { runAction } from "../support/action.ts";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

/** The fixture GitHub's API behind a certificate from a CA that was made for this test. */
async function behindPrivateCa({ folder, github }) {
  const issue = async (name, ...more) => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", `${name}.key`];
    const args = ["req", "-x509", ...key, "-out", `${name}.pem`, "-subj", `/CN=${name}`, ...more];
    const { code, err } = await spawn(["openssl", ...args], folder);
    assert.equal(code, 0, err);
  };
  await issue("ca");
  const extensions = ["subjectAltName=IP:127.0.0.1", "basicConstraints=CA:FALSE"].flatMap((one) => ["-addext", one]);
  await issue("server", "-CA", "ca.pem", "-CAkey", "ca.key", ...extensions);
  const [cert, key] = ["pem", "key"].map((ending) => Deno.readTextFileSync(join(folder, `server.${ending}`)));
  return Deno.serve({ hostname: "127.0.0.1", port: 0, cert, key, onListen() {} }, async (request) => {
    const { pathname, search } = new URL(request.url);
    const { method, headers } = request;
    return await fetch(github.url + pathname + search, { method, headers, body: await request.text() || undefined });
  });
}

Deno.test("a private CA in SSL_CERT_FILE reaches the API from the action, an entrypoint and the command line", async () => {
  await using world = await startWorld();
  await using server = await behindPrivateCa(world);
  world.agent("triage", DEFAULT_SCRIPT.triage());
  const url = `https://127.0.0.1:${server.addr.port}`;
  const env = {
    GITHUB_API_URL: url,
    GITHUB_GRAPHQL_URL: `${url}/graphql`,
    SSL_CERT_FILE: join(world.folder, "ca.pem"),
  };
  const opened = (title) => world.github.openIssue({ by: "rey", title });

  const throughAction = await runAction(world, opened("It crashes"), {}, { env });
  assert.equal(throughAction.outputs.outcome, "done", throughAction.log);
  const direct = await world.spawn(opened("A typo"), { env });
  assert.equal(direct.outputs.outcome, "done", direct.log);

  const init = async (more) => {
    const command = [Deno.execPath(), "run", "-A", CLI, "init", "--yes", "--action", "acme/ozma@v1", "--create-labels"];
    return await spawn(command, await world.github.checkout(), { ...world.github.env, ...env, ...more });
  };
  assert.match((await init({ SSL_CERT_FILE: "" })).err, /GitHub gave no answer/);
  assert.match((await init()).err, /created +the label ready-to-spec/);
});
