// Makes `dist/` from the page's sources and the WebAssembly in the folder that is named.

import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { examples } from "./examples";

rmSync("dist", { recursive: true, force: true });
const worker = buildSync({ entryPoints: ["src/worker.ts"], bundle: true, minify: true, write: false });
const { metafile } = buildSync({
  entryPoints: ["main.ts", "style.css", "index.html"].map((name) => `src/${name}`),
  outdir: "dist",
  bundle: true,
  minify: true,
  metafile: true,
  target: "es2022",
  loader: { ".html": "copy", ".svg": "file", ".woff2": "file" },
  define: {
    EXAMPLES: JSON.stringify(examples("../examples")),
    WORKER: JSON.stringify(worker.outputFiles[0]?.text),
  },
});
copyFileSync("src/icon.svg", "dist/icon.svg");
for (const part of ["basic", "counting"])
  copyFileSync(`${process.argv[2]}/${part}.wasm`, `dist/${part}.wasm`);

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
const notices = [...new Set(packages)].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
  return `${folder.replace("node_modules/", "")}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
});
writeFileSync(
  "dist/licences.txt",
  [`murec\n\n${readFileSync("../LICENSE-MIT", "utf8")}`, ...notices].join("\n----\n\n"),
);
