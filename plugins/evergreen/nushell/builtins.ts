/**
 * Runs built-in commands in the user's shell, for what only that shell knows. A plugin calls a command by its id, and
 * looking up a name gives the id of whatever is in scope, which may be the user's `def` or alias.
 */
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
import { queryChild } from "./child.ts";

/** Ids are given out in order. Nushell declares this command after those that we call, and before any of the user's. */
const LATE_BUILTIN = "keybindings listen";

/** The id of the declaration that is in scope under this name. */
async function findDecl(name: string): Promise<number | undefined> {
  const response = await currentCall("evergreen").engineCall(new Writer().variant("FindDecl").string(name));
  return response.kind === "Other" ? Number(response.payload.int()) : undefined;
}

async function findBuiltin(name: string): Promise<number> {
  const [id, lateId = -1] = await Promise.all([findDecl(name), findDecl(LATE_BUILTIN)]);
  if (id !== undefined && id < lateId) return id;
  // The built-ins of one executable always have the same ids. Those of another build would run the wrong command.
  const [builtinId, childLateId] = await queryChild(
    "let all = (scope commands); [$env.WANTED $env.LATE] | each {|name| ($all | where name == $name).0.decl_id }",
    { env: { ...process.env, WANTED: name, LATE: LATE_BUILTIN }, signal: currentCall("evergreen").signal },
  );
  if (Number(childLateId) === lateId) return Number(builtinId);
  throw new NuError(`Cannot run Nushell's \`${name}\` command, because it is redefined`);
}

export async function runBuiltin(
  name: string,
  invocation: Pick<FlaggedInvocation, "args" | "flags"> & { input?: Value } = {},
): Promise<Value> {
  const call = currentCall("evergreen");
  const id = new Writer().int(await findBuiltin(name));
  const builder = new EngineRequestBuilder(call.encoder);
  const request = builder.run(Cursor.over(id.view()), invocation);
  return collectValue(call, asPipelineData(await call.engineCall(builder.withInput(request, invocation.input))));
}

type SerializedValue = Partial<Record<string, { readonly val?: unknown; readonly vals?: unknown }>>;

/**
 * Evaluates a constant such as `$nu`, or returns undefined if there is none. No engine call does that, but the parser
 * evaluates a parameter's default value, and `ast` shows the result.
 */
export async function readConstant(expression: string): Promise<unknown> {
  const args = [`def evergreen-constant [value = ${expression}] {}`];
  const { block } = (await runBuiltin("ast", { args, flags: { json: true, minify: true } })) as NuRecord;
  let result: unknown;
  JSON.parse(String(block), (key, node: SerializedValue | null) => {
    const plain = node?.List?.vals ?? (node?.String ?? node?.Record)?.val ?? node;
    if (key === "default_value") result ??= plain ?? undefined;
    return plain;
  });
  return result;
}
