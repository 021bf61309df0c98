// Every script is held to the oldest browsers in package.json. Those that tsconfig.json lists are
// linted in full too.

import { readFileSync } from "node:fs"
import js from "@eslint/js"
import compat from "eslint-plugin-compat"
import globals from "globals"

const typed = JSON.parse(readFileSync("tsconfig.json", "utf8")).files.filter((name) => name.endsWith(".js"))
const ours = { tmlab: "readonly", TmlabFields: "readonly" }

export default [
  {
    files: ["app/**/*.js"],
    ...compat.configs["flat/recommended"],
    languageOptions: { ecmaVersion: 2022, globals: { ...globals.browser, ...ours } },
    settings: { lintAllEsApis: true },
    rules: {
      "compat/compat": "error",
      // The plugin cannot tell an object's type, so it misses these methods, which Safari 16.4 lacks.
      "no-restricted-properties": [
        "error",
        { object: "context", property: "reset" },
        { property: "checkVisibility" },
        { property: "showPopover" },
      ],
    },
  },
  { files: typed, rules: js.configs.recommended.rules },
]
