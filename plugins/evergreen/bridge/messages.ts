/** The shapes of the messages that the bridge makes itself, to either side. They are the same in every release. */

import { completionReply, type NuError, replyPrefix, Writer, ZERO_SPAN } from "#internal";

/** It points nowhere: the bridge does not follow which call an item or an answer belongs to. */
function errorFields({ message, help, code }: NuError): object {
  return { msg: message, help, code };
}

export function errorReply(callId: number, error: NuError): Uint8Array {
  return replyPrefix(callId)
    .plain({ Error: errorFields(error) })
    .view();
}

export function errorResponse(id: number, error: NuError): Uint8Array {
  return new Writer()
    .variant("EngineCallResponse")
    .array(2)
    .int(id)
    .plain({ Error: errorFields(error) })
    .view();
}

export function errorItem(streamId: number, error: NuError): Uint8Array {
  const item = { List: { Error: { error: errorFields(error), span: ZERO_SPAN } } };
  return new Writer().variant("Data").array(2).int(streamId).plain(item).view();
}

export function noSuggestionsReply(callId: number): Uint8Array {
  return replyPrefix(callId).copy(completionReply(undefined).view()).view();
}

export function signatureCall(id: number): Uint8Array {
  return new Writer().variant("Call").array(2).int(id).string("Signature").view();
}
