// A small project with a bug, a dependency that npm must download, and a test that listens on loopback.

import { createHash } from "node:crypto";
import { join } from "node:path";

const TEST = `const { once } = require("node:events");
const server = require("./server.js");

once(server.listen(0, "127.0.0.1"), "listening").then(async () => {
  const text = await (await fetch("http://127.0.0.1:" + server.address().port)).text();
  console.log("The server said " + text);
  process.exit(text === "HELLO!" ? 0 : 1);
});
`;

const server = (word) =>
  `const shout = require("shout");
module.exports = require("node:http").createServer((_, response) => response.end(shout("${word}")));
`;

export const FIXED_SERVER = server("hello");

async function packDependency() {
  const folder = await Deno.makeTempDir();
  try {
    await Deno.mkdir(join(folder, "package"));
    await Deno.writeTextFile(join(folder, "package/package.json"), '{"name": "shout", "version": "1.0.0"}');
    await Deno.writeTextFile(join(folder, "package/index.js"), 'module.exports = (text) => text.toUpperCase() + "!";');
    return (await new Deno.Command("tar", { args: ["-cz", "package"], cwd: folder }).output()).stdout;
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Nothing is ignored and nothing is locked, so git sees both `node_modules` and the lock file that npm writes. */
export async function startNpmProject() {
  const tarball = await packDependency();
  const registry = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const { pathname, origin } = new URL(request.url);
    if (pathname === "/shout.tgz") return new Response(tarball);
    if (pathname !== "/shout") return new Response(null, { status: 404 });
    const integrity = `sha512-${createHash("sha512").update(tarball).digest("base64")}`;
    const version = { name: "shout", version: "1.0.0", dist: { tarball: `${origin}/shout.tgz`, integrity } };
    return Response.json({ "name": "shout", "dist-tags": { latest: "1.0.0" }, "versions": { "1.0.0": version } });
  });
  const manifest = { name: "greeter", scripts: { test: "node test.js" }, dependencies: { shout: "^1.0.0" } };
  return {
    files: {
      "package.json": JSON.stringify(manifest),
      ".npmrc": `registry=http://127.0.0.1:${registry.addr.port}/\naudit=false\nupdate-notifier=false\n`,
      "server.js": server("helo"),
      "test.js": TEST,
    },
    [Symbol.asyncDispose]: () => registry.shutdown(),
  };
}
