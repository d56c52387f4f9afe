// Simple statements. Each was checked, so its keywords and signs tell where its parts are.
import {
  atLevel,
  findOutsideLambdas,
  insideOf,
  isAssignmentSign,
  isComma,
  isKeyword,
  rangesBetween,
  type Token,
  type TokenRange,
} from "../lexical/token.js";
import { between } from "../text/span.js";
import { normalised } from "../language/words.js";
import type { Builder } from "./builder.js";
import { lowerExpression } from "./lower-expression.js";
import type * as ast from "./nodes.js";

export function lowerSimpleStatement(nodes: Builder, range: TokenRange): ast.Statement {
  const { last } = range;
  const first = isKeyword(range.first, "lazy") ? range.first.next : range.first;
  const { start, end } = between(range.first, last);
  const rest = { first: first.next, last };
  const lower = (part: TokenRange): ast.Expression => lowerExpression(nodes, part);
  const partsAt = (text: string): ast.Expression[] =>
    rangesBetween(rest, (token) => token.text === text && token.kind !== "name").map(lower);

  switch (first.kind === "keyword" ? first.text : "") {
    case "pass":
      return nodes.add<ast.Bare>({ kind: "Pass", start, end });
    case "break":
      return nodes.add<ast.Bare>({ kind: "Break", start, end }, first);
    case "continue":
      return nodes.add<ast.Bare>({ kind: "Continue", start, end }, first);
    case "return":
      return nodes.add<ast.Return>(
        { kind: "Return", start, end, value: first === last ? undefined : lower(rest) },
        first,
      );
    case "raise": {
      const [exc, cause] = partsAt("from");
      return nodes.add<ast.Raise>({ kind: "Raise", start, end, exc, cause });
    }
    case "assert": {
      const [test = lower(rest), msg] = partsAt(",");
      return nodes.add<ast.Assert>({ kind: "Assert", start, end, test, msg });
    }
    case "del":
      return nodes.add<ast.Delete>({ kind: "Delete", start, end, targets: partsAt(",") });
    case "global":
    case "nonlocal": {
      const names = atLevel(first.next, last).flatMap((token) => (token.text === "," ? [] : nodes.name(token)));
      return nodes.add<ast.Declaration>({ kind: first.text === "global" ? "Global" : "Nonlocal", start, end, names });
    }
    case "import":
      return nodes.add<ast.Import>({ kind: "Import", start, end, names: lowerAliases(nodes, rest) }, first);
    case "from":
      return lowerImportFrom(nodes, range, first);
    case "type": {
      const name = nodes.name(first.next);
      const value = lower(rangesBetween(rest, ({ text }) => text === "=").at(-1) ?? rest);
      return nodes.add<ast.TypeAlias>({ kind: "TypeAlias", start, end, name, value });
    }
    case "print":
    case "exec":
      return nodes.add<ast.Expr>({ kind: "Expr", start, end, value: lower(rest) });
    default:
      return lowerAssignment(nodes, range);
  }
}

function lowerAssignment(nodes: Builder, range: TokenRange): ast.Statement {
  const { start, end } = between(range.first, range.last);
  const sign = findOutsideLambdas(range, isSign);
  if (!sign) return nodes.add<ast.Expr>({ kind: "Expr", start, end, value: lowerExpression(nodes, range) });
  const [target, second, ...more] = rangesBetween(range, isSign).map((part) => lowerExpression(nodes, part));
  if (!target || !second) throw new RangeError("An assignment has two sides.");
  if (sign.text === ":") {
    return nodes.add<ast.AnnAssign>({ kind: "AnnAssign", start, end, target, annotation: second, value: more[0] });
  }
  if (sign.text !== "=") {
    return nodes.add<ast.AugAssign>({
      kind: "AugAssign",
      start,
      end,
      target,
      op: sign.text.slice(0, -1),
      value: second,
    });
  }
  const targets = [target, second, ...more];
  return nodes.add<ast.Assign>({ kind: "Assign", start, end, value: targets.pop() ?? second, targets });
}

function isSign(token: Token): boolean {
  return token.text === ":" || isAssignmentSign(token);
}

function lowerImportFrom(nodes: Builder, { first, last }: TokenRange, from: Token): ast.ImportFrom {
  const keyword = atLevel(from, last).find((token) => isKeyword(token, "import")) ?? last;
  const module = dottedName({ first: from.next, last: keyword.previous });
  const { next } = keyword;
  const list = next.text === "(" ? insideOf(next) : { first: next, last };
  const names = next.text === "*" ? [] : lowerAliases(nodes, list);
  return nodes.add<ast.ImportFrom>({ kind: "ImportFrom", ...between(first, last), module, names }, keyword);
}

function lowerAliases(nodes: Builder, list: TokenRange): ast.Alias[] {
  return rangesBetween(list, isComma).map(({ first, last }) => {
    const isRenamed = isKeyword(last.previous, "as");
    const name = dottedName({ first, last: isRenamed ? last.previous.previous : last });
    const target = nodes.name(isRenamed ? last : first);
    return nodes.add<ast.Alias>({ kind: "Alias", ...between(first, last), name, isRenamed, target });
  });
}

function dottedName({ first, last }: TokenRange): string {
  return atLevel(first, last).reduce((name, { text }) => name + normalised(text), "");
}
