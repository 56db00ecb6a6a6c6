const [LINE_FEED, PLUS, MINUS, POINT, ZERO] = [10, 43, 45, 46, 48];
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

const isSpace = (code: number) => (code <= 32 && code !== LINE_FEED) || code === 0xa0;

/** Reads words line by line, without splitting the text into strings first. */
export class Scanner {
  /** The number of the current line, from 1. */
  line = 0;
  private at = 0;
  private wordStart = 0;

  constructor(readonly text: string) {}

  /** Moves to the next line that is neither blank nor begins with the `comment` sign. False at the end. */
  nextLine(comment?: string): boolean {
    const { text } = this;
    for (;;) {
      if (this.line > 0) {
        const end = text.charCodeAt(this.at) === LINE_FEED ? this.at : text.indexOf('\n', this.at);
        this.at = end < 0 ? text.length : end + 1;
        if (this.at === text.length) return false;
      }
      this.line++;
      if (this.hasWord() && text[this.at] !== comment) return true;
    }
  }

  /** Whether the current line has more. */
  hasWord(): boolean {
    const { text } = this;
    while (this.at < text.length && isSpace(text.charCodeAt(this.at))) this.at++;
    return this.at < text.length && text.charCodeAt(this.at) !== LINE_FEED;
  }

  /** The first character of the next word, or '' at the end of the line. */
  peek(): string {
    return this.hasWord() ? this.text[this.at] : '';
  }

  /** The next word of the line, or '' at its end. */
  word(): string {
    const { text } = this;
    this.hasWord();
    this.wordStart = this.at;
    while (this.at < text.length && text.charCodeAt(this.at) > 32 && text.charCodeAt(this.at) !== 0xa0)
      this.at++;
    return this.lastWord();
  }

  lastWord(): string {
    return this.text.slice(this.wordStart, this.at);
  }

  /** The next word as a number, or NaN. Fortran's D counts as an exponent. */
  number(): number {
    const { text } = this;
    this.hasWord();
    let at = (this.wordStart = this.at);
    const sign = text.charCodeAt(at);
    if (sign === MINUS || sign === PLUS) at++;
    // Up to 15 digits and their power of ten are exact, so one division rounds correctly.
    let [value, digits, divisor] = [0, 0, 0];
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) {
        value = 10 * value + (code - ZERO);
        digits++;
        divisor *= 10;
      } else if (code === POINT && divisor === 0) divisor = 1;
      else break;
    }
    if (digits > 0 && digits <= 15 && (at === text.length || text.charCodeAt(at) <= 32)) {
      this.at = at;
      return (sign === MINUS ? -value : value) / (divisor || 1);
    }
    const word = this.word();
    if (!NUMBER.test(word)) return NaN;
    const parsed = Number(word);
    return Number.isNaN(parsed) ? Number(word.replace(/d/i, 'e')) : parsed;
  }
}
