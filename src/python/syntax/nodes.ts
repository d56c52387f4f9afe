// The typed syntax tree. Kinds and fields are named as in Python's `ast` module.
import type { BadName } from "../lexical/groups.js";
import type { Item, Stars } from "../lexical/item-lists.js";
import type { Token } from "../lexical/token.js";
import type { Span } from "../text/span.js";

interface Base<Kind extends string> extends Span {
  readonly kind: Kind;
  readonly parent: Node;
  /** The outermost parentheses around an expression. Its own span leaves them out. */
  readonly parentheses?: Span;
}

/** Every identifier that reads or binds a variable, also that of a `def`, a parameter or an import. */
export interface Name extends Base<"Name"> {
  readonly id: string;
}

export interface Constant extends Base<"Constant"> {
  readonly type: "int" | "float" | "complex" | "bool" | "None" | "ellipsis";
  readonly text: string;
}

/** Adjacent string literals of any kind. */
export interface Str extends Base<"Str"> {
  /** An f-string or t-string is here as its `template-start` token. */
  readonly pieces: readonly Token[];
  readonly fields: readonly Expression[];
}

export interface Attribute extends Base<"Attribute"> {
  readonly value: Expression;
  readonly attr: string;
  readonly attrToken: Token;
}

export interface Subscript extends Base<"Subscript"> {
  readonly value: Expression;
  readonly slice: Expression;
}

export interface Slice extends Base<"Slice"> {
  readonly bounds: readonly Expression[];
}

export interface Call extends Base<"Call"> {
  readonly func: Expression;
  readonly open: Token;
  readonly arguments: readonly Argument[];
}

/** `class Name(arguments)`, which takes arguments as a call does. */
export interface ClassHeader extends Base<"ClassHeader"> {
  readonly func?: undefined;
  readonly open: Token;
  readonly arguments: readonly Argument[];
}

export type CallSite = Call | ClassHeader;

export interface Argument extends Base<"Argument">, Item {
  readonly parent: CallSite;
  /** The name of a valid keyword. */
  readonly keyword: string | undefined;
  readonly badName: BadName | undefined;
  /** Without the argument's stars. */
  readonly value: Expression;
}

export interface Starred extends Base<"Starred"> {
  readonly value: Expression;
}

export interface BinOp extends Base<"BinOp"> {
  readonly left: Expression;
  readonly op: string;
  readonly right: Expression;
}

export interface BoolOp extends Base<"BoolOp"> {
  readonly op: "and" | "or";
  readonly values: readonly Expression[];
}

export interface UnaryOp extends Base<"UnaryOp"> {
  readonly op: string;
  readonly operand: Expression;
}

export interface Compare extends Base<"Compare"> {
  readonly left: Expression;
  /** Such as `<` and `not in`. */
  readonly ops: readonly string[];
  readonly comparators: readonly Expression[];
}

export interface IfExp extends Base<"IfExp"> {
  readonly body: Expression;
  readonly test: Expression;
  readonly orelse: Expression;
}

export interface Lambda extends Base<"Lambda"> {
  readonly parameters: readonly Parameter[];
  readonly body: Expression;
}

export interface Parameter extends Base<"Parameter"> {
  readonly parent: FunctionDef | Lambda;
  /** A name or, in Python 2, a tuple of names. */
  readonly target: Expression;
  readonly stars: Stars;
  readonly annotation: Expression | undefined;
  readonly default: Expression | undefined;
}

export interface NamedExpr extends Base<"NamedExpr"> {
  readonly target: Expression;
  readonly value: Expression;
}

export interface Await extends Base<"Await"> {
  readonly value: Expression;
}

export interface Yield extends Base<"Yield"> {
  readonly value: Expression | undefined;
}

export interface Dict extends Base<"Dict"> {
  readonly entries: readonly Entry[];
}

/** `key: value`, or `**value`. */
export interface Entry extends Base<"Entry">, Item {
  readonly key: Expression | undefined;
  readonly value: Expression;
}

export interface Sequence extends Base<"List" | "Tuple" | "Set"> {
  readonly elts: readonly Expression[];
}

export interface SequenceComp extends Base<"ListComp" | "SetComp" | "GeneratorExp"> {
  readonly elt: Expression;
  readonly generators: readonly Generator[];
}

export interface DictComp extends Base<"DictComp"> {
  /** Absent in `{**value for ...}`. */
  readonly key: Expression | undefined;
  readonly value: Expression;
  readonly generators: readonly Generator[];
}

export type Comprehension = SequenceComp | DictComp;

/** `for target in iter if ...` in a comprehension. */
export interface Generator extends Base<"Generator"> {
  readonly parent: Comprehension;
  readonly target: Expression;
  readonly iter: Expression;
  readonly ifs: readonly Expression[];
  readonly isAsync: boolean;
}

/** The value of an invalid keyword that has none to speak of, as in `f(=)`. */
export type Invalid = Base<"Invalid">;

export type Expression =
  | Name
  | Constant
  | Str
  | Attribute
  | Subscript
  | Slice
  | Call
  | Starred
  | BinOp
  | BoolOp
  | UnaryOp
  | Compare
  | IfExp
  | Lambda
  | NamedExpr
  | Await
  | Yield
  | Dict
  | Sequence
  | Comprehension
  | Invalid;

/** Statements at one indentation. Each is lowered when it is first asked for. */
export interface Block extends Base<"Block"> {
  readonly parent: Module | Clause;
  readonly length: number;
  readonly last: Statement | undefined;
  readonly statements: readonly Statement[];
  /** The last statement that starts at or before `offset`. */
  statementAt(offset: number): Statement | undefined;
}

