/** What is left of a line. Tabs count to the next multiple of four, and can be consumed in part. */
export class Cursor {
  offset = 0;
  indent = 0;
  rest = "";
  #column = 0;

  constructor(readonly line: string) {
    this.skip(0);
  }

  /** Passes a marker and measures the white space behind it. */
  skip(length: number): void {
    const from = this.#column += length;
    this.offset += length;
    for (; this.line[this.offset] === " " || this.line[this.offset] === "\t"; this.offset++) {
      this.#column += this.line[this.offset] === " " ? 1 : 4 - this.#column % 4;
    }
    this.indent = this.#column - from;
    this.rest = this.line.slice(this.offset);
  }

  skipQuote(): boolean {
    if (this.indent > 3 || this.rest[0] !== ">") return false;
    this.skip(1);
    if (this.indent) this.indent--;
    return true;
  }
}
