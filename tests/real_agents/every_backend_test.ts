import { testBackend } from "../agents/every_backend.ts";

for (const backend of ["codex", "claude"] as const) testBackend(backend);
