import { defineConfig } from "vitest/config";
import { watForVite } from "./scripts/wat.js";

export default defineConfig({
  plugins: [watForVite],
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
});
