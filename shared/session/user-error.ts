import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Cancelled } from "../guard/checkpoint.ts";
import { LimitError } from "../guard/limits.ts";
import { withHelp } from "../protocol/errors.ts";
import { isValidSpan } from "../protocol/output-validator.ts";
import { payloadOf, peekKind, spanOf } from "../protocol/raw-value.ts";
import { describeThrown, NuError, type Span, UpstreamError } from "../value/error.ts";
import type { Parameter } from "../value/signature.ts";

export interface ErrorContext {
  readonly command: string;
  readonly release: string;
  /** What to show the author of a bug, if they have asked for that. */
  readonly backtrace?: ((thrown: unknown) => string | undefined) | undefined;
  /** Where the user wrote each argument, by its name in `args`. */
  readonly spans: ReadonlyMap<string, Span>;
  readonly parameters: readonly Parameter[] | undefined;
  readonly hint: string | undefined;
  /** The value that was being worked on. */
  readonly value: Cursor | undefined;
}

/** Turns whatever was thrown into an error for the user, and works out what it points at. */
export function toUserError(thrown: unknown, scene: ErrorContext): NuError {
  return placed(thrown instanceof NuError ? thrown : explain(thrown, scene), scene, false);
}

function placed(error: NuError, scene: ErrorContext, isInner: boolean): NuError {
  if (error instanceof UpstreamError) return scene.hint && !isInner ? withHelp(error, scene.hint) : error;
  const { message, label, help, code, at } = error;
  const { labels, url, inner } = error.extras;
  const pointsNowhere = at === undefined && label === undefined && (isInner || labels.length > 0);
  return new NuError(message, {
    label: pointsNowhere ? undefined : (label ?? message),
    help,
    code,
    url,
    at: pointsNowhere ? undefined : locate(at, scene),
    labels: labels.map((each) => ({ text: each.text, at: locate(each.at, scene) })),
    inner: [
      ...inner.map((each) => (each instanceof NuError ? placed(each, scene, true) : each)),
      ...[at, ...labels.map((each) => each.at)].flatMap((place) => misnamed(place, scene)),
    ],
  });
}

function namesIn(at: NuError["at"]): readonly string[] {
  return typeof at === "string" ? [at] : Array.isArray(at) ? at : [];
}

/** As it is called in `args`, or as the user writes it. */
function keyOf(given: string, { parameters }: ErrorContext): string | undefined {
  return parameters?.find(({ key, name }) => given === key || given === name || given === `--${name}`)?.key;
}

/** The user's error still stands, so the author's slip is shown under it. */
function misnamed(at: NuError["at"], scene: ErrorContext): string[] {
  const names = namesIn(at);
  if (!scene.parameters || names.length === 0 || names.some((name) => keyOf(name, scene))) return [];
  const known = scene.parameters.map(({ key }) => key).join(", ") || "none";
  return [`Bug in \`${scene.command}\`: this error is \`at\` ${names.join(", ")}, but its parameters are: ${known}`];
}

function explain(thrown: unknown, { command, release, backtrace }: ErrorContext): NuError {
  if (thrown instanceof Cancelled) return new NuError(thrown.message, { code: "nu_evergreen::interrupted" });
  if (thrown instanceof LimitError) {
    return new NuError(thrown.message, { label: "over the limit", code: "nu_evergreen::limit" });
  }
  if (thrown instanceof DecodeError) {
    return new NuError(`Nushell ${release} sent something that this plugin does not understand`, {
      label: `not understood: ${thrown.message}`,
      help: "a newer release of the plugin may know it",
      code: "nu_evergreen::unknown_message",
    });
  }
  // A server that is down, or a file that is missing, is no bug.
  if (thrown instanceof Error && "syscall" in thrown && typeof thrown.syscall === "string") {
    return new NuError(`\`${command}\` failed: ${thrown.message}`, {
      label: "this call failed",
      help: backtrace?.(thrown),
    });
  }
  return new NuError(`Bug in \`${command}\`: ${describeThrown(thrown)}`, {
    label: "this call failed",
    help:
      backtrace?.(thrown) ??
      "the fault is the plugin's, not yours; please report it to its author. For its stack, set $env.NU_PLUGIN_BACKTRACE = '1', and `plugin stop` it",
    code: "nu_evergreen::bug",
  });
}

function locate(at: NuError["at"], scene: ErrorContext): Span | undefined {
  const { spans, value } = scene;
  if (typeof at === "object" && at !== null && !Array.isArray(at)) {
    return isValidSpan(at) ? at : valueSpan(value, "column" in at ? at.column : undefined);
  }
  const found = namesIn(at).flatMap((name) => spans.get(keyOf(name, scene) ?? "") ?? []);
  if (found.length === 0) return valueSpan(value, undefined);
  return { start: Math.min(...found.map((span) => span.start)), end: Math.max(...found.map((span) => span.end)) };
}

function valueSpan(value: Cursor | undefined, column: string | undefined): Span | undefined {
  if (!value) return undefined;
  try {
    const inRecord = column !== undefined && peekKind(value) === "Record";
    return spanOf((inRecord && payloadOf(value).optionalField(column)) || value);
  } catch {
    // The value may be the very thing that was not understood.
    return undefined;
  }
}
