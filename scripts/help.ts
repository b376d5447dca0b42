import { main } from "../lib/action/main.ts";

await main("help");
