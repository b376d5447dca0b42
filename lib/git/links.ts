/** Symbolic links that a change may not hold. */

/** A `..` after a name is refused too: that name may be another link, and then the text says nothing of the result. */
export function linkLeavesTree(path: string, target: string): boolean {
  const steps = target.split(/[\\/]/).filter((step) => step && step !== ".");
  const firstName = steps.findIndex((step) => step !== "..");
  const up = firstName < 0 ? steps.length : firstName;
  return /^([\\/]|[a-z]:)/i.test(target) || up >= path.split("/").length ||
    steps.slice(up).some((step) => step === ".." || step.toLowerCase() === ".git");
}
