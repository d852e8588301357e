/**
 * Commands that quote, escape and unescape text for a POSIX shell (`shell.ts`), for string literals (`backslashes.ts`)
 * and for HTML (`entities.ts`).
 */
import { type Command, textCommand } from "nu-evergreen";
import { invalidArgument } from "../arguments.ts";
import { listHandlers } from "../long-lists.ts";
import { withNuErrors } from "../nu-errors.ts";
import { escapeBackslashes, unescapeBackslashes } from "./backslashes.ts";
import { escapeHtml, unescapeHtml } from "./entities.ts";
import { shellQuote, shellSplit } from "./shell.ts";

const category = "Strings";

/** Only quotes can be invalid. They are checked first, since an error after the words of a stream is easily missed. */
function splitValidLine(line: string): Generator<string> {
  if (/['"]/.test(line)) withNuErrors(() => shellSplit(line).drop(Number.POSITIVE_INFINITY).next());
  return shellSplit(line);
}

const splitCommand = textCommand({
  name: "str shl-split",
  description:
    "Split a command line into words, as a POSIX shell does\nQuotes and comments are removed. Variables, globs and operators are left as text.",
  category,
  searchTerms: ["shlex", "shell", "argv", "arguments", "posix"],
  returns: "list<string>",
  ...listHandlers(splitValidLine),
  examples: [
    {
      description: "Split a command",
      example: `'cp "my notes" $HOME/old\\ notes # keep' | str shl-split`,
      result: ["cp", "my notes", "$HOME/old notes"],
    },
  ],
});

const quoteCommand = textCommand({
  name: "str shl-quote",
  description: "Quote text as one argument for a POSIX shell\nThe result is not safe for Nushell, cmd or PowerShell.",
  category,
  searchTerms: ["shlex", "shell", "escape", "ssh", "posix"],
  returns: "string",
  map: (word) => withNuErrors(() => shellQuote(word)),
  examples: [
    {
      description: "Build a command line for ssh",
      example: "[grep -r '$5 off' notes/] | str shl-quote | str join ' '",
      result: "grep -r '$5 off' notes/",
    },
  ],
});

const unescapeCommand = textCommand({
  name: "str unescape",
  description: "Decode backslash escapes or HTML entities",
  category,
  searchTerms: ["backslash", "entities", "html", "decode"],
  params: {
    "--html": "Decode HTML entities instead of backslash escapes",
    "--bytes": "Read hex and octal escapes as UTF-8 bytes instead of code points",
  },
  returns: "string",
  check({ html, bytes }) {
    if (html && bytes) throw invalidArgument("Only one of --html and --bytes can be given", ["html", "bytes"]);
  },
  map: (text, { html, bytes }) => (html ? unescapeHtml(text) : withNuErrors(() => unescapeBackslashes(text, bytes))),
  examples: [
    {
      description: "Decode a string literal",
      example: "'Z\\xfcrich\\n\\u{6771}' | str unescape",
      result: "Zürich\n東",
    },
    {
      description: "Decode a path from git",
      example: "'Z\\303\\274rich.md' | str unescape --bytes",
      result: "Zürich.md",
    },
    { description: "Decode HTML", example: "'Q&amp;A &ndash; &#8364;5' | str unescape --html", result: "Q&A – €5" },
  ],
});

const escapeCommand = textCommand({
  name: "str escape",
  description: "Escape backslashes, double quotes and control characters, as in a JSON string",
  category,
  searchTerms: ["backslash", "entities", "html", "encode"],
  params: { "--html": "Encode ampersands, angle brackets and quotes as HTML entities instead" },
  returns: "string",
  map: (text, { html }) => (html ? escapeHtml(text) : escapeBackslashes(text)),
  examples: [
    { description: "Escape a line break", example: '"Zürich\\nBern" | str escape', result: "Zürich\\nBern" },
    { description: "Escape for HTML", example: "'Q&A <5' | str escape --html", result: "Q&amp;A &lt;5" },
  ],
});

export const escapingCommands: readonly Command[] = [splitCommand, quoteCommand, escapeCommand, unescapeCommand];
