export type DatetimeLike = Temporal.ZonedDateTime | Temporal.Instant | Date;

/** Reads the engine's RFC 3339 text, whose years outside 0 to 9999 have a sign and any number of digits. */
export function parseDatetime(text: string): Temporal.ZonedDateTime | undefined {
  const [, sign, year, rest, offset] = /^([+-]?)(\d{4,6})(-.+?)(Z|[+-]\d\d:\d\d)$/.exec(text) ?? [];
  if (!year || !offset) return undefined;
  try {
    const instant = Temporal.Instant.from(`${sign || "+"}${year.padStart(6, "0")}${rest}${offset}`);
    return instant.toZonedDateTimeISO(offset === "Z" ? "UTC" : offset);
  } catch {
    return undefined;
  }
}

export function isDatetimeLike(value: unknown): value is DatetimeLike {
  return value instanceof Date || value instanceof Temporal.ZonedDateTime || value instanceof Temporal.Instant;
}

/** By the prototypes' methods: libraries subclass these, as TOML parsers do to print a date without its time. */
export function formatDatetime(datetime: DatetimeLike): string {
  if (datetime instanceof Date) return Date.prototype.toISOString.call(datetime);
  if (datetime instanceof Temporal.Instant) return Temporal.Instant.prototype.toString.call(datetime);
  // RFC 3339 has no seconds in an offset; UTC keeps the instant exact.
  if (datetime.offset.length > 6) return datetime.toInstant().toString();
  return Temporal.ZonedDateTime.prototype.toString.call(datetime, { timeZoneName: "never", calendarName: "never" });
}

const FOUR_DIGIT_YEAR_PATTERN = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const MIN_YEAR = -262_143;
const MAX_YEAR = 262_142;

/** The engine needs the year to be in its range both at the date's own offset and in UTC. */
export function isDatetimeInRange(text: string): boolean {
  if (FOUR_DIGIT_YEAR_PATTERN.test(text)) return true;
  const date = parseDatetime(text);
  return !!date && [date, date.withTimeZone("UTC")].every(({ year }) => year >= MIN_YEAR && year <= MAX_YEAR);
}
