/** The commands that make ids. */
import { type Command, command, type Engine, mapCommand, NuError, type Value } from "nu-evergreen";
import { Generator, secureRandom, type Wishes } from "./generator.ts";
import { MAX_RANDOM, MAX_TIME, toText } from "./ulid.ts";

type Place = NuError["at"];

const generator = new Generator({ now: () => Date.now(), random: secureRandom() });

const STYLE = {
  "--monotonic (-m)": "Make each id higher than the last, even within one millisecond",
  "--lower (-l)": "Write in lower case",
} as const;

let keptAlive = false;

/** The sequence lives in this process, so Nushell must not stop it when it is idle. */
function keepSequence(context: { readonly engine: Engine }): void {
  if (!keptAlive) context.engine.keepAlive(true);
  keptAlive = true;
}

function make(wishes: Wishes, { monotonic, lower }: { monotonic: boolean; lower: boolean }): string {
  const id = monotonic ? generator.nextMonotonic(wishes) : generator.next(wishes);
  if (!id) {
    throw new NuError("The random part is exhausted: this millisecond has no higher id", {
      help: "use a later timestamp, or leave out --monotonic",
      code: "nu_plugin_ulid::exhausted",
    });
  }
  return lower ? toText(id).toLowerCase() : toText(id);
}

const INVALID_TIME = "nu_plugin_ulid::invalid_timestamp";

function isInt(value: Value): value is number | bigint {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}

/** `into datetime` is no cure for a Unix time, which it would read as nanoseconds. */
function unixTimeRefused(at?: Place): NuError {
  return new NuError("An int is not taken as a Unix time without --unix-ms", {
    help: "add --unix-ms for milliseconds, or make a date of seconds with `into string | into datetime --format '%s'`; for an id of now, write `null | random ulid`",
    code: INVALID_TIME,
    at,
  });
}

function timeOf(date: Value, at?: Place, unixMs = false): number {
  if (date instanceof NuError) throw date;
  if (isInt(date) && !unixMs) throw unixTimeRefused(at);
  if (!isInt(date) && !(date instanceof Temporal.ZonedDateTime)) {
    const help = `convert it with \`into datetime\`${unixMs ? ", or a Unix time with `into int`" : ""}`;
    throw new NuError("The timestamp is not a datetime", { help, code: INVALID_TIME, at });
  }
  const time = isInt(date) ? Number(date) : date.epochMilliseconds;
  if (time >= 0 && time <= MAX_TIME) return time;
  throw new NuError(`A ULID cannot hold a date ${time < 0 ? "before 1970" : "after 10889-08-02"}`, {
    label: "out of range",
    help: "it holds 1970-01-01T00:00:00Z to +10889-08-02T05:31:50.655Z",
    code: INVALID_TIME,
    at,
  });
}

function randomOf(value: Value): bigint {
  if (value instanceof NuError) throw value;
  // 2^80 has 25 digits, and BigInt is slow on millions.
  const digits = isInt(value) || typeof value === "string" ? String(value).replace(/^\+?0*(?=\d)/, "") : "";
  if (/^\d{1,25}$/.test(digits) && BigInt(digits) <= MAX_RANDOM) return BigInt(digits);
  throw new NuError("Invalid random value", {
    label: `expected a whole number from 0 to ${MAX_RANDOM} (2^80 - 1)`,
    help: "give an int, or a string of decimal digits",
    code: "nu_plugin_ulid::invalid_int",
    at: { column: "random" },
  });
}

/** As seconds, this is the year 2001. No loop counts so far. */
const LEAST_UNIX_TIME = 1e9;

/** Other columns are ignored, but one of these would be taken for an oversight: the id would be of now. */
function checkColumns(row: Readonly<Record<string, Value>>): void {
  for (const column of Object.keys(row)) {
    const meant = column.toLowerCase();
    if (meant === column || (meant !== "timestamp" && meant !== "random")) continue;
    throw new NuError(`The column ${column} differs from ${meant} only in case`, {
      help: `to use it, write \`rename --column {${column}: ${meant}}\` first; to ignore it, \`null | random ulid\``,
      code: "nu_plugin_ulid::invalid_column",
      at: { column },
    });
  }
}

