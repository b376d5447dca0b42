/** Each kind of notice needs its own keys, and would quietly ignore the others. */
import type { Notice } from "../config.ts";
import { notice as noticeSchema } from "../schema.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";

const APP_KEYS = ["app_id_env", "app_secret_env", "chat_id"] as const;
const DELIVERY_KEYS = ["url_env", "secret_env", ...APP_KEYS, "base_url"] as const;
type Key = (typeof DELIVERY_KEYS)[number];

export function checkNotices(yaml: YamlFile): void {
  const notices = yaml.valueAt(["notify"]);
  for (const index of Array.isArray(notices) ? notices.keys() : []) {
    const path = ["notify", index];
    const type = noticeSchema.shape.type.safeParse(yaml.valueAt([...path, "type"])).data;
    if (!type || yaml.hasMaxErrors) continue;
    const written = DELIVERY_KEYS.filter((key) => yaml.valueAt([...path, key]) !== undefined);
    const { name, needs, may, otherwise = "" } = formOf(type, written);
    for (const key of needs.filter((key) => !written.includes(key))) {
      const value = key === "chat_id" ? "the chat's id" : "the name of a variable";
      yaml.report([...path, key], {
        message: `${name} needs ${key}`,
        fix: `Add it, with ${value} as its value${otherwise}.`,
      });
    }
    for (const key of written.filter((key) => !needs.includes(key) && key !== may)) {
      yaml.reportKey([...path, key], {
        severity: "warning",
        message: `${name} does not use ${key}`,
        fix: "Remove it.",
      });
    }
  }
}

function formOf(
  type: Notice["type"],
  written: readonly Key[],
): { name: string; needs: readonly Key[]; may?: Key; otherwise?: string } {
  if (type === "slack") return { name: "a slack notice", needs: ["url_env"] };
  if (type === "webhook") return { name: "a webhook notice", needs: ["url_env", "secret_env"] };
  if (!written.includes("url_env") && APP_KEYS.some((key) => written.includes(key))) {
    return { name: `a ${type} app`, needs: APP_KEYS, may: "base_url" };
  }
  const otherwise = `; or, for an app, add ${APP_KEYS.join(", ")}`;
  return { name: `a ${type} group bot`, needs: ["url_env"], may: "secret_env", otherwise };
}
