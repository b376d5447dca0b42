/** A workflow's memory is its own fields in a marker. */

import * as z from "zod";
import type { Marker } from "../github/marker.ts";

/** Makes the function that reads these fields. Any may be missing, and one of the wrong type is dropped. */
export function memoryReader<Shape extends Record<string, z.ZodType>>(
  shape: Shape,
): (marker: Marker | undefined) => { [Name in keyof Shape]?: z.infer<Shape[Name]> } {
  return (marker) => {
    const fields = Object.entries(shape).map(([name, type]) => [name, z.safeParse(type, marker?.[name]).data]);
    return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  };
}
