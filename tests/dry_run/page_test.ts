import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { renderText } from "../../lib/dry_run/page/markdown.ts";
import { page } from "../../lib/dry_run/page/page.ts";
import { plainText } from "../../lib/dry_run/report.ts";
import { TEMPLATE_IDS } from "../../lib/templates.ts";
import { CHROMIUM, startBrowser } from "./browser.ts";
import { OPENED, startProject } from "./project.ts";

const MARKUP = `<script>document.title = "ran"</script><img src="x.png" onerror="alert(1)">`;

Deno.test("markdown keeps its formatting, and gets no markup of its own onto the page", () => {
  const render = (text) => renderText(plainText(text)).source;
  assert.match(
    render("<details>\n<summary>More</summary>\n\n**x**"),
    /<summary>More<\/summary>[^]*<strong>x[^]*<\/details>/,
  );
  assert.match(render('[a](https://example.com/?a="b)'), /<a href="https:\/\/example.com\/\?a=%22b"/);
  for (
    const text of [
      MARKUP,
      "</div></details>",
      "> <details>",
      "<details open ontoggle=x>",
      "<!-- never closed",
      "![a](x.png)",
      "[a](javascript:x)",
      "[a](/etc)",
      '```"><img>\n```',
      "<div\n<img",
    ]
  ) {
    assert.doesNotMatch(
      render(text).slice("<div".length, -"</div>".length),
      /<\/?(script|img|div|details|!--)|href=/,
      text,
    );
  }
});

Deno.test({
  name: `the page works in Chromium: light, dark and on a phone${CHROMIUM ? "" : " (skipped: no chromium on PATH)"}`,
  ignore: !CHROMIUM,
  sanitizeOps: false,
  sanitizeResources: false,
  async fn() {
    await using project = await startProject({
      workflow_comments: { "triage-new-issues": { disclaimer: "Our own *small print*." } },
    });
    const report = await project.play({
      events: [
        { ...OPENED, title: MARKUP, body: `${MARKUP}\n\nSee #2. ![shot](shot.png) ${"long".repeat(100)}` },
        { do: "open_pull_request", by: "maya", title: "Work", files: { "a.js": `one\n${MARKUP}\nthree\n` } },
      ],
      answers: {
        triage: { answer: { summary: MARKUP, labels: ["bug"] } },
        review: { answer: { summary: "Hm.", comments: [{ path: "a.js", line: 2, body: "Why **this**?" }] } },
      },
    });
    const url = pathToFileURL(await project.write("page.html", page(report))).href;
    await using browser = await startBrowser();
    const tab = await browser.newPage();
    const seen = [];
    tab.on("request", (request) => seen.push(request.url()));
    tab.on("console", (message) => seen.push(message.text()));
    await tab.goto(url);

    assert.equal(await tab.locator("main script, img").count(), 0);
    assert.equal(await tab.locator("#thread-1 h2").innerText(), `${MARKUP} #1`);
    assert.deepEqual(await tab.locator("#thread-1 .facts .label").allInnerTexts(), ["bug", "triaged"]);
    assert.deepEqual(await tab.locator(".finding .diff td").allInnerTexts(), ["+one", `+${MARKUP}`]);
    assert.equal(await tab.locator(".finding strong").innerText(), "this");

    const background = () => tab.evaluate("getComputedStyle(document.body).backgroundColor");
    assert.equal(await background(), "rgb(255, 255, 255)");
    await tab.emulateMedia({ colorScheme: "dark" });
    assert.equal(await background(), "rgb(13, 17, 23)");

    await tab.setViewportSize({ width: 360, height: 700 });
    const width = () => tab.evaluate("document.documentElement.scrollWidth");
    assert.equal(await width(), 360);
    assert.equal(await tab.locator(".made:visible").count(), 0, "template ids are shown on demand");
    await tab.locator("#thread-1 a[href='#thread-2']").click();
    assert.ok((await tab.locator("#thread-2 h2").boundingBox()).y > 40, "the target is not under the header");
    assert.equal((await tab.locator(".views").boundingBox()).y, 0, "the header stays");
    assert.equal(await tab.locator("a[href*='github.example']").count(), 0);
    await tab.locator("#show-templates").check();
    await tab.locator("#threads .made:has(+ p:text('Our own')) a").click();
    assert.equal(await tab.locator("#threads").isVisible(), false);
    assert.equal(await tab.locator(".template").count(), TEMPLATE_IDS.length);
    assert.match(await tab.locator(".template:target").innerText(), /disclaimer[^]*automatic[^]*Our own \*small print/);
    assert.equal(await width(), 360);
    await tab.locator("#search").fill("OUT of time");
    assert.ok(await tab.locator("[id='template-agent-errors.timeout']").isVisible());
    assert.equal(await tab.locator(".template.overridden:visible").count(), 0);
    assert.deepEqual(seen, [url]);
  },
});
