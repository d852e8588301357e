/**
 * Runs Nushell's built-in commands, even if the user has shadowed one with a `def` or an alias.
 *
 * A plugin calls a command by its declaration id, and looking up a name gives the id of whatever is in scope. But the
 * ids of the built-ins are fixed for each `nu` executable, so a second Nushell with no configuration can list them.
 */
import { tmpdir } from "node:os";
import { basename } from "node:path";
import { NuError, type NuRecord, type Value } from "nu-evergreen";
import {
  asPipelineData,
  Cursor,
  collectValue,
  currentCall,
  EngineRequestBuilder,
  type FlaggedInvocation,
  Writer,
} from "#internal";
import { parentExecutable } from "./bridge/index.ts";

type Environment = Readonly<Record<string, string>>;

export class Builtins {
  /** Empty if no copy of the running Nushell was found. Commands are then looked up by name. */
  private readonly ids: ReadonlyMap<string, number>;

  private constructor(ids: ReadonlyMap<string, number>) {
    this.ids = ids;
  }

  static async load(env: Environment): Promise<Builtins> {
    for (const nu of [shellExecutable(), Bun.which("nu", { PATH: env.PATH ?? env.Path ?? "" })]) {
      const ids = nu ? await listBuiltins(nu, env).catch(() => undefined) : undefined;
      if (ids && (await matchesRunningShell(ids))) return new Builtins(ids);
    }
    return new Builtins(new Map());
  }

  async run(
    name: string,
    invocation: Pick<FlaggedInvocation, "args" | "flags"> & { input?: Value } = {},
  ): Promise<Value> {
    const call = currentCall("evergreen");
    const id = this.ids.get(name) ?? (await findDecl(name));
    if (id === undefined) throw new NuError(`Cannot find Nushell's \`${name}\` command`);
    const builder = new EngineRequestBuilder(call.encoder);
    const request = builder.run(Cursor.over(new Writer().int(id).view()), invocation);
    return collectValue(call, asPipelineData(await call.engineCall(builder.withInput(request, invocation.input))));
  }

  /**
   * Evaluates a constant such as `$nu.plugin-path`, and returns the strings in it. No engine call does that, but the
   * parser evaluates a parameter's default value, and `ast` shows the result.
   */
  async constantStrings(expression: string): Promise<string[]> {
    const source = `def evergreen-constant [value = ${expression}] {}`;
    const flags = { json: true, minify: true };
    const { block } = (await this.run("ast", { args: [source], flags })) as NuRecord;
    const strings: string[] = [];
    const collect = (key: string, node: { readonly val: string }): unknown => {
      if (key === "String" && typeof node?.val === "string") strings.push(node.val);
      return node;
    };
    JSON.parse(String(block), collect);
    return strings;
  }
}

/** The id of the declaration that is in scope under this name. */
async function findDecl(name: string): Promise<number | undefined> {
  const response = await currentCall("evergreen").engineCall(new Writer().variant("FindDecl").string(name));
  return response.kind === "Other" ? Number(response.payload.int()) : undefined;
}

/** The executable of the parent process, unless that is some other program than Nushell. */
function shellExecutable(): string | undefined {
  const parent = parentExecutable();
  // Nix names the real executable `.nu-wrapped`.
  return parent && /^\.?nu\b/i.test(basename(parent.path)) ? parent.command : undefined;
}

async function listBuiltins(nu: string, env: Environment): Promise<Map<string, number>> {
  const script = "scope commands | select name decl_id | values | to json";
  const cwd = tmpdir();
  const child = Bun.spawn([nu, "--no-config-file", "--no-std-lib", "--commands", script], {
    cwd,
    env: { ...env, PWD: cwd },
    stderr: "ignore",
    signal: currentCall("evergreen").signal,
  });
  const [names, ids] = (await child.stdout.json()) as [string[], number[]];
  return new Map(names.map((name, index) => [name, ids[index] as number]));
}

/**
 * Calling an id from a different build would run the wrong command. So the table is trusted only if every name has the
 * same id in the running shell, or is hidden, or is shadowed by a later declaration, and most names have the same.
 */
async function matchesRunningShell(ids: ReadonlyMap<string, number>): Promise<boolean> {
  const highest = Math.max(...ids.values());
  const pairs = await Promise.all([...ids].map(async ([name, id]) => [id, await findDecl(name)] as const));
  const different = pairs.filter(([expected, actual]) => actual !== expected);
  return different.length < ids.size / 2 && different.every(([, actual]) => actual === undefined || actual > highest);
}
