import { expect, test } from "vitest";
import { standardMethodsTaking } from "../../src/python/stdlib/table.js";

test("methods are found by their name and a parameter", () => {
  expect(standardMethodsTaking("mkdir", "exist_ok")).toEqual(["pathlib.Path.mkdir"]);
  expect(standardMethodsTaking("splitlines", "keepends")).toContain("str.splitlines");
  expect(standardMethodsTaking("mkdir", "exists_ok")).toEqual([]);
  // A function of a module is no method.
  expect(standardMethodsTaking("makedirs", "exist_ok")).toEqual([]);
});
