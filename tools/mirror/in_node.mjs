// node in_node.mjs NPM_PACKAGE FOLDER...: runs replay.py in the 32-bit MicroPython with ulab.
import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [npmPackage, ...folders] = process.argv.slice(2);
const { loadMicroPython } = await import(pathToFileURL(`${npmPackage}/micropython.mjs`));
const url = `${npmPackage}/micropython-ulab.wasm`;
const python = await loadMicroPython({ url, heapsize: 32 << 20 });

function copy(from, to) {
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    if (entry.isDirectory()) {
      python.FS.mkdirTree(`${to}/${entry.name}`);
      copy(`${from}/${entry.name}`, `${to}/${entry.name}`);
    } else {
      python.FS.writeFile(`${to}/${entry.name}`, readFileSync(`${from}/${entry.name}`));
    }
  }
}

folders.forEach((folder) => copy(folder, ""));
try {
  const { step } = python.pyimport("replay");
  while (step());
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
