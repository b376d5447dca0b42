import { TEMPLATE_IDS } from "../../templates.ts";
import { nearest } from "../../system/nearest.ts";

/** The ids that a mistyped one may have meant. Its namespace may be missing or cut short, and several may have its key. */
export function likelyIds(word: string): string[] {
  const keyOf = (id: string): string => id.split(".")[1];
  const isNamespace = TEMPLATE_IDS.some((id) => id.startsWith(`${word}.`));
  const [typedKey, namespace] = word.split(/[./]/).toReversed();
  const whole = nearest(word, TEMPLATE_IDS);
  const key = isNamespace || (namespace && whole) ? undefined : nearest(typedKey, TEMPLATE_IDS.map(keyOf));
  if (!key) return whole ? [whole] : [];
  const withKey = TEMPLATE_IDS.filter((id) => keyOf(id) === key);
  const inNamespace = withKey.filter((id) => namespace && id.split(".")[0].includes(namespace));
  return (inNamespace.length ? inNamespace : withKey).slice(0, 4);
}
