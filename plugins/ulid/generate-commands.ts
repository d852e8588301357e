/** The commands that generate ULIDs. */
import { type Command, command, type Engine, mapCommand, NuError, type Value } from "nu-evergreen";
import { createSecureRandom, UlidGenerator, type UlidParts } from "./generator.ts";
import { MAX_RANDOM, MAX_TIME, toText } from "./ulid.ts";

type ErrorLocation = NuError["at"];

const generator = new UlidGenerator({ now: () => Date.now(), random: createSecureRandom() });

const GENERATE_FLAGS = {
  "--monotonic (-m)": "Make each ULID higher than the previous one, even within one millisecond",
  "--lower (-l)": "Use lower-case letters",
} as const;

let isKeptAlive = false;

/** The monotonic sequence is stored in this process, so Nushell must not stop the plugin when it is idle. */
function keepPluginAlive(context: { readonly engine: Engine }): void {
  if (!isKeptAlive) context.engine.keepAlive(true);
  isKeptAlive = true;
}

function generate(parts: UlidParts, { monotonic, lower }: { monotonic: boolean; lower: boolean }): string {
  const id = monotonic ? generator.nextMonotonic(parts) : generator.next(parts);
  if (!id) {
    throw new NuError("The random part is exhausted: there is no higher ULID for this millisecond", {
      help: "use a later timestamp, or remove --monotonic",
      code: "nu_plugin_ulid::exhausted",
    });
  }
  return lower ? toText(id).toLowerCase() : toText(id);
}

const INVALID_TIMESTAMP_CODE = "nu_plugin_ulid::invalid_timestamp";

/** A closure pipes its row into its first command, so the user may not have meant to give a timestamp. */
const CURRENT_TIME_HELP = "for the current time, use `null | random ulid`";

function isInt(value: Value): value is number | bigint {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}

/** The help does not suggest a plain `into datetime`, which would read the int as nanoseconds. */
function createIntTimestampError(at?: ErrorLocation): NuError {
  const seconds = "into string | into datetime --format '%s'";
  return new NuError("An int timestamp requires --unix-ms", {
    help: `for milliseconds, add \`--unix-ms\`; for seconds, convert with \`${at ? `update timestamp { ${seconds} }` : seconds}\`; ${CURRENT_TIME_HELP}`,
    code: INVALID_TIMESTAMP_CODE,
    at,
  });
}

/** Converts a datetime, or an int if `unixMs` is set, to Unix milliseconds within a ULID's range. */
function readTimestamp(date: Value, at?: ErrorLocation, unixMs = false): number {
  if (date instanceof NuError) throw date;
  if (isInt(date) && !unixMs) throw createIntTimestampError(at);
  if (!isInt(date) && !(date instanceof Temporal.ZonedDateTime)) {
    const conversion = `\`into datetime timestamp\`${unixMs ? ", or a Unix time with `into int timestamp`" : ""}`;
    const help = `convert the column with ${conversion}; ${CURRENT_TIME_HELP}`;
    throw new NuError("The timestamp is not a datetime", { help, code: INVALID_TIMESTAMP_CODE, at });
  }
  const time = isInt(date) ? Number(date) : date.epochMilliseconds;
  if (time >= 0 && time <= MAX_TIME) return time;
  throw new NuError(`A ULID cannot represent a date ${time < 0 ? "before 1970" : "after 10889-08-02"}`, {
    label: "out of range",
    help: "the supported range is 1970-01-01T00:00:00Z to +10889-08-02T05:31:50.655Z",
    code: INVALID_TIMESTAMP_CODE,
    at,
  });
}

function readRandomPart(value: Value): bigint {
  if (value instanceof NuError) throw value;
  // The length is checked first because BigInt is slow on millions of digits. 2^80 has 25.
  const digits = isInt(value) || typeof value === "string" ? String(value).replace(/^\+?0*(?=\d)/, "") : "";
  if (/^\d{1,25}$/.test(digits) && BigInt(digits) <= MAX_RANDOM) return BigInt(digits);
  throw new NuError("Invalid random value", {
    label: `expected a whole number from 0 to ${MAX_RANDOM} (2^80 - 1)`,
    help: "use an int, or a string of decimal digits",
    code: "nu_plugin_ulid::invalid_int",
    at: { column: "random" },
  });
}

/** An int from this value on is assumed to be a Unix time (in seconds, the year 2001) rather than a loop counter. */
const MIN_UNIX_TIME = 1e9;

/** Unknown columns are ignored, but ignoring a column such as `Timestamp` would silently use the current time. */
function rejectMiscasedColumns(row: Readonly<Record<string, Value>>): void {
  for (const column of Object.keys(row)) {
    const lowerCase = column.toLowerCase();
    if (lowerCase === column || (lowerCase !== "timestamp" && lowerCase !== "random")) continue;
    throw new NuError(`The column ${column} differs from ${lowerCase} only in case`, {
      help: `to use it, run \`rename --column {${column}: ${lowerCase}}\` first; to ignore it, use \`null | random ulid\``,
      code: "nu_plugin_ulid::invalid_column",
      at: { column },
    });
  }
}

/**
 * Reads the timestamp and the random part from the input. Nushell pipes a closure's item into its first command, so
 * in `1..3 | each { random ulid }` the input is a loop counter or a table row, which must be ignored.
 */
