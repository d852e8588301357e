/** The messages that the bridge sends on its own behalf. Their format is the same in every supported release. */
import { completionReply, heartbeat, type NuError, replyPrefix, Writer, ZERO_SPAN } from "#internal";

export const GOODBYE: Uint8Array = new Writer().string("Goodbye").view();
export const HEARTBEAT: Uint8Array = heartbeat();

/** Both sides count their ids from zero, so they never reach the ids of the bridge's own calls. */
let lastRequestId = 2 ** 31;

export function nextRequestId(): number {
  return ++lastRequestId;
}

export function callMessage(id: number, call: "Metadata" | "Signature"): Uint8Array {
  return new Writer().variant("Call").array(2).int(id).string(call).view();
}

/** The error has no label, because the bridge does not track which call a stream item or a response belongs to. */
function errorFields({ message, help, code }: NuError): object {
  return { msg: message, help, code };
}

export function errorReply(callId: number, error: NuError): Uint8Array {
  const reply = { Error: errorFields(error) };
  return replyPrefix(callId).plain(reply).view();
}

export function noSuggestionsReply(callId: number): Uint8Array {
  return replyPrefix(callId).copy(completionReply(undefined).view()).view();
}

function engineCallResponse(id: number, response: object): Uint8Array {
  return new Writer().variant("EngineCallResponse").array(2).int(id).plain(response).view();
}

export function errorResponse(id: number, error: NuError): Uint8Array {
  return engineCallResponse(id, { Error: errorFields(error) });
}

export function intResponse(id: number, value: number): Uint8Array {
  return engineCallResponse(id, { PipelineData: { Value: [{ Int: { val: value, span: ZERO_SPAN } }, null] } });
}

export function errorItem(streamId: number, error: NuError): Uint8Array {
  const item = { List: { Error: { error: errorFields(error), span: ZERO_SPAN } } };
  return new Writer().variant("Data").array(2).int(streamId).plain(item).view();
}
