import * as b from "./bytes.js";

type Test = (bytes: Buffer, start: number, end: number) => boolean;

// Each search reads the whole source. Past this many, parsing it is cheaper.
const MAX_SEARCHES = 200;

const isAfter =
  (keyword: string): Test =>
  (bytes, start) =>
    b.isWordAt(bytes, b.skipBack(bytes, start, b.BLANKS) - keyword.length, keyword);

const DEFINITIONS = { def: isAfter("def"), class: isAfter("class") };

/** Looks for words in the whole of a source, strings and comments included. */
export class WordSearch {
  private readonly answers = new Map<Test | undefined, Map<string, boolean>>();
  private searches = 0;

  constructor(private readonly bytes: Buffer) {}

  includes(text: string): boolean {
    return this.someOccurrence(text, undefined);
  }

  mayDefine(keyword: keyof typeof DEFINITIONS, name: string): boolean {
    return this.someOccurrence(name, DEFINITIONS[keyword]);
  }

  /** With a `test`, only whole words count. */
  someOccurrence(word: string, test: Test | undefined): boolean {
    const answers = this.answers.get(test) ?? new Map<string, boolean>();
    this.answers.set(test, answers);
    if (!answers.has(word)) answers.set(word, ++this.searches > MAX_SEARCHES || this.search(word, test));
    return answers.get(word) ?? true;
  }

  private search(word: string, test: Test | undefined): boolean {
    const { bytes } = this;
    for (let at = word ? bytes.indexOf(word) : -1; at >= 0; at = bytes.indexOf(word, at + 1)) {
      if (!test || (b.isWordAt(bytes, at, word) && test(bytes, at, at + word.length))) return true;
    }
    return false;
  }
}