export interface Module extends Span {
  readonly kind: "Module";
  readonly parent?: undefined;
  readonly body: Block;
}

interface StatementBase<Kind extends string> extends Base<Kind> {
  readonly parent: Block;
}

/** An expression as a statement. Python 2's `print` and `exec` are here with their operands. */
export interface Expr extends StatementBase<"Expr"> {
  readonly value: Expression;
}

export interface Assign extends StatementBase<"Assign"> {
  readonly targets: readonly Expression[];
  readonly value: Expression;
}

export interface AugAssign extends StatementBase<"AugAssign"> {
  readonly target: Expression;
  /** Without its `=`. */
  readonly op: string;
  readonly value: Expression;
}

export interface AnnAssign extends StatementBase<"AnnAssign"> {
  readonly target: Expression;
  readonly annotation: Expression;
  readonly value: Expression | undefined;
}

export interface Return extends StatementBase<"Return"> {
  readonly value: Expression | undefined;
}

export interface Raise extends StatementBase<"Raise"> {
  readonly exc: Expression | undefined;
  readonly cause: Expression | undefined;
}

export interface Assert extends StatementBase<"Assert"> {
  readonly test: Expression;
  readonly msg: Expression | undefined;
}

export interface Delete extends StatementBase<"Delete"> {
  readonly targets: readonly Expression[];
}

export type Bare = StatementBase<"Pass" | "Break" | "Continue">;

export interface Declaration extends StatementBase<"Global" | "Nonlocal"> {
  readonly names: readonly Name[];
}

export interface Import extends StatementBase<"Import"> {
  readonly names: readonly Alias[];
}

export interface ImportFrom extends StatementBase<"ImportFrom"> {
  /** With the dots of a relative import. */
  readonly module: string;
  /** Empty for `import *`. */
  readonly names: readonly Alias[];
}

export interface Alias extends Base<"Alias"> {
  readonly parent: Import | ImportFrom;
  /** The dotted name before any `as`. */
  readonly name: string;
  readonly isRenamed: boolean;
  /** The variable: the name after `as`, or else the first part of `name`. */
  readonly target: Name;
}

export interface TypeAlias extends StatementBase<"TypeAlias"> {
  readonly name: Name;
  readonly value: Expression;
}

export interface If extends StatementBase<"If"> {
  /** The `if` and each `elif`. They are not nested as in `ast`, since a chain can be thousands long. */
  readonly branches: readonly Branch[];
  readonly orelse: Block | undefined;
}

export interface Branch extends Base<"Branch"> {
  readonly parent: If;
  readonly test: Expression;
  readonly body: Block;
}

export interface While extends StatementBase<"While"> {
  readonly test: Expression;
  readonly body: Block;
  readonly orelse: Block | undefined;
}

export interface For extends StatementBase<"For"> {
  readonly target: Expression;
  readonly iter: Expression;
  readonly isAsync: boolean;
  readonly body: Block;
  readonly orelse: Block | undefined;
}

export interface Try extends StatementBase<"Try"> {
  readonly body: Block;
  readonly handlers: readonly ExceptHandler[];
  readonly orelse: Block | undefined;
  readonly finalbody: Block | undefined;
}

export interface ExceptHandler extends Base<"ExceptHandler"> {
  readonly parent: Try;
  readonly type: Expression | undefined;
  /** Also the `e` of Python 2's `except E, e`, which Python 3.14 reads as a second class. */
  readonly target: Expression | undefined;
  /** Whether it is an `except*`, of which several can run. */
  readonly isGroup: boolean;
  readonly body: Block;
}

export interface With extends StatementBase<"With"> {
  readonly items: readonly WithItem[];
  readonly body: Block;
}

export interface WithItem extends Base<"WithItem"> {
  readonly parent: With;
  readonly manager: Expression;
  readonly target: Expression | undefined;
}

export interface Match extends StatementBase<"Match"> {
  readonly subject: Expression;
  readonly cases: readonly MatchCase[];
}

export interface MatchCase extends Base<"MatchCase"> {
  readonly parent: Match;
  /** The names that the pattern binds. */
  readonly captures: readonly Name[];
  /** Whether the pattern matches anything. */
  readonly isIrrefutable: boolean;
  readonly guard: Expression | undefined;
  readonly body: Block;
}

export interface FunctionDef extends StatementBase<"FunctionDef"> {
  readonly decorators: readonly Expression[];
  readonly isAsync: boolean;
  readonly name: Name;
  readonly typeParams: readonly Name[];
  /** The `(` of the parameters. */
  readonly open: Token;
  readonly parameters: readonly Parameter[];
  readonly returns: Expression | undefined;
  readonly body: Block;
}

export interface ClassDef extends StatementBase<"ClassDef"> {
  readonly decorators: readonly Expression[];
  readonly name: Name;
  readonly typeParams: readonly Name[];
  /** Absent without parentheses. */
  readonly header: ClassHeader | undefined;
  readonly body: Block;
}

export type Statement =
  | Expr
  | Assign
  | AugAssign
  | AnnAssign
  | Return
  | Raise
  | Assert
  | Delete
  | Bare
  | Declaration
  | Import
  | ImportFrom
  | TypeAlias
  | If
  | While
  | For
  | Try
  | With
  | Match
  | FunctionDef
  | ClassDef;

/** What can hold a block. */
export type Clause = If | Branch | While | For | Try | ExceptHandler | With | MatchCase | FunctionDef | ClassDef;

export type Node =
  | Module
  | Block
  | Statement
  | Expression
  | Clause
  | ClassHeader
  | Argument
  | Entry
  | Parameter
  | Generator
  | Alias
  | WithItem;
