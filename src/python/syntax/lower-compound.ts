// Compound statements. Each header was checked, so its keywords tell where its parts are.
import { compact } from "../../util/collections.js";
import { itemsOf } from "../lexical/item-lists.js";
import {
  atLevel,
  following,
  holdsFor,
  insideOf,
  isComma,
  isKeyword,
  rangesBetween,
  type Token,
  type TokenRange,
} from "../lexical/token.js";
import { between, type Span } from "../text/span.js";
import type { Builder } from "./builder.js";
import { lowerArguments, lowerExpression, lowerParameters, lowerSides } from "./lower-expression.js";
import type * as ast from "./nodes.js";
import type { Segment } from "./outline.js";

/** Makes the block of a clause. */
export type BlockMaker = (clause: Segment) => ast.Block;

export function lowerCompoundStatement(nodes: Builder, head: Segment, blockOf: BlockMaker): ast.Statement {
  const clauses: Segment[] = [];
  for (let clause: Segment | undefined = head; clause; clause = clause.next) clauses.push(clause);
  const { start } = head.first;
  const { end } = clauses.at(-1) ?? head;
  const named = (...keywords: string[]): Segment[] => clauses.filter(({ keyword }) => keywords.includes(keyword));
  const optionalBlock = (keyword: string): ast.Block | undefined => named(keyword).map(blockOf)[0];
  const operandOf = (clause: Segment): ast.Expression => lowerExpression(nodes, afterKeyword(clause));

  switch (head.keyword) {
    case "if": {
      const branches = named("if", "elif").map((clause) => lowerBranch(nodes, clause, blockOf));
      return nodes.add<ast.If>({ kind: "If", start, end, branches, orelse: optionalBlock("else") });
    }
    case "while": {
      const test = operandOf(head);
      const [body, orelse] = [blockOf(head), optionalBlock("else")];
      return nodes.add<ast.While>({ kind: "While", start, end, test, body, orelse });
    }
    case "for": {
      const [target, iter] = lowerSides(nodes, afterKeyword(head), (token) => isKeyword(token, "in"));
      const [body, orelse] = [blockOf(head), optionalBlock("else")];
      const isAsync = isKeyword(head.first, "async");
      return nodes.add<ast.For>({ kind: "For", start, end, target, iter: iter ?? target, isAsync, body, orelse });
    }
    case "try": {
      const body = blockOf(head);
      const handlers = named("except").map((clause) => lowerHandler(nodes, clause, blockOf));
      const [orelse, finalbody] = [optionalBlock("else"), optionalBlock("finally")];
      return nodes.add<ast.Try>({ kind: "Try", start, end, body, handlers, orelse, finalbody });
    }
    case "with":
      return nodes.add<ast.With>({ kind: "With", start, end, items: lowerItems(nodes, head), body: blockOf(head) });
    case "match": {
      const subject = operandOf(head);
      const cases = (head.body ?? []).map((clause) => lowerCase(nodes, clause, blockOf));
      return nodes.add<ast.Match>({ kind: "Match", start, end, subject, cases });
    }
    default: {
      const decorators = compact(named("@").map(operandOf));
      return lowerDefinition(nodes, clauses.at(-1) ?? head, { start, end, decorators }, blockOf);
    }
  }
}

function spanOf({ first, end }: Segment): Span {
  return { start: first.start, end };
}

function afterKeyword({ first, last }: Segment): TokenRange {
  return { first: isKeyword(first, "async") ? first.next.next : first.next, last };
}

function lowerBranch(nodes: Builder, clause: Segment, blockOf: BlockMaker): ast.Branch {
  const { start, end } = spanOf(clause);
  const test = lowerExpression(nodes, afterKeyword(clause));
  return nodes.add<ast.Branch>({ kind: "Branch", start, end, test, body: blockOf(clause) });
}

function lowerHandler(nodes: Builder, clause: Segment, blockOf: BlockMaker): ast.ExceptHandler {
  const isGroup = clause.first.next.text === "*";
  const range = { first: isGroup ? clause.first.next.next : clause.first.next, last: clause.last };
  const hasOldTarget = !isGroup && rangesBetween(range, isComma).length === 2;
  const [type, target] =
    clause.first === clause.last
      ? []
      : lowerSides(nodes, range, (token) => isKeyword(token, "as") || (hasOldTarget && token.text === ","));
  const { start, end } = spanOf(clause);
  const body = blockOf(clause);
  return nodes.add<ast.ExceptHandler>({ kind: "ExceptHandler", start, end, type, target, isGroup, body });
}

function lowerItems(nodes: Builder, clause: Segment): ast.WithItem[] {
  const { first, last } = afterKeyword(clause);
  const isEnclosed = first.text === "(" && first.partner === last && !holdsFor(first);
  const list = isEnclosed ? insideOf(first) : { first, last };
  return rangesBetween(list, isComma).map((item) => {
    const [manager, target] = lowerSides(nodes, item, (token) => isKeyword(token, "as"));
    return nodes.add<ast.WithItem>({ kind: "WithItem", ...between(item.first, item.last), manager, target });
  });
}

function lowerCase(nodes: Builder, clause: Segment, blockOf: BlockMaker): ast.MatchCase {
  const { first, last } = afterKeyword(clause);
  const stop = atLevel(first, last).find((token) => isKeyword(token, "if")) ?? last.next;
  const captures: ast.Name[] = [];
  for (let token = first; token !== stop; token = token.next) {
    const isLone = token.previous.text !== "." && ![".", "(", "="].includes(token.next.text);
    if (token.kind === "name" && token.text !== "_" && isLone) captures.push(nodes.name(token));
  }
  return nodes.add<ast.MatchCase>({
    kind: "MatchCase",
    ...spanOf(clause),
    captures,
    isIrrefutable: first.kind === "name" && (first.next === stop || isKeyword(first.next, "as")),
    guard: stop === last.next ? undefined : lowerExpression(nodes, { first: stop.next, last }),
    body: blockOf(clause),
  });
}

function lowerDefinition(
  nodes: Builder,
  clause: Segment,
  { start, end, decorators }: Pick<ast.ClassDef, "start" | "end" | "decorators">,
  blockOf: BlockMaker,
): ast.FunctionDef | ast.ClassDef {
  const { first: nameToken, last } = afterKeyword(clause);
  const name = nodes.name(nameToken);
  const isGeneric = nameToken.next.text === "[";
  const typeParams = compact(
    (isGeneric ? itemsOf(nameToken.next) : []).map((it) => nodes.name(it.stars ? it.first.next : it.first)),
  );
  const open = isGeneric ? following(nameToken.next) : nameToken.next;
  if (clause.keyword === "class") {
    const header = open.text === "(" ? lowerClassHeader(nodes, open) : undefined;
    const body = blockOf(clause);
    return nodes.add<ast.ClassDef>({ kind: "ClassDef", start, end, decorators, name, typeParams, header, body });
  }
  const parameters = compact(lowerParameters(nodes, open));
  const returns = open.partner === last ? undefined : lowerExpression(nodes, { first: following(open).next, last });
  const isAsync = isKeyword(clause.first, "async");
  return nodes.add<ast.FunctionDef>({
    kind: "FunctionDef",
    start,
    end,
    decorators,
    isAsync,
    name,
    typeParams,
    open,
    parameters,
    returns,
    body: blockOf(clause),
  });
}

function lowerClassHeader(nodes: Builder, open: Token): ast.ClassHeader {
  const { start, end } = between(open, open.partner);
  const args = lowerArguments(nodes, open);
  return nodes.add<ast.ClassHeader>({ kind: "ClassHeader", start, end, open, arguments: args }, open);
}
