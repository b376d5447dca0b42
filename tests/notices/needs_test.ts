import assert from "node:assert/strict";
import { noticeNeeds } from "../../lib/notices/needs.ts";
import { appEntry, chatServer, entry, NEWS, say } from "./chat_server.ts";

Deno.test("each host, with its port, and each variable is listed once", () => {
  const apps = [appEntry(undefined), appEntry(undefined, "lark"), appEntry("http://[::1]:81/")];
  assert.deepEqual(noticeNeeds([entry("slack"), entry("webhook"), ...apps], () => " https://chat.example/t0ken\n"), {
    hosts: ["chat.example:443", "open.feishu.cn:443", "open.larksuite.com:443", "[::1]:81"],
    variables: ["URL", "SECRET", "APP_ID"],
  });
});

Deno.test("a value that is not one host's URL grants no host", () => {
  const hosts = ["a,b", "*.example", "a..b", "unix", "vsock"];
  for (const url of [undefined, "", "hook", "file:///x", ...hosts.map((host) => `https://${host}/`)]) {
    assert.deepEqual(noticeNeeds([entry("slack")], () => url), { hosts: [], variables: ["URL"] });
  }
});

Deno.test("Deno sends with exactly those permissions, and a missing one is explained", async () => {
  await using chat = chatServer(say(""));
  const notices = [entry("webhook")];
  const { hosts, variables } = noticeNeeds(notices, chat.host.variable);
  const script = `import { sendNotices } from "${import.meta.resolve("../../lib/notices/notices.ts")}";
    const host = { variable: (name) => Deno.env.get(name), warn: console.log, dryRun: false };
    console.log((await sendNotices(${JSON.stringify(notices)}, ${JSON.stringify(NEWS)}, host)).length);`;
  const output = async (...flags: string[]) => {
    const args = ["run", "--no-config", "--no-prompt", ...flags, `data:text/javascript,${encodeURIComponent(script)}`];
    const { stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, env: chat.variables }).output();
    return new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  };
  const [net, env] = [`--allow-net=${hosts}`, `--allow-env=${variables}`];
  assert.match(await output(net, env), /^\S*1\S*\n$/);
  assert.match(await output(env), /Add the host to --allow-net/);
  assert.match(await output(net), /Add them to --allow-env/);
  assert.equal(chat.requests.length, 1);
});
