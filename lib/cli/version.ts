/** As in deno.json, which `deno pack` leaves out of the tarball. A test keeps the two alike. */
export const VERSION = "0.1.0";
