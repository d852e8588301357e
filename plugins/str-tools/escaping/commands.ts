import { type Command, textCommand } from "nu-evergreen";
import { reporting } from "../reporting.ts";
import { unescapeBackslashes } from "./backslashes.ts";
import { unescapeHtml } from "./entities.ts";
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
  params: { "--html": "Read named and numeric entities, and leave backslashes alone" },
  returns: "string",
  map: (text, { html }) => (html ? unescapeHtml(text) : reporting(() => unescapeBackslashes(text))),
  examples: [
    { description: "As in C, Rust or JSON", example: "'Z\\xfcrich\\n\\u{6771}' | str unescape", result: "Zürich\n東" },
    { description: "From a web page", example: "'Q&amp;A &ndash; &#8364;5' | str unescape --html", result: "Q&A – €5" },
  ],
});

export const escaping: readonly Command[] = [splitCommand, quoteCommand, unescapeCommand];
