// Where mappings and keys that are no strings come from, outside the builtins.
import { byEachWord } from "../../../util/collections.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { argumentFor, lastName } from "../../syntax/tree.js";
import { unknownResult } from "./library.js";
import type { PythonFile } from "./python-file.js";
import {
  asDeclaredAs,
  isExternal,
  known,
  mappingWith,
  NONE,
  type Scalar,
  scalar,
  STRING_KEYS,
  type Value,
  type Values,
} from "./values.js";
import { computedKeys } from "./dicts.js";
import { importsModule } from "./imports.js";
import { sequenceOf } from "./sequences.js";

const BYTES: Values = [scalar("bytes")];

type Loader = (call: ast.Call) => Values | undefined;

/** A call that gives a mapping with string keys, and for some input keys of these types. */
function loader(risk: string, ...types: Scalar["type"][]): Loader {
  const values = known(types.map((type): Value => (type === "None" ? NONE : scalar(type))));
  return (call) => {
    const key = { node: call, values, isCertain: false, isComputed: true, risk };
    return [{ ...unknownResult(call), keys: { known: [key], rest: "strings" } }];
  };
}

const yamlDocument = loader("YAML reads a key such as 404, on or null as no string", "int", "bool", "None");
const msgpackMap = loader("msgpack gives keys as they were packed, which may be as bytes", "bytes");
const csvRow = loader("csv.DictReader puts a row's surplus cells under the key None, unless it has a restkey", "None");
const labelled = loader("pandas' to_dict has labels as keys, and those are often numbers", "int");

const LOADERS = byEachWord<Loader>({
  "yaml.load yaml.safe_load yaml.full_load yaml.unsafe_load": yamlDocument,
  "yaml.load_all yaml.safe_load_all yaml.full_load_all yaml.unsafe_load_all": (call) => each(call, yamlDocument),
  "msgpack.load msgpack.loads msgpack.unpack msgpack.unpackb": msgpackMap,
  "msgpack.Unpacker": (call) => each(call, msgpackMap),
  "csv.DictReader": (call) => (argumentFor(call, 2, "restkey") ? undefined : each(call, csvRow)),
});

/** For a call of the function with this dotted name, if it reads a data format. */
export function resultOfLoader(name: string, call: ast.Call): Values | undefined {
  return LOADERS.get(name)?.(call);
}

/** What a method's name and arguments tell, where nothing is known of its receiver. */
export function resultByMethodName(
  python: PythonFile,
  receiver: Value,
  method: string,
  call: ast.Call,
): Values | undefined {
  if (method === "encode" && receiver.kind === "unknown" && takesCodec(python, call)) {
    return python.version.mustRunOn27 ? undefined : asDeclaredAs(receiver, BYTES);
  }
  const mayBePandas =
    receiver.kind === "unknown" ||
    (receiver.kind === "instance" && isExternal(receiver.of, "pandas.DataFrame", "pandas.Series"));
  if (method !== "to_dict" || !mayBePandas || !importsModule(python, "pandas")) return undefined;

  const orient = argumentFor(call, 0, "orient");
  return orient && stringValue(python.syntax, orient) === "records" ? each(call, labelled) : labelled(call);
}

/** Puts mappings in the place of `os.environ` and `os.environb`. */
export function withEnvironment(values: Values, node: ast.Name | ast.Attribute): Values {
  const name = lastName(node);
  if (name !== "environ" && name !== "environb") return values;
  return values.map((value) => {
    if (!isExternal(value, `os.${name}`)) return value;
    return mappingWith(name === "environ" ? STRING_KEYS : computedKeys(node, () => BYTES), "os._Environ");
  });
}

/** As `str.encode` does. The `encode` of a tokenizer, a codec or a JSON encoder takes the data, and may give a `str`. */
function takesCodec({ syntax }: PythonFile, call: ast.Call): boolean {
  const codec = argumentFor(call, 0, "encoding");
  if (!codec) return call.arguments.every(({ keyword }) => keyword === "errors");
  const text = (stringValue(syntax, codec) ?? lastName(codec) ?? "").toLowerCase();
  return ["utf", "ascii", "latin", "encoding", "charset"].some((part) => text.includes(part));
}

function each(call: ast.Call, item: Loader): Values {
  return [sequenceOf("iterator", call, () => item(call) ?? [])];
}
