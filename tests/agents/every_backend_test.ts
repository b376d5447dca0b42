import { testBackend } from "./every_backend.ts";

for (const backend of ["command", "openai", "oz"] as const) testBackend(backend);
