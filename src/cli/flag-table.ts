/** One row of a table of flags, from which come the parser, the help and the completion. */
export interface Flag {
  readonly type: "boolean" | "string";
  readonly description: string;
  readonly group?: string;
  readonly alias?: string;
  /** The flag may be repeated. It takes one value each time. */
  readonly array?: boolean;
  readonly choices?: readonly string[];
  /** Without a value, the flag is the empty string. */
  readonly isValueOptional?: boolean;
  /** The shell completes these after it, also in a list with commas. */
  readonly completions?: readonly string[];
}

export type Flags = Readonly<Record<string, Flag>>;

type ValueOf<F extends Flag> = F extends { type: "boolean" }
  ? boolean
  : F extends { array: true }
    ? string[]
    : F extends { choices: readonly (infer Choice)[] }
      ? Choice
      : string;

/** By long name. A flag that was not given is absent. */
export type FlagValues<F extends Flags> = { readonly [Name in keyof F]?: ValueOf<F[Name]> };

export interface Arguments<F extends Flags> {
  readonly flags: FlagValues<F>;
  readonly positionals: readonly string[];
}

export function onOff(group: string, description: string, alias?: string): Flag & { type: "boolean" } {
  return { type: "boolean", group, description, alias };
}

export function valued(group: string, description: string, alias?: string): Flag & { type: "string" } {
  return { type: "string", group, description, alias };
}

export function repeated(group: string, description: string): Flag & { type: "string"; array: true } {
  return { type: "string", group, description, array: true };
}

/** Each way to write the flag, without dashes. */
export function spellingsOf(name: string, { type, alias }: Flag): string[] {
  return [name, ...(alias ? [alias] : []), ...(type === "boolean" ? [`no-${name}`] : [])];
}

export function dashed(spelling: string): string {
  return spelling.length === 1 ? `-${spelling}` : `--${spelling}`;
}
