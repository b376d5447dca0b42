const WORD = /[\p{L}\p{N}]+/gu;

/** The lower-case words at the start of a text. */
export function words(text: string | null | undefined): string[] {
  return (text ?? "").slice(0, 8000).toLowerCase().match(WORD) ?? [];
}
