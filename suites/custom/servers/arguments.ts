// A server starts in an empty folder, yet its arguments name things beside the suite file. This tells which is what.
import { existsSync } from "node:fs";
import { basename, isAbsolute, join, normalize, resolve } from "node:path";

/** Their first operand is a program, or another of them. */
const LAUNCHER =
  /^(node(js)?|tsx|ts-node|jiti|bunx?|deno|npx|npm|pnpm|yarn|py|python[\d.]*|uvx?|pipx|poetry|(fast)?mcp|ruby|perl|php|(ba|z)?sh|go|cargo|java|dotnet)(\.exe|\.cmd)?$/i;
const SUBCOMMAND = /^(run|exec|tool|dlx)$/;
const SCRIPT = /\.([cm]?[jt]sx?|pyz?|rb|pl|php|sh|ps1|jar|dll|csproj|go)$/i;
/** A launcher's flags that take a project's folder or a part of the program. */
const PROGRAM_FLAG =
  /^(--(directory|project|prefix|cwd|manifest-path|from|package|python|with(-editable|-requirements)?|import|require|(experimental-)?loader|env-file(-if-exists)?|tsconfig|class-?path)|-r|-C|-cp|-classpath)$/;
/** What follows is the program itself, and no file. */
const INLINE_FLAG = /^(-m|-c|-e|--eval)$/;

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
  /** The data that they name by an absolute path, which is not copied. */
  inPlace: string[];
}

/** What to write for a path among the arguments. */
export interface PathRules {
  /** For a relative path that is part of the program. */
  program(path: string): string;
  /** For any other path that exists. */
  data(path: string): string;
}

/** Points the arguments that are the program at `folder`, and lists the data there that the others name. */
export function placeArguments(command: string, written: string[], folder: string): PlacedArguments {
  const copies: Copy[] = [];
  const inPlace: string[] = [];
  const args = mapPaths(command, written, folder, {
    program: (path) => resolve(folder, path),
    data(path) {
      if (isAbsolute(path)) inPlace.push(path);
      // "." is the scratch folder itself.
      if (isAbsolute(path) || resolve(folder, path) === folder) return path;
      const to = normalize(path).replace(/(?<=^|[/\\])\.\.(?=$|[/\\])/g, "__");
      copies.push({ from: resolve(folder, path), to });
      return to === normalize(path) ? path : join("{scratch}", to);
    },
  });
  return { args, copies, inPlace };
}

/** In doubt a path is data: a program that is copied fails to start, but data left in place would be shared. */
export function mapPaths(command: string, written: string[], folder: string, rules: PathRules): string[] {
  const exists = (path: string): boolean =>
    path !== "" && !/\{(scratch|suite)\}|\0/.test(path) && existsSync(resolve(folder, path));
  const asProgram = (path: string): string => (isAbsolute(path) ? path : rules.program(path));
  /** Unset once the arguments are the server's own. */
  let launcher = LAUNCHER.test(basename(command)) ? basename(command) : undefined;
  let hasProgram = false;

  function launcherOperand(value: string, flag: string): string {
    if (PROGRAM_FLAG.test(flag)) return exists(value) ? asProgram(value) : value;
    if (SUBCOMMAND.test(value)) return value;
    // A bare word is a package or a command, even if a folder has its name. Node alone takes it for a path.
    const mayBePath = /[./\\]/.test(value) || launcher?.startsWith("node");
    const isPath = mayBePath && !INLINE_FLAG.test(flag) && (exists(value) || exists(`${value}.js`));
    launcher = LAUNCHER.test(value) ? value : undefined;
    hasProgram = isPath || INLINE_FLAG.test(flag) || SCRIPT.test(value);
    return isPath ? asProgram(value) : value;
  }

  function serverOperand(value: string): string {
    if (!exists(value)) return value;
    // As after a launcher that is not known here, or after the value of one of its flags.
    if (hasProgram || !SCRIPT.test(value)) return rules.data(value);
    hasProgram = true;
    return asProgram(value);
  }

  return written.map((word, position) => {
    const [, flag, value] = /^(--?[\w-]+)=(.*)$/s.exec(word) ?? [];
    if (flag !== undefined && value !== undefined) {
      if (!launcher) return `${flag}=${serverOperand(value)}`;
      return PROGRAM_FLAG.test(flag) ? `${flag}=${launcherOperand(value, flag)}` : word;
    }
    if (word.startsWith("-")) return word;
    return launcher ? launcherOperand(word, written[position - 1] ?? "") : serverOperand(word);
  });
}
