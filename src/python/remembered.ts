interface Table<Key, T> {
  has(key: Key): boolean;
  get(key: Key): T | undefined;
  set(key: Key, value: T): unknown;
}

/** What `compute` gave for this key the first time. For what rests on the evaluator, use `PythonFile.derived`. */
export function remembered<Key, T>(values: Table<Key, T>, key: Key, compute: () => T): T {
  if (!values.has(key)) values.set(key, compute());
  return values.get(key) as T;
}
