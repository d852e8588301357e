import { splitGraphemes } from "#text";
import { mapSlices } from "../string-builder.ts";

/** Excludes the few visible format characters, such as the Arabic number sign. U+2800 is the blank Braille pattern. */
const INVISIBLE =
  /[[\p{Cc}\p{Cf}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]--[ \n\u0600-\u0605\u06dd\u0890\u0891\u08e2\u{110bd}\u{110cd}]]/gv;

/** Matches an emoji, even a partly qualified ZWJ sequence. Whatever follows it in its cluster may be hidden text. */
const EMOJI =
  /^(?:(?:\p{Extended_Pictographic}[\p{Emoji_Modifier}\ufe0f]?\u200d){1,9}\p{Extended_Pictographic}\ufe0f?|\p{RGI_Emoji}|\p{Extended_Pictographic}\ufe0f)/v;

/** The invisible characters that occur inside emoji sequences. */
const EMOJI_COMPONENT = /[\u200d\ufe0f\u{e007f}]/u;

const SHORT_FORMS = new Map([
  ["\t", "\\t"],
  ["\r", "\\r"],
  ["\x1b", "\\e"],
]);

function escapeInvisible(text: string): string {
  return text.replace(
    INVISIBLE,
    (character) => SHORT_FORMS.get(character) ?? `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}

function revealCluster(cluster: string): string {
  const emoji = (cluster.length > 1 && EMOJI_COMPONENT.test(cluster) && EMOJI.exec(cluster)?.[0]) || "";
  return emoji + escapeInvisible(cluster.slice(emoji.length));
}

export function reveal(text: string): string {
  return mapSlices(text, (slice) =>
    EMOJI_COMPONENT.test(slice) ? Array.from(splitGraphemes(slice), revealCluster).join("") : escapeInvisible(slice),
  );
}
