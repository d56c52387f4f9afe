import { wordSet } from "../../util/collections.js";
import { PYTHON_2_NAMES } from "../language/words.js";
import {
  directlyInside,
  headerAfter,
  isComma,
  isKeyword,
  lineIndexOf,
  type LogicalLine,
  restOfStatement,
  startsStatement,
  type Token,
} from "../lexical/token.js";
import type { Syntax } from "../syntax/syntax.js";

const FUTURES = wordSet(
  "absolute_import division generators nested_scopes print_function unicode_literals with_statement",
);

// The libraries for running on both versions, then the standard library's modules that Python 3 renamed or removed.
const MODULES = wordSet(`six future past
  __builtin__ _winreg anydbm BaseHTTPServer Bastion bsddb CGIHTTPServer commands ConfigParser Cookie cookielib copy_reg
  cPickle cStringIO dbhash dircache DocXMLRPCServer dumbdbm dummy_thread fpformat future_builtins gdbm hotshot
  htmlentitydefs htmllib HTMLParser httplib ihooks imputil markupbase md5 mhlib mimetools MimeWriter mimify multifile
  popen2 posixfile Queue rexec rfc822 robotparser ScrolledText sets sgmllib sha SimpleHTTPServer SimpleXMLRPCServer
  SocketServer statvfs StringIO thread Tix tkColorChooser tkCommonDialog Tkconstants Tkdnd tkFileDialog tkFont Tkinter
  tkMessageBox tkSimpleDialog ttk urllib2 urlparse UserDict UserList UserString whichdb xmllib xmlrpclib`);

const RARE_BUILTINS = wordSet("basestring execfile raw_input StandardError unichr unicode xrange");
/** These are also common names of variables. */
const COMMON_BUILTINS = wordSet("apply buffer cmp coerce file intern long reduce reload");
const SUCCESSORS = wordSet("chr input int range str");
const TELLING_WORDS: readonly string[] = ["import", "from", "except", "print", ...RARE_BUILTINS, ...COMMON_BUILTINS];

/** Collects what suggests that Python 2 runs a source whose syntax Python 3 accepts too. */
export class Signs {
  /** The names imported from `__future__`. */
  readonly futures = new Set<string>();
  private sign: string | undefined = undefined;
  /** For each builtin of Python 2 that is mentioned, whether the mention means the builtin. */
  private readonly builtins = new Map<string, boolean>();
  private hasStarImport = false;

  constructor(syntax: Syntax) {
    const { source, tokens } = syntax;
    const interpreter = python2Shebang(source);
    if (interpreter) this.sign = `the \`${interpreter}\` shebang`;
    // `f(async=True)` and `args.async` are as likely a mistake in Python 3.
    const reserved = syntax.reservedNames.find(
      (name) => PYTHON_2_NAMES.includes(name.text) && name.previous.text !== "." && !syntax.isInBadName(name),
    );
    if (reserved) this.sign ??= `the name \`${reserved.text}\``;
    const telling = TELLING_WORDS.flatMap((word) => tokens.words.get(word) ?? []).sort((a, b) => a.start - b.start);
    for (const word of telling) if (!syntax.isInBadName(word)) this.note(word, tokens.lines);
  }

  get first(): string | undefined {
    const isCertain = (name: string): boolean => RARE_BUILTINS.has(name) || !this.hasStarImport;
    const builtin = [...this.builtins].find(([name, isBuiltin]) => isBuiltin && isCertain(name))?.[0];
    return this.sign ?? (builtin && `the builtin \`${builtin}\``);
  }

  private note(word: Token, lines: readonly LogicalLine[]): void {
    const { text, next } = word;
    if (word.kind === "keyword") {
      if ((text === "import" || text === "from") && startsStatement(word)) this.noteImport(word);
      else if (text === "except" && bindsAfterComma(word)) this.sign ??= "`except E, e`";
    } else if (text === "print") {
      if (next.text === ">>" && startsStatement(word)) this.sign ??= "`print >>`";
    } else if (RARE_BUILTINS.has(text) || COMMON_BUILTINS.has(text)) {
      this.noteBuiltin(word, lines[lineIndexOf(word, lines)] as LogicalLine);
    }
  }

  private noteImport(keyword: Token): void {
    const tokens = restOfStatement(keyword).flatMap((token) => (token.text === "(" ? directlyInside(token) : token));
    for (const token of tokens) {
      const { text, previous } = token;
      const isTopModule = previous === keyword || (keyword.text === "import" && previous.text === ",");
      if (text === "*") this.hasStarImport = true;
      else if (keyword.next.text === "__future__") {
        this.futures.add(text);
        if (FUTURES.has(text)) this.sign ??= `\`from __future__ import ${text}\``;
      } else if ((isTopModule && MODULES.has(text)) || text === "six") {
        // Many projects have their own copy, such as `django.utils.six`.
        this.sign ??= `the import of \`${text}\``;
      } else if (RARE_BUILTINS.has(text) || COMMON_BUILTINS.has(text)) this.builtins.set(text, false);
    }
  }

  /** The first mention decides, so `try: unicode` counts although `unicode = str` follows. */
  private noteBuiltin(name: Token, line: LogicalLine): void {
    const { text, previous, next, parent } = name;
    const isKeywordArgument = parent?.text === "(" && next.text === "=" && !isParameter(name);
    if (previous.text === "." || isKeywordArgument) return;
    if (isKeyword(previous, "def") || isKeyword(previous, "class")) {
      if (line.indent === 0) this.builtins.set(text, false);
      if (line.indent === 0 || name.next.next.text === "self") return;
    }
    if (!this.builtins.has(text)) this.builtins.set(text, meansBuiltin(name, line));
  }
}

/** The `python2.7` of `#!/usr/bin/env python2.7`. */
export function python2Shebang(source: string): string | undefined {
  return /^\uFEFF?#!.*?\b((?:python|pypy)2[\d.]*)(?!\w)/.exec(source)?.[1];
}

/** `except E, e:`, which Python 3.14 reads as two classes. */
export function bindsAfterComma(except: Token): boolean {
  return headerAfter(except).filter(isComma).length === 1;
}

function isParameter({ previous, parent }: Token): boolean {
  return isKeyword(parent?.previous.previous, "def") && previous.text !== "=";
}

function meansBuiltin(name: Token, line: LogicalLine): boolean {
  const { text, previous, next, parent } = name;
  // `unicode = str`, under a test of the version.
  if (next.text === "=")
    return (line.indent > 0 || name !== line.first) && SUCCESSORS.has(next.next.text) && next.next === line.last;
  if (isParameter(name) || ["def", "class", "for", "as", "lambda", "global"].some((word) => isKeyword(previous, word)))
    return false;
  if (RARE_BUILTINS.has(text)) return true;
  const call = parent?.previous.text === "," ? parent.parent : parent;
  return next.text === "(" || (previous.text === "," && call?.previous.text === "isinstance");
}
