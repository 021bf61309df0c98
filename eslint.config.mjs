// Every script is held to the oldest browsers in package.json. The modules, which are all that
// tsconfig.json does not exclude, are linted in full too.

import { readFileSync } from "node:fs"
import js from "@eslint/js"
import compat from "eslint-plugin-compat"
import globals from "globals"

const plainScripts = JSON.parse(readFileSync("tsconfig.json", "utf8")).exclude

export default [
  {
    files: ["app/**/*.js"],
    ...compat.configs["flat/recommended"],
    languageOptions: { ecmaVersion: 2022, globals: globals.browser },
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
  { files: ["app/**/*.js"], ignores: plainScripts, rules: js.configs.recommended.rules },
]
