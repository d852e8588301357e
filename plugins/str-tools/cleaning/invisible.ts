/** Removes invisible characters, except the few that a neighbouring character needs in order to display correctly. */
import { checkpoint } from "#text";
import { StringBuilder } from "../string-builder.ts";

/** Includes the interlinear annotation marks, which Unicode treats as visible but terminals do not display. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\ufff9-\ufffb]+/gu;

/** A letter or mark of a script whose shapes depend on joiners, such as Arabic or Devanagari. */
const SHAPED_BY_JOINERS =
  /[[\p{L}\p{M}]--[\p{scx=Zyyy}\p{scx=Zinh}\p{scx=Latn}\p{scx=Grek}\p{scx=Cyrl}\p{scx=Armn}\p{scx=Geor}\p{scx=Hani}\p{scx=Hira}\p{scx=Kana}\p{scx=Bopo}\p{scx=Hang}\p{scx=Thai}\p{scx=Laoo}]]/v;

/** Tested against three characters: the one before, one invisible character, and the one after. */
const MEANINGFUL_MODIFIER = new RegExp(
  [
    // A presentation selector on an emoji or keycap. U+FE0F is redundant where emoji presentation is the default.
    String.raw`[\p{Emoji}--[\p{ASCII}\p{Emoji_Presentation}]]\ufe0f|[\d#*]\ufe0f\u20e3`,
    String.raw`[\p{Emoji}&&\p{Extended_Pictographic}]\ufe0e`,
    // Variation selectors on ideographs, some scripts' letters, mathematical symbols and East Asian punctuation
    String.raw`\p{sc=Han}[\ufe00-\ufe02\u{e0100}-\u{e01ef}]`,
    String.raw`[\p{sc=Mymr}\p{sc=Phag}\p{sc=Mani}\p{sc=Egyp}][\ufe00-\ufe06]`,
    String.raw`[[\p{Math}--\p{ASCII}]‘’“”、。！，．：；？][\ufe00-\ufe02]`,
    String.raw`\p{sc=Mongolian}[\u180b-\u180d\u180f]|\p{sc=Duployan}[\u{1bca0}-\u{1bca3}]`,
    // The combining grapheme joiner, which prevents marks from being reordered
    String.raw`\p{L}\u034f\p{M}|\p{M}\u034f\p{M}`,
  ]
    .map((pattern) => `^(?:${pattern})`)
    .join("|"),
  "v",
);

/** The tags of a subdivision flag, such as `gbsct` for Scotland. Any other run of tags is hidden text. */
const SUBDIVISION = /^[\u{e0061}-\u{e007a}]{2}[\u{e0030}-\u{e0039}\u{e0061}-\u{e007a}]{1,3}\u{e007f}/u;
const TAG_TO_REGIONAL_INDICATOR = 0xe0061 - 0x1f1e6;

function requiredFlagTags(run: string): string {
  const tags = SUBDIVISION.exec(run)?.[0] ?? "";
  const country = [...tags].slice(0, 2).map((tag) => (tag.codePointAt(0) as number) - TAG_TO_REGIONAL_INDICATOR);
  return /^\p{RGI_Emoji_Flag_Sequence}$/v.test(String.fromCodePoint(...country)) ? tags : "";
}

function requiredJoiners(before: string, run: string, after: string): string {
  const all = run.replace(/[^\u200c\u200d]/g, "");
  if (all === "") return "";
  if (/[\p{Extended_Pictographic}\p{Emoji_Modifier}]/u.test(before) && /\p{Extended_Pictographic}/u.test(after)) {
    return all.includes("\u200d") ? "\u200d" : "";
  }
  const [isAfterShaped, isBeforeShaped] = [SHAPED_BY_JOINERS.test(before), SHAPED_BY_JOINERS.test(after)];
  // These few sequences have a meaning in Arabic and Indic scripts. A longer one could encode hidden data.
  if (isAfterShaped && isBeforeShaped && /^(?:\u200d\u200c\u200d?|\u200c\u200d)$/.test(all)) return all;
  // A joiner selects a letter's joined form even with nothing to join. Both characters affect a final virama.
  const isNeeded =
    all[0] === "\u200d" ? isAfterShaped || isBeforeShaped : isAfterShaped && (isBeforeShaped || /\p{M}/u.test(before));
  return isNeeded ? all.charAt(0) : "";
}

/** Returns the Hangul fillers that stand for the missing part of a syllable written in jamo. */
function requiredFillers(before: string, run: string, after: string): string {
  if (run.includes("\u115f\u1160") && /[\u11a8-\u11ff]/.test(after)) return "\u115f\u1160";
  if (run.includes("\u1160") && /[\u1100-\u115e]/.test(before)) return "\u1160";
  return run.includes("\u115f") && /[\u1161-\u11a7]/.test(after) ? "\u115f" : "";
}

/**
 * Returns the part of a run of invisible characters that must stay. The result depends only on the visible characters
 * around the run, so cleaning twice changes nothing.
 */
function requiredPart(before: string, run: string, after: string): string {
  const tags = before === "🏴" ? requiredFlagTags(run) : "";
  const filler = tags || requiredFillers(before, run, after);
  if (filler) return filler;
  const [first = ""] = run;
  const modifier = before !== "" && MEANINGFUL_MODIFIER.test(before + first + after) ? first : "";
  const separatesVowel = run.includes("\u180e") && /^\p{sc=Mongolian}{2}$/u.test(before + after);
  return modifier + (separatesVowel ? "\u180e" : requiredJoiners(before, run, after));
}

export function removeInvisible(text: string): string {
  const output = new StringBuilder();
  let at = 0;
  for (const { 0: run, index } of text.matchAll(INVISIBLE)) {
    checkpoint(256);
    const end = index + run.length;
    const before = [...text.slice(Math.max(index - 2, at), index)].at(-1) ?? "";
    const [after = ""] = text.slice(end, end + 2);
    output.add(text.slice(at, index) + requiredPart(before, run, after));
    at = end;
  }
  return at === 0 ? text : output.toString() + text.slice(at);
}
