/**
 * `make test-image`: builds and runs the Dockerfile with buildah, which must run as root. The base images are
 * substitutes made from local files, so this needs no Docker daemon and pulls nothing. Set `LEGACY_NU` to the path of
 * Nushell 0.44 or older to test it in the `nu-base` target too.
 */
import { equal, match } from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createTempDirectory, defaultNu, runProgram } from "../../shared/testing/nu.ts";
import { bundledPlugins, ROOT } from "../bundled-plugins.ts";
import { findTool } from "../release/system-tools.ts";

const storageDirectory = createTempDirectory();

function resolveTool(program: string): string {
  return realpathSync(findTool(program));
}

async function buildah(args: readonly string[], stdin?: string): Promise<string> {
  const store = [
    "--root",
    join(storageDirectory, "store"),
    "--runroot",
    join(storageDirectory, "run"),
    "--storage-driver",
    "vfs",
  ];
  const { code, stdout, stderr } = await runProgram(
    [resolveTool("buildah"), ...store, ...args],
    stdin ? { stdin } : {},
  );
  if (code !== 0) throw new Error(`buildah ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout.trim();
}

const BUILD = ["build", "--isolation", "chroot", "--pull-never"];

/** Builds a substitute base image. `files` maps image paths to local paths; programs get their shared libraries too. */
async function buildBaseImage(
  name: string,
  files: Readonly<Record<string, string>>,
  instructions: string,
): Promise<string> {
  const context = createTempDirectory();
  const root = join(context, "root");
  const copy = (from: string, to: string): void => cpSync(from, join(root, to), { recursive: true, dereference: true });
  const all = { "/bin/sh": resolveTool("sh"), "/usr/bin/env": resolveTool("env"), ...files };
  for (const [to, from] of Object.entries(all)) if (existsSync(from)) copy(from, to);
  // The plugins need the same shared libraries as Bun itself.
  const linked = await runProgram(["ldd", process.execPath, ...Object.values(all)]);
  for (const [, library = ""] of linked.stdout.matchAll(/\s(\/\S+) \(0x/g)) copy(library, library);
  for (const directory of ["etc", "tmp", "root", "usr/local/bin"])
    mkdirSync(join(root, directory), { recursive: true });
  mkdirSync(join(context, "home/.config/nushell"), { recursive: true });
  if (name === "node") symlinkSync("/usr/lib/npm/bin/npm-cli.js", join(root, "usr/local/bin/npm"));
  writeFileSync(
    join(root, "etc/passwd"),
    "root:x:0:0::/root:/bin/sh\nnushell:x:1000:1000::/home/nushell:/usr/bin/nu\n",
  );
  writeFileSync(join(root, "etc/group"), "root:x:0:\nnushell:x:1000:\n");
  writeFileSync(
    join(context, "Dockerfile"),
    `FROM scratch\nCOPY root /\nENV PATH=/usr/local/bin:/usr/bin:/bin\n${instructions}\n`,
  );
  await buildah([...BUILD, "--tag", `localhost/${name}`, context]);
  return `localhost/${name}`;
}

/** Runs an image as `docker run IMAGE ARGS` would. The entry point is passed explicitly, since buildah ignores it. */
async function run(image: string, args: readonly string[], stdin?: string, entry?: string): Promise<string> {
  const { Entrypoint } = JSON.parse(await buildah(["inspect", "--type", "image", image])).OCIv1.config;
  const container = await buildah(["from", "--pull-never", image]);
  return buildah(["run", "--isolation", "chroot", container, "--", ...(entry ? [entry] : Entrypoint), ...args], stdin);
}

/** Checks that the image contains the licence notices. It uses only shell built-ins, since the base has no `cat`. */
async function checkNotices(image: string): Promise<void> {
  const show = 'for file in /usr/local/share/doc/*/*; do while read -r line; do echo "$line"; done <"$file"; done';
  match(await run(image, ["-c", show], undefined, "sh"), /^MIT License.*@msgpack\/msgpack.*GNU LIBRARY GENERAL/s);
}

const { LEGACY_NU } = process.env;
const certificates = "/etc/ssl/certs/ca-certificates.crt";
const bases = {
  BUILD_BASE: await buildBaseImage(
    "node",
    {
      "/usr/bin/node": resolveTool("node"),
      "/usr/lib/npm": dirname(dirname(resolveTool("npm"))),
      [certificates]: certificates,
    },
    `ENV NODE_EXTRA_CA_CERTS=${certificates}`,
  ),
  NUSHELL_BASE: await buildBaseImage(
    "nushell",
    { "/usr/bin/nu": defaultNu() },
    'COPY --chown=1000:1000 home /home/nushell\nUSER nushell\nWORKDIR /home/nushell\nENTRYPOINT ["nu"]',
  ),
  NU_BASE: await buildBaseImage(
    "nu-base",
    LEGACY_NU ? { "/usr/local/bin/nu": LEGACY_NU } : {},
    'WORKDIR /code\nENTRYPOINT ["nu"]',
  ),
};
const build = [...BUILD, "--layers", ...Object.entries(bases).map(([name, image]) => `--build-arg=${name}=${image}`)];

// This is `make image` as Docker runs it without BuildKit, on a day when the old base cannot be pulled.
const withoutBuildKit = ["--skip-unused-stages=false", "--build-arg=NU_BASE=localhost/absent"];
await buildah([...build, ...withoutBuildKit, "--target", "nushell", "--tag", "localhost/current", ROOT]);
equal(await run("localhost/current", ["-c", "'four' | len"]), "4");
equal(await run("localhost/current", ["-c", "random ulid | str width"]), "26");
equal(await run("localhost/current", ["-c", "whoami"]), "nushell");
equal(await run("localhost/current", ["-c", "plugin list | length"]), String(bundledPlugins().length));
await checkNotices("localhost/current");
console.log("nushell target: every plugin is registered for the user nushell, and the notices are there");

await buildah([...build, "--tag", "localhost/default", ROOT]);
equal(await run("localhost/default", ["-c", "random ulid | len"]), "26");
console.log("default target: it is the nushell target");

await buildah([...build, "--target", "nu-base", "--tag", "localhost/old", ROOT]);
for (const program of ["nu_plugin_len", "./target/debug/nu_plugin_len"]) {
  match(await run("localhost/old", [program], '{"method":"config"}\n', "env"), /"name":"len"/);
}
await checkNotices("localhost/old");
console.log("nu-base target: nu_plugin_len speaks JSON-RPC from PATH and ./target/debug, and the notices are there");
if (LEGACY_NU) {
  equal(await run("localhost/old", ["-c", "echo four | len"]), "4");
  console.log("nu-base target: the old Nushell finds it, and `echo four | len` returns 4");
}
