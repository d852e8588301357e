/**
 * The parts of the core that the bridge in `plugins/evergreen/` builds on, imported there as `#internal`.
 * This is not public API: the package does not export it, and it may change in any release.
 */
export {
  createMessageReader,
  type Encoding,
  encodingHeader,
  type Log,
  type MessageHandler,
  type MessageReader,
} from "./codec/channel.ts";
export { Cursor, type TokenKind } from "./codec/cursor.ts";
export { toJson } from "./codec/json.ts";
export { ProtocolError } from "./codec/token.ts";
export { withField } from "./codec/with-field.ts";
export { Writer } from "./codec/writer.ts";
export { decodeValue } from "./protocol/decode.ts";
export {
  EngineRequestBuilder,
  engineCallPrefix,
  type FlaggedInvocation,
  getRequest,
  spanRequest,
} from "./protocol/engine-calls.ts";
export { dialectOf, type Hello, helloMessage, readEngineHello, readHello, releaseOf } from "./protocol/handshake.ts";
export {
  enterItem,
  enterWithId,
  readChunk,
  readContentType,
  readHeader,
  readId,
  readMetadata,
} from "./protocol/incoming.ts";
export { completionReply, heartbeat, replyPrefix, streamMessage } from "./protocol/outgoing.ts";
export {
  readCellPath,
  readMember,
  readRange,
  writeCellPath,
  writeMember,
  writeRange,
} from "./protocol/ranges-and-cell-paths.ts";
export { payloadOf, peekKind, readError, readSpan, spanOf, walkValue } from "./protocol/raw-value.ts";
export {
  type Dialect,
  dialectFor,
  type EnumName,
  haveSameIr,
  isListed,
  isUniversal,
  NEWEST_MINOR,
  OLDEST_MINOR,
  variantNameIn,
} from "./protocol/releases.ts";
export { getExternalEnvironment } from "./run/engine/environment.ts";
export { asPipelineData, collectValue } from "./run/io/input.ts";
export { isRelativePath, toAbsolutePath } from "./run/paths.ts";
export { currentCall } from "./session/current-call.ts";
export { BufferedWriter } from "./transport/buffered-writer.ts";
export { allocateStruct, IS_MACOS, LIBC_FILE } from "./transport/libc-platform.ts";
export { isAlive, isParentAlive } from "./transport/liveness.ts";
export { logFromEnvironment } from "./transport/log.ts";
export type { Consumer } from "./transport/pipe-reader.ts";
export { createFileSink, createSink } from "./transport/pipes.ts";
export { closeStandardDescriptors, warn, writeAll } from "./transport/print.ts";
export { type CellPath, formatCellPath, parseCellPath } from "./value/cell-path.ts";
export { excerpt, NuError, type Span, ZERO_SPAN } from "./value/error.ts";
export { quote } from "./value/quote.ts";
export { formatRange, parseRange, Range, validateRange } from "./value/range.ts";
export { ANY } from "./value/type.ts";
