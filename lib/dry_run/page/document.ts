/** The frame of a page that is one file, loads nothing, and runs no script but its own. */

import { createHash } from "node:crypto";
import GITHUB_STYLE from "github-markdown-css/github-markdown.css" with { type: "text" };
import { Html, markup } from "./html.ts";
import MARKDOWN_STYLE from "./markdown.css" with { type: "text" };
import PAGE_STYLE from "./page.css" with { type: "text" };
import THREADS_STYLE from "./threads.css" with { type: "text" };

interface Contents {
  readonly title: string;
  readonly body: Html;
  /** Added to the styles that all pages share. */
  readonly style: string;
  readonly script?: string;
}

/** A browser hashes a style or a script with LF line ends, whatever a checkout made of the file. */
function inline(source: string): { html: Html; permit: string } {
  const text = source.replaceAll("\r\n", "\n");
  return { html: new Html(text), permit: `'sha256-${createHash("sha256").update(text).digest("base64")}'` };
}

export function htmlDocument({ title, body, ...own }: Contents): string {
  // In a layer, GitHub's rules give way to ours however specific they are.
  const style = inline(`@layer github {${GITHUB_STYLE}}${THREADS_STYLE}${MARKDOWN_STYLE}${PAGE_STYLE}${own.style}`);
  const script = own.script ? inline(own.script) : undefined;
  const policy = `default-src 'none'; style-src ${style.permit}; script-src ${script?.permit ?? "'none'"}; ` +
    "base-uri 'none'; form-action 'none'";
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Html(policy)}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${style.html}</style>
</head>
<body class="markdown-body">
${body}
${script && markup`<script type="module">${script.html}</script>`}
</body>
</html>
`.source;
}
