/** Selects which of a command's handlers receives an input. */
import type { Cursor } from "../codec/cursor.ts";
import { acceptsKind, decodeValue } from "../protocol/decode.ts";
import { payloadOf, peekKind, typeMismatch } from "../protocol/raw-value.ts";
import type { Call } from "../session/call.ts";
import type { PipelineData } from "../session/streams.ts";
import { wrongTypeError } from "../value/error.ts";
import { ANY, isByteStreamType, type NuType } from "../value/type.ts";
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
  const candidates = preferMatchingForm(
    routes.filter((route) => acceptsInput(route.input, input)),
    input,
  );
  const [first, second] = candidates;
  if (first && !second) return first;
  if (first) {
    const selectsByItem = isList(input);
    // Every candidate streams its output, so waiting for the first input item counts towards the reply's timeout.
    if (input.stream && candidates.every(isStreamTransform)) startStreamAfterTimeout(call, "list", metadata);
    const sample = selectsByItem ? await firstItem(input) : input.value;
    const chosen = candidates.find(
      ({ input: type }) => !sample || canDecode(sample, selectsByItem ? (type.item ?? ANY) : type),
    );
    return chosen ?? first;
  }
  // As in Nushell, a command that takes no input ignores any that it is given.
  const [only] = routes;
  if (only && routes.every((route) => route.input.kind === "nothing")) return only;
  const expected = routes.map((route) => route.input.text).join(" or ");
  if (input.value) throw typeMismatch(input.value, expected);
  const found = input.kind === "Empty" ? "nothing" : input.kind === "ListStream" ? "list" : "a byte stream";
  throw wrongTypeError(expected, found, input.span ?? call.head);
}

/**
 * A byte stream prefers a streaming handler, and a string or binary a handler of values, whichever is declared first.
 */
function preferMatchingForm<R extends RouteTypes>(candidates: readonly R[], { kind }: PipelineData): readonly R[] {
  if (candidates.length < 2 || !candidates.some(({ input }) => isByteStreamType(input))) return candidates;
  if (kind === "ByteStream") return candidates.filter(({ input }) => isByteStreamType(input));
  const hasValueRoute = candidates.some(({ input }) => input.kind === "string" || input.kind === "binary");
  return hasValueRoute ? candidates.filter(({ input }) => !isByteStreamType(input)) : candidates;
}

/**
 * Detects an async generator by its tag, because using `constructor` adds the interpreter (3.7 MB) to an executable.
 */
function isStreamTransform({ input, output, handler }: RouteTypes): boolean {
  return (
    Boolean(input.item && output.item) &&
    Symbol.toStringTag in handler &&
    handler[Symbol.toStringTag] === "AsyncGeneratorFunction"
  );
}

function acceptsInput(type: NuType, { kind, value, bytesType }: PipelineData): boolean {
  if (kind !== "ByteStream") return acceptsKind(type, value ? peekKind(value) : kind === "Empty" ? "Nothing" : "List");
  return (
    (bytesType !== "Binary" && acceptsKind(type, "String")) || (bytesType !== "String" && acceptsKind(type, "Binary"))
  );
}

async function firstItem({ stream, value }: PipelineData): Promise<Cursor | undefined> {
  if (stream) return (await stream.waitForItem()) ? stream.peek() : undefined;
  const items = value && payloadOf(value);
  return items?.array() ? items : undefined;
}

function canDecode(value: Cursor, type: NuType): boolean {
  try {
    decodeValue(value.fork(), type);
    return true;
  } catch {
    return false;
  }
}

/** Returns a warning for each handler that no input can reach. */
export function findUnreachableHandlers(routes: readonly RouteTypes[]): string[] {
  const label = ({ input, output }: RouteTypes): string => `\`${input.text} -> ${output.text}\``;
  return routes.flatMap((route, index) => {
    const earlier = routes.slice(0, index).find(({ input }) => covers(input, route.input));
    return earlier ? `${label(route)} never runs, since ${label(earlier)} comes first and takes all of its input` : [];
  });
}

/** Whether every input of type `narrow` is also accepted by `wide`. */
function covers(wide: NuType, narrow: NuType): boolean {
  if (isByteStreamType(narrow)) return isByteStreamType(wide);
  if (wide.kind === "any" || wide.text === narrow.text) return true;
  if (wide.item && narrow.item) return covers(wide.item, narrow.item);
  if (wide.kind === "number" || wide.kind === "float") return ["int", "float", "number"].includes(narrow.kind);
  if (wide.kind !== "record" || narrow.kind !== "record") return false;
  return [...wide.columns].every(([name, type]) => {
    const column = narrow.columns.get(name);
    return column !== undefined && covers(type, column);
  });
}
