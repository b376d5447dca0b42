import { Origin } from "../../../lib/dry_run/github/origin/origin.ts";

/** An origin that a test can look into, and can make refuse pushes. */
export class TestOrigin extends Origin {
  async branches(): Promise<string[]> {
    return (await this.text(["for-each-ref", "--format=%(refname:strip=2)", "refs/heads"])).split("\n").slice(0, -1);
  }

  async paths(ref: string): Promise<string[]> {
    return (await this.text(["ls-tree", "-r", "-z", "--name-only", ref])).split("\0").slice(0, -1);
  }

  read(ref: string, path: string): Promise<string> {
    return this.text(["cat-file", "blob", `${ref}:${path}`]);
  }

  /** Refuses every push with this message from the remote, until it is called with null. */
  refusePushes(message: string | null): void {
    this.write("refusal", `${message}\n`);
    this.write("hooks/pre-receive", `#!/bin/sh\n${message === null ? "" : "cat refusal >&2\nexit 1\n"}`, 0o755);
  }
}
