/** One line of `doctor`. `skip` is for what could not be checked from here, and is no failure. */
export interface Result {
  readonly status: "pass" | "fix" | "skip";
  readonly detail: string;
}

export const pass = (detail: string): Result => ({ status: "pass", detail });
export const fix = (detail: string): Result => ({ status: "fix", detail });
export const skip = (detail: string): Result => ({ status: "skip", detail });
