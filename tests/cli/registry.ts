/** An npm registry on loopback. It serves this checkout's own dependencies from Deno's cache, and records who is asked for. */
import { basename, dirname, join } from "node:path";
import { CLI, SOURCE, spawn } from "./project.ts";

async function lockedPackages() {
  await spawn([Deno.execPath(), "install", "--frozen", "--entrypoint", CLI], SOURCE);
  const { out } = await spawn([Deno.execPath(), "info", "--json", CLI], SOURCE);
  return Object.values(JSON.parse(out).npmPackages);
}

let locked;

export async function startRegistry() {
  const packages = await (locked ??= lockedPackages());
  const asked = new Set<string>();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async ({ url }) => {
    const { origin, pathname } = new URL(url);
    const [name, file] = decodeURIComponent(pathname.slice(1)).split("/-/");
    const versions = packages.filter((known) => known.name === name);
    const fileOf = ({ version }) => `${basename(name)}-${version}.tgz`;
    if (!versions.length) return new Response("{}", { status: 404 });
    asked.add(name);
    if (file) {
      const { localPath } = versions.find((version) => fileOf(version) === file);
      const args = ["-czf", "-", "-C", dirname(localPath), basename(localPath)];
      return new Response((await new Deno.Command("tar", { args }).output()).stdout);
    }
    const manifests = versions.map((known) => [known.version, {
      ...JSON.parse(Deno.readTextFileSync(join(known.localPath, "package.json"))),
      dist: { tarball: `${origin}/${name}/-/${fileOf(known)}` },
    }]);
    return Response.json({ name, "dist-tags": {}, versions: Object.fromEntries(manifests) });
  });
  return {
    asked,
    env: { NPM_CONFIG_REGISTRY: `http://127.0.0.1:${server.addr.port}/` },
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
