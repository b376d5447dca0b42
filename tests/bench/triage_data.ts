import { parse } from "csv-parse/sync";

/** Reads a CSV file that a benchmark was given, or exits saying what is wrong with it. */
export function readRows<Column extends string>(
  path: string | undefined,
  columns: readonly Column[],
  usage: string,
): Record<Column, string>[] {
  const rows = path ? parse<Record<string, string>>(Deno.readTextFileSync(path), { columns: true, bom: true }) : [];
  if (rows.length > 0 && columns.every((column) => column in rows[0])) return rows;
  console.error(`Expected a CSV file with the columns ${columns.join(", ")}, but got ${path ?? "no path"}.`);
  console.error(`Usage: ${usage}. docs/measurements.md says where to get the data.`);
  Deno.exit(2);
}

export function share(part: number, whole: number): string {
  return `${whole ? (part / whole).toFixed(3) : "-"} (${part}/${whole})`;
}
