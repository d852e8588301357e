import { type Command, textCommand } from "nu-evergreen";
import { invalid } from "../arguments.ts";
import { reporting } from "../reporting.ts";
import { escapeBackslashes, unescapeBackslashes } from "./backslashes.ts";
import { escapeHtml, unescapeHtml } from "./entities.ts";
import { quote, split } from "./shell.ts";

const category = "Strings";

const splitCommand = textCommand({
  name: "str shl-split",
  description:
    "Split a command line into words, as a POSIX shell does\nQuotes and comments are removed. Nothing is expanded, and an operator is text like any other.",
  category,
  searchTerms: ["shlex", "shell", "argv", "arguments", "posix"],
  returns: "list<string>",
  map: (line) => reporting(() => split(line)),
  examples: [
    {
      description: "Quotes, an escape and a comment",
      example: `'cp "my notes" $HOME/old\\ notes # keep' | str shl-split`,
      result: ["cp", "my notes", "$HOME/old notes"],
    },
  ],
});

const quoteCommand = textCommand({
  name: "str shl-quote",
  description: "Quote text as one argument for a POSIX shell\nNot for Nushell, cmd or PowerShell. A NUL is refused.",
  category,
  searchTerms: ["shlex", "shell", "escape", "ssh", "posix"],
  returns: "string",
  map: (word) => reporting(() => quote(word)),
  examples: [
    {
      description: "A command line for ssh",
      example: "[grep -r '$5 off' notes/] | str shl-quote | str join ' '",
      result: "grep -r '$5 off' notes/",
    },
  ],
});

const unescapeCommand = textCommand({
  name: "str unescape",
  description: "Turn backslash escapes, or HTML's entities, into the characters that they stand for",
  category,
  searchTerms: ["backslash", "entities", "html", "decode"],
  params: {
    "--html": "Read named and numeric entities, and leave backslashes alone",
    "--bytes": "Read hex and octal escapes as bytes of UTF-8, not as code points",
  },
  returns: "string",
  check({ html, bytes }) {
    if (html && bytes) throw invalid("Only one of --html and --bytes can be given", ["html", "bytes"]);
  },
  map: (text, { html, bytes }) => (html ? unescapeHtml(text) : reporting(() => unescapeBackslashes(text, bytes))),
  examples: [
    { description: "As in C, Rust or JSON", example: "'Z\\xfcrich\\n\\u{6771}' | str unescape", result: "Zürich\n東" },
    { description: "A path from git", example: "'Z\\303\\274rich.md' | str unescape --bytes", result: "Zürich.md" },
    { description: "From a web page", example: "'Q&amp;A &ndash; &#8364;5' | str unescape --html", result: "Q&A – €5" },
  ],
});

const escapeCommand = textCommand({
  name: "str escape",
  description:
    "Write backslashes, double quotes and controls as escapes, or HTML's signs as entities\nThe result can stand between the double quotes of JSON. Other characters stay as they are.",
  category,
  searchTerms: ["backslash", "entities", "html", "encode"],
  params: { "--html": "Write ampersands, angle brackets and quotes as entities, and leave backslashes alone" },
  returns: "string",
  map: (text, { html }) => (html ? escapeHtml(text) : escapeBackslashes(text)),
  examples: [
    { description: "Two lines as one", example: '"Zürich\\nBern" | str escape', result: "Zürich\\nBern" },
    { description: "For a web page", example: "'Q&A <5' | str escape --html", result: "Q&amp;A &lt;5" },
  ],
});

export const escaping: readonly Command[] = [splitCommand, quoteCommand, escapeCommand, unescapeCommand];
