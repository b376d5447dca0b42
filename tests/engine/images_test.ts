import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { isHostedByGitHub } from "../../lib/engine/download.ts";
import { formatOf } from "../../lib/engine/prompt/images/format.ts";
import { imageAddresses } from "../../lib/markdown/image_addresses.ts";
import { runInThreeJobs } from "../support/action.ts";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

/** A server on loopback that answers by the last part of the path, and records each request. */
function serve(answers) {
  const requests = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url, headers }) => {
    requests.push({ url, authorization: headers.get("authorization") });
    return answers[url.split("/").at(-1)]?.() ?? new Response("Not Found", { status: 404 });
  });
  return { url: `http://127.0.0.1:${server.addr.port}`, requests, [Symbol.asyncDispose]: () => server.shutdown() };
}

async function start(web, body) {
  const world = await startWorld({ serverUrl: web.url });
  world.agent("triage", { answer: { ...DEFAULT_SCRIPT.triage().answer, statements: "It crashes on start." } });
  const upload = `${web.url}/user-attachments/assets/`;
  const opened = world.github.openIssue({ by: "rey", title: "A crash", body: body.replaceAll("UPLOAD/", upload) });
  return Object.assign(world, { opened });
}

Deno.test("an upload follows GitHub's redirect without the token, and reaches the agent's job", async () => {
  await using storage = serve({ signed: () => new Response(PNG) });
  await using web = serve({ one: () => Response.redirect(`${storage.url}/signed`) });
  await using world = await start(web, '<img width="9" alt="Image" src="UPLOAD/one" />\n\n![again](UPLOAD/one)');
  const { code, log } = await runInThreeJobs(world, world.opened, "");
  assert.equal(code, 0, log);
  const [{ prompt, images }] = world.calls();
  assert.equal(images.length, 1, "images given");
  assert.deepEqual(Buffer.from(await Deno.readFile(images[0].path)), PNG);
  assert.match(prompt, /Images attached[^]*1\. http\S+\/one/);
  assert.deepEqual([...web.requests, ...storage.requests].map(({ authorization }) => authorization), [null, null]);
  assert.doesNotMatch(world.comments(1)[0].body, /not seen/);
});

Deno.test("a private upload comes by the signed address in the thread's HTML", async () => {
  await using web = serve({ "7-one.png?jwt=a&b=c": () => new Response(PNG) });
  await using world = await start(web, "![](UPLOAD/one)");
  world.github.intercept(async ({ path, headers }, proceed) => {
    if (!path.endsWith("/issues/1") || !headers.accept.includes("full")) return;
    const reply = await proceed();
    const body_html = `<p><img src="${web.url}/storage/user/7-one.png?jwt=a&amp;b=c"></p>`;
    return { ...reply, body: { ...reply.body, body_html } };
  });
  await world.run(world.opened);
  assert.equal(world.calls()[0].images.length, 1, "images given");
  assert.doesNotMatch(world.calls()[0].prompt, /jwt/);
});

Deno.test("the agent and the reader are told of each image that was not seen, and no other site is asked", async () => {
  const tall = Buffer.from(PNG);
  tall.writeUInt32BE(9000, 20);
  await using elsewhere = serve({});
  await using web = serve({
    large: () => new Response(Buffer.concat([PNG, Buffer.alloc(5 * 2 ** 20)])),
    video: () => new Response("ftypmp42"),
    tall: () => new Response(tall),
    down: () => new Response("", { status: 503 }),
  });
  const names = ["large", "video", "tall", "down", "gone"];
  const body = `${names.map((name) => `![](UPLOAD/${name})`).join(" ")} ![](${elsewhere.url}/a.png)`;
  await using world = await start(web, `${body} <!-- ![](UPLOAD/hidden) -->`);
  assert.equal((await world.run(world.opened)).outcome, "done");
  const [{ prompt }] = world.calls();
  assert.match(prompt, /not seen[^]*5 MiB[^]*not a PNG[^]*8000 pixels[^]*failed[^]*did not give[^]*not uploaded/);
  assert.match(world.comments(1)[0].body, /not seen \(6\).*\/large/);
  assert.deepEqual(elsewhere.requests, []);
  assert.ok(web.requests.every(({ url }) => !url.includes("hidden")), "a hidden image is not fetched");
});

Deno.test("only the first ten images are fetched", async () => {
  const numbers = Array.from({ length: 11 }, (_, index) => index);
  await using web = serve(Object.fromEntries(numbers.map((number) => [number, () => new Response(PNG)])));
  await using world = await start(web, numbers.map((number) => `![](UPLOAD/${number})`).join("\n"));
  await world.run(world.opened);
  assert.equal(web.requests.length, 10, "downloads");
  assert.match(world.comments(1)[0].body, /not seen \(1\).*\/10`/);
});

Deno.test("images are found in each form that GitHub shows, and not in code", () => {
  const video = "https://github.com/user-attachments/assets/e";
  const text = `![a](a.png "t") ![b][r] <img data-src=x src='c?x&amp;y'> [no](n) \`![](n)\`\n\n${video}\n\n[R]: b.png`;
  assert.deepEqual(imageAddresses(text), ["a.png", "b.png", "c?x&y", video]);
});

Deno.test("only uploads and files at a commit count as GitHub's", () => {
  for (
    const [address, expected] of Object.entries({
      "https://github.com/user-attachments/assets/a": true,
      "https://github.com/o/r/assets/12/a": true,
      "https://user-images.githubusercontent.com/1/a.png": true,
      [`https://raw.githubusercontent.com/o/r/${"a".repeat(40)}/a.png`]: true,
      "https://raw.githubusercontent.com/o/r/main/a.png": false,
      "https://github.com/user-attachments/../login": false,
      "https://github.com.example/user-attachments/assets/a": false,
      "http://github.com/user-attachments/assets/a": false,
      "a.png": false,
    })
  ) assert.equal(isHostedByGitHub(address, "https://github.com"), expected, address);
});

Deno.test("an image's kind and size are read from its header", () => {
  const riff = "52494646 00000000 57454250";
  for (
    const [type, hex] of [
      ["gif", "474946383961 0300 0200"],
      ["jpeg", "ffd8 ffe0 0004 0000 ffc0 0011 08 0002 0003"],
      ["webp", `${riff} 56503858 0a000000 00000000 020000 010000`],
      ["webp", `${riff} 56503820 00000000 000000 9d012a 0300 0200`],
      ["webp", `${riff} 5650384c 00000000 2f 02400000`],
    ]
  ) assert.deepEqual(formatOf(Buffer.from(hex.replaceAll(" ", ""), "hex")), { type, width: 3, height: 2 }, hex);
  assert.equal(formatOf(PNG.subarray(0, 18)), undefined);
});
