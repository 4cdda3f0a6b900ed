import { InputError } from '../../errors.js';
import { quote } from '../../words.js';

const NUMBER = /(?:\d+(?:\.(?![*/^']|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y;
const NAME = /[A-Za-z]\w*/y;
const BLOCK_MARK = /^[ \t]*[%#]([{}])[ \t]*$/gm;

/** A cursor over MATLAB text that knows its line, and steps over comments and continuations. */
export class Scanner {
  position = 0;
  line = 1;

  constructor(readonly text: string) {}

  /** The next character, or '' at the end. */
  peek(ahead = 0): string {
    return this.text.charAt(this.position + ahead);
  }

  /** Steps over spaces, comments and continuations, but not the end of a line. Tells whether there were any. */
  skipBlanks(): boolean {
    const start = this.position;
    for (;;) {
      const next = this.peek();
      if (next === ' ' || next === '\t' || next === '\u00a0' || next === '\f') this.position++;
      else if (next === '%' || next === '#') this.skipComment();
      else if (next === '.' && this.text.startsWith('...', this.position)) {
        this.skipToLineEnd();
        this.accept('\n');
      } else return this.position > start;
    }
  }

  /** Whether the character just passed was blank, which inside brackets separates two values. */
  get afterBlank(): boolean {
    return /\s/.test(this.peek(-1));
  }

  accept(token: string): boolean {
    if (!this.text.startsWith(token, this.position)) return false;
    this.position += token.length;
    if (token === '\n') this.line++;
    return true;
  }

  expect(token: string): void {
    this.skipBlanks();
    if (!this.accept(token)) this.unexpected(quote(token));
  }

  name(): string | undefined {
    return this.match(NAME);
  }

  number(): number | undefined {
    const digits = this.match(NUMBER);
    return digits === undefined ? undefined : Number(digits) || Number(digits.replace(/d/i, 'e'));
  }

  /** Text between quotes, in which a doubled quote stands for itself. */
  string(): string {
    const mark = this.peek();
    const start = ++this.position;
    for (; this.peek() !== mark || this.peek(1) === mark; this.position += this.peek() === mark ? 2 : 1) {
      if (this.peek() === '\n' || this.peek() === '') this.fail('the text has no closing quote');
    }
    return this.text.slice(start, this.position++).replaceAll(mark + mark, mark);
  }

  fail(message: string): never {
    throw new InputError(`line ${this.line}: ${message}`);
  }

  unexpected(expected: string): never {
    const rest = this.text.slice(this.position, this.position + 24).split('\n')[0];
    this.fail(`found ${rest ? quote(rest) : `the end of the ${this.peek() ? 'line' : 'file'}`}; expected ${expected}`);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(this.position, (this.position = pattern.lastIndex));
  }

  private skipToLineEnd(): void {
    const end = this.text.indexOf('\n', this.position);
    this.position = end < 0 ? this.text.length : end;
  }

  /** A block comment opens and closes with marks that stand alone on their lines, and may nest. */
  private skipComment(): void {
    const { text } = this;
    const mayOpen = this.peek(1) === '{';
    const lineStart = mayOpen ? text.lastIndexOf('\n', this.position) + 1 : 0;
    this.skipToLineEnd();
    if (!mayOpen || !/^[%#]\{$/.test(text.slice(lineStart, this.position).trim())) return;
    BLOCK_MARK.lastIndex = this.position;
    for (let depth = 1; depth > 0;) {
      const mark = BLOCK_MARK.exec(text) ?? this.fail('the block comment that opens here is never closed');
      depth += mark[1] === '{' ? 1 : -1;
    }
    for (; this.position < BLOCK_MARK.lastIndex; this.position++) if (this.peek() === '\n') this.line++;
  }
}
