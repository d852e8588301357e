export type DatetimeLike = Temporal.ZonedDateTime | Temporal.Instant | Date;

/** Parses the engine's RFC 3339 text. A year outside 0 to 9999 has a sign and a variable number of digits. */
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

/**
 * Formats a datetime as RFC 3339. It calls the built-in prototype methods because libraries override them in
 * subclasses: some TOML parsers print a date without its time.
 */
export function formatDatetime(datetime: DatetimeLike): string {
  if (datetime instanceof Date) return Date.prototype.toISOString.call(datetime);
  if (datetime instanceof Temporal.Instant) return Temporal.Instant.prototype.toString.call(datetime);
  // An RFC 3339 offset cannot contain seconds, so such a datetime is written in UTC to keep the instant exact.
  if (datetime.offset.length > 6) return datetime.toInstant().toString();
  return Temporal.ZonedDateTime.prototype.toString.call(datetime, { timeZoneName: "never", calendarName: "never" });
}

const FOUR_DIGIT_YEAR_PATTERN = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const MIN_YEAR = -262_143;
const MAX_YEAR = 262_142;

/**
 * Whether the engine can read this datetime. The year must be in range both at the datetime's own offset and in UTC.
 */
export function isDatetimeInRange(text: string): boolean {
  if (FOUR_DIGIT_YEAR_PATTERN.test(text)) return true;
  const date = parseDatetime(text);
  return !!date && [date, date.withTimeZone("UTC")].every(({ year }) => year >= MIN_YEAR && year <= MAX_YEAR);
}