function readParts(input: Value, fixedRandom: bigint | undefined, unixMs: boolean): UlidParts {
  const isCounter = typeof input === "bigint" && !unixMs && input < MIN_UNIX_TIME;
  if (input === null || isCounter) return { random: fixedRandom };
  if (typeof input === "bigint" || input instanceof Temporal.ZonedDateTime) {
    return { time: readTimestamp(input, undefined, unixMs), random: fixedRandom };
  }
  const row = input as Readonly<Record<string, Value>>;
  const { timestamp, random } = row;
  rejectMiscasedColumns(row);
  return {
    time: timestamp === undefined ? undefined : readTimestamp(timestamp, { column: "timestamp" }, unixMs),
    random: fixedRandom ?? (random === undefined ? undefined : readRandomPart(random)),
  };
}

const randomCommand = mapCommand({
  name: "random ulid",
  description:
    "Generate a ULID for the current time or a given time\nIgnores columns other than `timestamp` and `random`, and the counter in `1..3 | each { random ulid }`.",
  category: "Random",
  searchTerms: ["generate", "ulid", "uuid", "id"],
  params: {
    "--zeroed (-0)": "Fill the random part with zeros",
    "--oned (-1)": "Fill the random part with ones",
    "--unix-ms": "Read an int input or `timestamp` column as Unix milliseconds",
    ...GENERATE_FLAGS,
  },
  // The first seven are the Rust plugin's input types. The last two are for a closure's rows and counters.
  takes: [
    "nothing",
    "datetime",
    "record<timestamp: datetime, random: string>",
    "record<timestamp: datetime, random: int>",
    "record<timestamp: datetime>",
    "record<random: string>",
    "record<random: int>",
    "record",
    "bigint",
  ],
  returns: "string",
  check({ zeroed, oned, monotonic }, context) {
    if (monotonic) keepPluginAlive(context);
    if (!zeroed || !oned) return;
    throw new NuError("--zeroed (-0) and --oned (-1) cannot be used together", {
      help: "remove one of them",
      code: "nu_plugin_ulid::incompatible_args",
      at: ["zeroed", "oned"],
    });
  },
  map: (input, flags) =>
    generate(readParts(input, flags.zeroed ? 0n : flags.oned ? MAX_RANDOM : undefined, flags.unixMs), flags),
  examples: [
    { description: "Generate a ULID for the current time", example: "random ulid" },
    {
      description: "Generate the lowest ULID for a given time",
      example: "2030-01-01T00:00:00Z | random ulid --zeroed",
      result: "01Q3DCBD000000000000000000",
    },
    {
      description: "Generate a ULID from Unix milliseconds",
      example: "1893456000000 | random ulid --unix-ms --zeroed",
      result: "01Q3DCBD000000000000000000",
    },
    {
      description: "Build a ULID from its parts",
      example: "{timestamp: 2030-01-01T00:00:00Z, random: 33} | random ulid --lower",
      result: "01q3dcbd000000000000000011",
    },
  ],
});

const streamCommand = command({
  name: "ulid stream",
  description: "Generate a stream of ULIDs",
  category: "Generators",
  searchTerms: ["generate", "ulid", "bulk", "sequence"],
  params: {
    "count?: bigint": "Number of ULIDs to generate (default: unlimited)",
    ...GENERATE_FLAGS,
    "--at: datetime": "Timestamp to use instead of the current time",
  },
  run: {
    *"nothing -> list<string>"(_, args, context) {
      if (args.monotonic) keepPluginAlive(context);
      const count = Number(args.count ?? Number.POSITIVE_INFINITY);
      if (count < 0)
        throw new NuError("The count cannot be negative", { code: "nu_plugin_ulid::invalid_int", at: "count" });
      const parts = { time: args.at && readTimestamp(args.at, "at") };
      for (let index = 0; index < count; index++) yield generate(parts, args);
    },
  },
  examples: [
    { description: "Generate three ULIDs in increasing order", example: "ulid stream 3 --monotonic" },
    {
      description: "Generate only as many as the pipeline reads",
      example: "ulid stream | first 2 | length",
      result: 2,
    },
  ],
});

const boundsCommand = command({
  name: "ulid bounds",
  description: "Return the lowest and highest ULID for an instant or a period",
  category: "Date",
  searchTerms: ["ulid", "range", "between", "min", "max"],
  params: {
    "from: datetime": "Start of the period",
    "to?: datetime": "End of the period, inclusive (default: same as `from`)",
  },
  run: {
    "nothing -> record<min: string, max: string>"(_, { from, to = from }) {
      const [first, last] = [readTimestamp(from, "from"), readTimestamp(to, "to")];
      if (to.epochNanoseconds < from.epochNanoseconds) {
        throw new NuError("The period ends before it starts", {
          help: "put the earlier date first",
          code: "nu_plugin_ulid::incompatible_args",
          at: ["from", "to"],
        });
      }
      return { min: toText({ time: first, random: 0n }), max: toText({ time: last, random: MAX_RANDOM }) };
    },
  },
  examples: [
    {
      description: "Get the range of ULIDs for one second",
      example: "ulid bounds 2030-01-01T00:00:00Z 2030-01-01T00:00:00.999Z",
      result: { min: "01Q3DCBD000000000000000000", max: "01Q3DCBDZ7ZZZZZZZZZZZZZZZZ" },
    },
  ],
});

export const generateCommands: readonly Command[] = [randomCommand, streamCommand, boundsCommand];
