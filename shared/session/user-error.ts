import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Cancelled } from "../guard/checkpoint.ts";
import { LimitError } from "../guard/limits.ts";
import { withHelp } from "../protocol/errors.ts";
import { isValidSpan } from "../protocol/output-validator.ts";
import { payloadOf, peekKind, spanOf } from "../protocol/raw-value.ts";
import { describeThrown, NuError, type Span, UPGRADE_HELP, UpstreamError } from "../value/error.ts";
import type { Parameter } from "../value/signature.ts";
import { causeMessages, isProgrammingError, messageOf } from "../value/thrown.ts";

export interface ErrorContext {
  readonly command: string;
  readonly release: string;
  /** Formats the stack trace of an error, if the plugin author has enabled that. */
  readonly backtrace?: ((thrown: unknown) => string | undefined) | undefined;
  /** Where the user wrote each argument, by its name in `args`. */
  readonly spans: ReadonlyMap<string, Span>;
  readonly parameters: readonly Parameter[] | undefined;
  /** Help to add to an error that came from the engine. */
  readonly hint: string | undefined;
  /** The input value that was being processed. */
  readonly value: Cursor | undefined;
}

/** Converts anything thrown into an error for the user, with each `at` resolved to a span in their source. */
export function toUserError(thrown: unknown, context: ErrorContext): NuError {
  return withSpans(thrown instanceof NuError ? thrown : toNuError(thrown, context), context, false);
}

function withSpans(error: NuError, context: ErrorContext, isInner: boolean): NuError {
  if (error instanceof UpstreamError) return context.hint && !isInner ? withHelp(error, context.hint) : error;
  const { message, label, help, code, at } = error;
  const { labels, url, inner } = error.extras;
  const hasNoLocation = at === undefined && label === undefined && (isInner || labels.length > 0);
  return new NuError(message, {
    label: hasNoLocation ? undefined : (label ?? message),
    help,
    code,
    url,
    at: hasNoLocation ? undefined : resolveSpan(at, context),
    labels: labels.map((entry) => ({ text: entry.text, at: resolveSpan(entry.at, context) })),
    inner: [
      ...inner.map((entry) => (entry instanceof NuError ? withSpans(entry, context, true) : entry)),
      ...[at, ...labels.map((entry) => entry.at)].flatMap((location) => unknownParameterNotes(location, context)),
    ],
  });
}

function parameterNames(at: NuError["at"]): readonly string[] {
  return typeof at === "string" ? [at] : Array.isArray(at) ? at : [];
}

/** Finds a parameter by its key in `args` (`maxTime`) or by its name in Nushell (`max-time`, `--max-time`). */
function parameterKey(spelling: string, { parameters }: ErrorContext): string | undefined {
  return parameters?.find(({ key, name }) => spelling === key || spelling === name || spelling === `--${name}`)?.key;
}

/**
 * An `at` that names no parameter is a bug. The error itself still matters to the user, so the bug is noted under it.
 */
function unknownParameterNotes(at: NuError["at"], context: ErrorContext): string[] {
  const names = parameterNames(at);
  if (!context.parameters || names.length === 0 || names.some((name) => parameterKey(name, context))) return [];
  const known = context.parameters.map(({ key }) => key).join(", ") || "none";
  return [`Bug in \`${context.command}\`: this error is \`at\` ${names.join(", ")}, but its parameters are: ${known}`];
}

function toNuError(thrown: unknown, { command, release, backtrace }: ErrorContext): NuError {
  if (thrown instanceof Cancelled) return new NuError(thrown.message, { code: "nu_evergreen::interrupted" });
  if (thrown instanceof LimitError) {
    return new NuError(thrown.message, { label: "over the limit", code: "nu_evergreen::limit" });
  }
  if (thrown instanceof DecodeError) {
    return new NuError(`Nushell ${release} sent data that this plugin does not support`, {
      label: `not supported: ${thrown.message}`,
      help: UPGRADE_HELP,
      code: "nu_evergreen::unknown_message",
    });
  }
  // A library's own `code` is not passed on, because scripts rely on `nu_evergreen::error` for these.
  if (!isProgrammingError(thrown)) {
    return new NuError(`\`${command}\` failed: ${messageOf(thrown)}`, {
      label: "this call failed",
      help: backtrace?.(thrown),
      inner: causeMessages(thrown),
    });
  }
  return new NuError(`Bug in \`${command}\`: ${describeThrown(thrown)}`, {
    label: "this call failed",
    help:
      backtrace?.(thrown) ??
      "this is a bug in the plugin; please report it to its author. For a stack trace, set $env.NU_PLUGIN_BACKTRACE = '1' and restart the plugin with `plugin stop`",
    code: "nu_evergreen::bug",
  });
}

function resolveSpan(at: NuError["at"], context: ErrorContext): Span | undefined {
  const { spans, value } = context;
  if (typeof at === "object" && at !== null && !Array.isArray(at)) {
    return isValidSpan(at) ? at : valueSpan(value, "column" in at ? at.column : undefined);
  }
  const found = parameterNames(at).flatMap((name) => spans.get(parameterKey(name, context) ?? "") ?? []);
  if (found.length === 0) return valueSpan(value, undefined);
  return { start: Math.min(...found.map((span) => span.start)), end: Math.max(...found.map((span) => span.end)) };
}

function valueSpan(value: Cursor | undefined, column: string | undefined): Span | undefined {
  if (!value) return undefined;
  try {
    const inRecord = column !== undefined && peekKind(value) === "Record";
    return spanOf((inRecord && payloadOf(value).optionalField(column)) || value);
  } catch {
    // The error being reported may be that this very value cannot be decoded.
    return undefined;
  }
}
