/** `make docs`: regenerates the command reference in each plugin's page. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";
import { currentPage, PAGES } from "./reference.ts";

for (const page of Object.keys(PAGES)) writeFileSync(join(ROOT, page), await currentPage(page));