/** A closure hands its item to its first command, so `1..3 | each { random ulid }` gives us counters and rows. */
function wishesOf(input: Value, fixed: bigint | undefined, unixMs: boolean): Wishes {
  const isCounter = typeof input === "bigint" && !unixMs && input < LEAST_UNIX_TIME;
  if (input === null || isCounter) return { random: fixed };
  if (typeof input === "bigint" || input instanceof Temporal.ZonedDateTime) {
    return { time: timeOf(input, undefined, unixMs), random: fixed };
  }
  const row = input as Readonly<Record<string, Value>>;
  const { timestamp, random } = row;
  checkColumns(row);
  return {
    time: timestamp === undefined ? undefined : timeOf(timestamp, { column: "timestamp" }, unixMs),
    random: fixed ?? (random === undefined ? undefined : randomOf(random)),
  };
}

const random = mapCommand({
  name: "random ulid",
  description:
    "Generate a ULID, for now or for a given time\nOther columns than `timestamp` and `random` are ignored, and so is the counter in `1..3 | each { random ulid }`.",
  category: "Random",
  searchTerms: ["generate", "ulid", "uuid", "id"],
  params: {
    "--zeroed (-0)": "Fill the random part with zeros",
    "--oned (-1)": "Fill the random part with ones",
    "--unix-ms": "Take an int, as the input or its `timestamp`, for Unix milliseconds",
    ...STYLE,
  },
  // The seven inputs of the Rust plugin, and then the rows and counters that closures pass on.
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
    if (monotonic) keepSequence(context);
    if (!zeroed || !oned) return;
    throw new NuError("--zeroed (-0) and --oned (-1) exclude each other", {
      help: "remove one of them",
      code: "nu_plugin_ulid::incompatible_args",
      at: ["zeroed", "oned"],
    });
  },
  map: (input, flags) =>
    make(wishesOf(input, flags.zeroed ? 0n : flags.oned ? MAX_RANDOM : undefined, flags.unixMs), flags),
  examples: [
    { description: "A new id", example: "random ulid" },
    {
      description: "The lowest id of an instant",
      example: "2030-01-01T00:00:00Z | random ulid --zeroed",
      result: "01Q3DCBD000000000000000000",
    },
    {
      description: "From a Unix time",
      example: "1893456000000 | random ulid --unix-ms --zeroed",
      result: "01Q3DCBD000000000000000000",
    },
    {
      description: "An id from its parts",
      example: "{timestamp: 2030-01-01T00:00:00Z, random: 33} | random ulid --lower",
      result: "01q3dcbd000000000000000011",
    },
  ],
});

const stream = command({
  name: "ulid stream",
  description: "Generate many ULIDs, as a stream",
  category: "Generators",
  searchTerms: ["generate", "ulid", "bulk", "sequence"],
  params: {
    "count?: bigint": "How many; endless if left out",
    ...STYLE,
    "--at: datetime": "The time of every id, instead of now",
  },
  run: {
    *"nothing -> list<string>"(_, args, context) {
      if (args.monotonic) keepSequence(context);
      const count = Number(args.count ?? Number.POSITIVE_INFINITY);
      if (count < 0)
        throw new NuError("The count cannot be negative", { code: "nu_plugin_ulid::invalid_int", at: "count" });
      const wishes = { time: args.at && timeOf(args.at, "at") };
      for (let made = 0; made < count; made++) yield make(wishes, args);
    },
  },
  examples: [
    { description: "Three ids in rising order", example: "ulid stream 3 --monotonic" },
    { description: "As many as the pipeline takes", example: "ulid stream | first 2 | length", result: 2 },
  ],
});

const bounds = command({
  name: "ulid bounds",
  description: "Give the lowest and highest ULID of an instant or a period",
  category: "Date",
  searchTerms: ["ulid", "range", "between", "min", "max"],
  params: { "from: datetime": "The first instant", "to?: datetime": "The last instant, included; `from` if left out" },
  run: {
    "nothing -> record<min: string, max: string>"(_, { from, to = from }) {
      const [first, last] = [timeOf(from, "from"), timeOf(to, "to")];
      if (to.epochNanoseconds < from.epochNanoseconds) {
        throw new NuError("The period ends before it starts", {
          help: "give the earlier date first",
          code: "nu_plugin_ulid::incompatible_args",
          at: ["from", "to"],
        });
      }
      return { min: toText({ time: first, random: 0n }), max: toText({ time: last, random: MAX_RANDOM }) };
    },
  },
  examples: [
    {
      description: "Every id of one second",
      example: "ulid bounds 2030-01-01T00:00:00Z 2030-01-01T00:00:00.999Z",
      result: { min: "01Q3DCBD000000000000000000", max: "01Q3DCBDZ7ZZZZZZZZZZZZZZZZ" },
    },
  ],
});

export const making: readonly Command[] = [random, stream, bounds];
