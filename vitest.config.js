import { defineConfig } from "vitest/config";
import { scannerForVite } from "./scripts/scanner-plugin.js";

export default defineConfig({
  plugins: [scannerForVite],
  test: {
    include: ["test/**/*.test.ts"],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // An active environment without packages, so that no result depends on those of the Python on PATH.
    env: { VIRTUAL_ENV: "/no-environment" },
  },
});
