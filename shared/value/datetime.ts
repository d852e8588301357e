import { NuError } from "./error.ts";

export type Moment = Temporal.ZonedDateTime | Temporal.Instant | Date;

const LAST_YEAR = 262_142;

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

export function isMoment(value: unknown): value is Moment {
  return value instanceof Date || value instanceof Temporal.ZonedDateTime || value instanceof Temporal.Instant;
}

export function formatDatetime(moment: Moment): string {
  const text = moment instanceof Date ? moment.toISOString() : formatTemporal(moment);
  // The engine would drop the plugin rather than refuse the value.
  if (Math.abs(Number.parseInt(text, 10)) > LAST_YEAR) throw new NuError(`${text} is beyond Nushell's range of dates`);
  return text;
}

function formatTemporal(moment: Temporal.ZonedDateTime | Temporal.Instant): string {
  if (moment instanceof Temporal.Instant) return moment.toString();
  // RFC 3339 has no seconds in an offset; UTC keeps the instant exact.
  if (moment.offset.length > 6) return moment.toInstant().toString();
  return moment.toString({ timeZoneName: "never", calendarName: "never" });
}
