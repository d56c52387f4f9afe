import { expect, test } from "vitest";
import { Project } from "../support/command.js";

test("a package that is not installed gets its own spelling, and only as a guess", () => {
  const calls = [
    ["requests", 'requests.get("u").iter_content(chunk-size=1)', "chunk_size"],
    ["pandas", 'pandas.read_csv("p", chunk-size=1)', "chunksize"],
    ["networkx", "networkx.draw(g, font-size=1)", "font_size"],
    ["PIL.ImageDraw", "PIL.ImageDraw.Draw(i).text(p, t, font-size=1)", "font_size"],
    ["plotly.graph_objects", "plotly.graph_objects.Layout(font-size=1)", "font_size"],
    ["seaborn", "seaborn.lineplot(d, line-width=1)", "linewidth"],
    ["sys", "def draw(ax): ax.set_title(t, font-size=1)", "fontsize"],
    ["cv2", "cv2.Canny(i, 1, 2, aperture-size=1)", "apertureSize"],
    ["pyspark.sql", "pyspark.sql.SparkSession(c).read.csv(p, infer-schema=1)", "inferSchema"],
  ];
  const files = Object.fromEntries(calls.map(([module, call], at) => [`${at}/a.py`, `import ${module}\n${call}\n`]));
  const project = new Project(files);
  expect(project.report(["."]).summary.fixed).toBe(0);
  project.run([".", "--assume", "likely-name"]);
  expect(Object.keys(files).map((name) => /(\w+)=1\)/.exec(project.read(name))?.[1])).toEqual(calls.map((it) => it[2]));
});
