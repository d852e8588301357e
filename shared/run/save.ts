/**
 * Keeps `save` from encoding a binary file twice. `save a.cbor` passes its input to `to cbor` unless that is a string or
 * a byte stream, so it would treat the binary result of an earlier `to cbor` as data.
 */
import { withoutSource } from "../protocol/outgoing.ts";
import { peekKind } from "../protocol/raw-value.ts";
import type { Call } from "../session/call.ts";
import type { PipelineData } from "../session/streams.ts";
import { parseType } from "../value/parse-type.ts";
import type { NuType } from "../value/type.ts";
import { createEngine } from "./engine/engine.ts";
import { sendResult } from "./io/output.ts";
import type { MetadataProvider } from "./io/stream-reply.ts";

/** Whether this is a `to` command with a binary result. */
export function writesBinaryFile({ name }: Call, output: NuType): boolean {
  return output.kind === "binary" && name.startsWith("to ");
}

/**
 * Sends the bytes as a byte stream. `save` refuses to write a stream over the file that its data came from, but these
 * bytes are complete, so the metadata no longer names that file.
 */
export function sendFile(call: Call, bytes: Uint8Array, metadata: MetadataProvider): Promise<void> {
  const type = parseType("binary");
  return sendResult(call, [bytes].values(), { type, metadata: () => withoutSource(metadata()), needsThrottle: false });
}

/** Whether `save` made this call for bytes from a variable. Like a string, those are the file's contents already. */
export async function isSavingBytes(call: Call, { value }: PipelineData): Promise<boolean> {
  if (!value || peekKind(value) !== "Binary") return false;
  return (await createEngine(call).spanContents(call.head)) === "save";
}
