/** Which of a command's handlers an input goes to. */
import type { Cursor } from "../codec/cursor.ts";
import { acceptsKind, decodeValue } from "../protocol/decode.ts";
import { payloadOf, peekKind, typeMismatch } from "../protocol/raw-value.ts";
import type { Call } from "../session/call.ts";
import type { PipelineData } from "../session/streams.ts";
import { wrongType } from "../value/error.ts";
import { ANY, type NuType, readsBytes } from "../value/type.ts";
import { isList } from "./io/input.ts";
import { type MetadataProvider, startStreamAfterTimeout } from "./io/stream-reply.ts";

export interface RouteTypes {
  readonly input: NuType;
  readonly output: NuType;
  readonly handler: object;
}

export async function selectRoute<R extends RouteTypes>(
  routes: readonly R[],
  call: Call,
  input: PipelineData,
  metadata: MetadataProvider,
): Promise<R> {
  const fitting = byForm(
    routes.filter((route) => fits(route.input, input)),
    input,
  );
  const [first, second] = fitting;
  if (first && !second) return first;
  if (first) {
    const byItem = isList(input);
    // Whichever is chosen, this is already the wait for its first item.
    if (input.stream && fitting.every(streamsItems)) startStreamAfterTimeout(call, "list", metadata);
    const sample = byItem ? await firstItem(input) : input.value;
    const chosen = fitting.find(({ input: type }) => !sample || decodes(sample, byItem ? (type.item ?? ANY) : type));
    return chosen ?? first;
  }
  // As Nushell does, a command that takes nothing ignores what it is given.
  const [only] = routes;
  if (only && routes.every((route) => route.input.kind === "nothing")) return only;
  const expected = routes.map((route) => route.input.text).join(" or ");
  if (input.value) throw typeMismatch(input.value, expected);
  const found = input.kind === "Empty" ? "nothing" : input.kind === "ListStream" ? "list" : "a byte stream";
  throw wrongType(expected, found, input.span ?? call.head);
}

/** Bytes that stream and a whole string each go to the handler for their own form, whichever is declared first. */
function byForm<R extends RouteTypes>(fitting: readonly R[], { kind }: PipelineData): readonly R[] {
  if (fitting.length < 2 || !fitting.some(({ input }) => readsBytes(input))) return fitting;
  if (kind === "ByteStream") return fitting.filter(({ input }) => readsBytes(input));
  const hasOwn = fitting.some(({ input }) => input.kind === "string" || input.kind === "binary");
  return hasOwn ? fitting.filter(({ input }) => !readsBytes(input)) : fitting;
}

/** Not by the handler's `constructor`, the naming of which adds the interpreter and 3.7 MB to an executable. */
function streamsItems({ input, output, handler }: RouteTypes): boolean {
  return (
    Boolean(input.item && output.item) &&
    Symbol.toStringTag in handler &&
    handler[Symbol.toStringTag] === "AsyncGeneratorFunction"
  );
}

function fits(type: NuType, { kind, value, bytesType }: PipelineData): boolean {
  if (kind !== "ByteStream") return acceptsKind(type, value ? peekKind(value) : kind === "Empty" ? "Nothing" : "List");
  return (
    (bytesType !== "Binary" && acceptsKind(type, "String")) || (bytesType !== "String" && acceptsKind(type, "Binary"))
  );
}

async function firstItem({ stream, value }: PipelineData): Promise<Cursor | undefined> {
  if (stream) return (await stream.more()) ? stream.peek() : undefined;
  const items = value && payloadOf(value);
  return items?.array() ? items : undefined;
}

function decodes(value: Cursor, type: NuType): boolean {
  try {
    decodeValue(value.fork(), type);
    return true;
  } catch {
    return false;
  }
}

/** A sentence for each handler that no input can reach. */
export function unreachableHandlers(routes: readonly RouteTypes[]): string[] {
  const named = ({ input, output }: RouteTypes): string => `\`${input.text} -> ${output.text}\``;
  return routes.flatMap((route, index) => {
    const earlier = routes.slice(0, index).find(({ input }) => covers(input, route.input));
    return earlier ? `${named(route)} never runs, since ${named(earlier)} comes first and takes all of its input` : [];
  });
}

function covers(wide: NuType, narrow: NuType): boolean {
  if (readsBytes(narrow)) return readsBytes(wide);
  if (wide.kind === "any" || wide.text === narrow.text) return true;
  if (wide.item && narrow.item) return covers(wide.item, narrow.item);
  if (wide.kind === "number" || wide.kind === "float") return ["int", "float", "number"].includes(narrow.kind);
  if (wide.kind !== "record" || narrow.kind !== "record") return false;
  return [...wide.columns].every(([name, type]) => {
    const column = narrow.columns.get(name);
    return column !== undefined && covers(type, column);
  });
}
