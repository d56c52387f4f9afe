import { expect, test } from "vitest";
import { Project } from "../support/command.js";

test("a subclass that isinstance names keeps a method open, also outside the project", () => {
  const project = new Project({
    "main.py":
      'from shapes import Shape, Circle\ndef draw(shape: Shape):\n    if isinstance(shape, Circle):\n        shape.draw(fill-colour="red")\n',
    "shapes/__init__.py": "from .base import Shape\nfrom .circle import Circle\n",
    "shapes/base.py": "class Shape:\n    def draw(self):\n        pass\n",
    "shapes/circle.py":
      "from .base import Shape\nclass Circle(Shape):\n    def draw(self, fill_colour=None):\n        pass\n",
  });
  project.run(["--unsafe-fixes", "main.py"]);
  expect(project.read("main.py")).toContain('shape.draw(fill_colour="red")');
});
