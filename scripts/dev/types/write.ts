/** `make types`: regenerates the declarations in types/. */
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";
import { currentDeclarations } from "./declarations.ts";

for (const [path, text] of await currentDeclarations()) await Bun.write(join(ROOT, path), text);
