/** The keys of the repairs that nobody asked for. Markers and commits keep them, so their form cannot change. */

export const attemptKey = (head: string | undefined): string => `fix:${head}`;

/** Of the comment which says that there will be no more attempts. */
export const STOPPED_KEY = "fix-stopped";

export function isAttemptKey(key: string | undefined): key is string {
  return key?.startsWith("fix:") ?? false;
}
