import { parseArgs } from "node:util";
import { version } from "#package";
import { compile } from "../shared/build/compile.ts";
import { bundledPlugins } from "./plugins.ts";
import { packagesOf, scaffold, templates } from "./scaffold.ts";
import { addPackages } from "./workspace.ts";

const USAGE = `nu-evergreen ${version}: Nushell plugins in TypeScript

  nu-evergreen new FOLDER         write a small working plugin, with a test
    --template NAME               which one: ${templates().join(", ")} (default: text)
    --no-install                  name the packages that it needs, but do not install them
  nu-evergreen test FOLDER        run its tests under a real Nushell
  nu-evergreen build [FOLDER...]  compile plugins; with no folder, the bundled ones
    --outdir DIR                  where the executables go (default: dist)
    --target TARGET               another machine to build for, such as linux-arm64
`;

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      outdir: { type: "string", default: "dist" },
      target: { type: "string" },
      template: { type: "string", default: "text" },
      "no-install": { type: "boolean" },
      help: { type: "boolean", short: "h" },
      version: { type: "boolean" },
    },
  });
  const [verb, ...folders] = positionals;
  const only = folders.length === 1 ? folders[0] : undefined;
  if (values.help || values.version) console.log(values.help ? USAGE : version);
  else if (verb === "build") {
    for (const folder of folders.length > 0 ? folders : bundledPlugins()) {
      console.log((await compile(folder, values.outdir, { target: values.target })).executable);
    }
  } else if (verb === "new" && only) {
    scaffold(only, values.template);
    console.log(`Wrote ${only}. Next, pass it to \`nu-evergreen test\` and \`nu-evergreen build\`.`);
    if (!addPackages(only, packagesOf(values.template), !values["no-install"])) return 1;
  } else if (verb === "test" && only) {
    if (!(await Bun.file(`${only}/main.ts`).exists())) throw new Error(`${only} is not a plugin: it has no main.ts`);
    const command = [process.execPath, "test", "--timeout", "60000"];
    return Bun.spawn(command, { cwd: only, stdio: ["inherit", "inherit", "inherit"] }).exited;
  } else {
    console.error(USAGE);
    return 2;
  }
  return 0;
}

try {
  process.exitCode = await main();
} catch (error) {
  console.error(`nu-evergreen: ${(error as Error).message}`);
  process.exitCode = 1;
}
