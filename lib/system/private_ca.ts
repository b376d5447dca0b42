/** git trusts the CA in SSL_CERT_FILE, but Deno reads that variable only as part of the system's store. */

import type { Variables } from "./process.ts";

/** Call it before the first request, at which Deno reads its store. */
export function trustPrivateCa(variable: Variables): void {
  const store = "DENO_TLS_CA_STORE";
  const isNamed = variable("SSL_CERT_FILE") || variable("SSL_CERT_DIR");
  const maySet = Deno.permissions.querySync({ name: "env", variable: store }).state === "granted";
  if (isNamed && maySet && !variable(store)) Deno.env.set(store, "mozilla,system");
}
