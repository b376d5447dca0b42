import { main } from "../lib/run/main.ts";

await main("announce-ready");
