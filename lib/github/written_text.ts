/** Telling whether a pull request's or issue's text is still as Ozma wrote it. */

import { digest } from "../system/digest.ts";
import { withoutFooter } from "./marker.ts";

/** Cut well short of GitHub's limit, so that signing cuts nothing more and the digest holds. */
export const BODY_LENGTH = 60_000;

/** GitHub's web editor turns line ends into CRLF. */
export function textDigest(title: string, body: string): string {
  return digest(title, withoutFooter(body).replaceAll("\r\n", "\n").trim());
}
