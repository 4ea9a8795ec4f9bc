// A server starts in an empty folder, yet its arguments name things beside the suite file. This tells which is what.
import { existsSync } from "node:fs";
import { basename, isAbsolute, join, normalize, resolve } from "node:path";

/** Their first operand is a program, whatever its name. */
const INTERPRETER =
  /^(node(js)?|tsx|ts-node|jiti|bunx?|deno|npx|py|python[\d.]*|uvx?|pipx|ruby|perl|php|(ba|z)?sh|go|java|dotnet)(\.exe|\.cmd)?$/i;
const SCRIPT = /\.([cm]?[jt]sx?|pyz?|rb|pl|php|sh|ps1|jar|dll|csproj|go)$/i;
/** Before the program, each of these takes a project's folder or a part of the program. */
const PROGRAM_FLAG =
  /^(--(directory|project|prefix|cwd|manifest-path|from|with(-editable|-requirements)?|import|require|(experimental-)?loader|env-file(-if-exists)?|tsconfig|class-?path)|-r|-C|-cp|-classpath)$/;
/** What follows is the program itself, and no file. */
const INLINE_FLAG = /^(-m|-c|-e|--eval)$/;
const SUBCOMMAND = /^(run|exec|tool)$/;

export interface Copy {
  /** An absolute path. */
  from: string;
  /** Relative to the scratch folder. */
  to: string;
}

export interface PlacedArguments {
  args: string[];
  /** The data that the arguments name. The server gets a copy, so that the user's own is never written. */
  copies: Copy[];
}

/** Points the arguments that are the program at `folder`, and lists the data there that the others name. */
export function placeArguments(command: string, written: string[], folder: string): PlacedArguments {
  const copies: Copy[] = [];
  const exists = (path: string): boolean => isRelative(path) && existsSync(resolve(folder, path));
  let awaitsOperand = INTERPRETER.test(basename(command));
  let hasProgram = false;

  function place(value: string, flag: string): string {
    if (!hasProgram && PROGRAM_FLAG.test(flag)) return exists(value) ? resolve(folder, value) : value;
    if (!hasProgram && SUBCOMMAND.test(value)) return value;
    const isInline = awaitsOperand && INLINE_FLAG.test(flag);
    const isProgram = !hasProgram && !isInline && (SCRIPT.test(value) || awaitsOperand);
    // The word after an unknown flag may be its value, and then the program is still to come.
    const mayBeValue = flag !== "" && !isInline && !SCRIPT.test(value) && !exists(value);
    if (!mayBeValue) awaitsOperand = false;
    hasProgram ||= isInline || (isProgram && (SCRIPT.test(value) || exists(value)));
    if (isProgram && isProgramAt(value, folder)) return resolve(folder, value);
    // "." is the scratch folder itself.
    if (isInline || !exists(value) || resolve(folder, value) === folder) return value;
    const to = normalize(value).replace(/(?<=^|[/\\])\.\.(?=$|[/\\])/g, "__");
    copies.push({ from: resolve(folder, value), to });
    return to === normalize(value) ? value : join("{scratch}", to);
  }

  const args = written.map((word, position) => {
    const [, flag, value] = /^(--?[\w-]+)=(.*)$/s.exec(word) ?? [];
    if (flag !== undefined && value !== undefined) return `${flag}=${place(value, flag)}`;
    if (word.startsWith("-")) return word;
    const before = written[position - 1] ?? "";
    return place(word, /^-[^=]*$/.test(before) ? before : "");
  });
  return { args, copies };
}

const isRelative = (path: string): boolean =>
  path !== "" && !isAbsolute(path) && !/\{(scratch|suite)\}|\0/.test(path);

/** Node takes a script without its extension too. */
function isProgramAt(path: string, folder: string): boolean {
  return isRelative(path) && ["", ".js"].some((ending) => existsSync(resolve(folder, path + ending)));
}
