/** Such as `1 label` or `3 labels`, for the terminal. Comments take their words from the registry. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
