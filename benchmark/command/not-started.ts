// Tells a command that the shell could not start from an agent that failed. Only the second is a score.
import { statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { codeOf } from "../../util/errors.js";

const POSIX_STATUSES = [126, 127];
/** From a batch file, and from the stand-in that Windows has for a missing Python. */
const WINDOWS_NOT_FOUND = 9009;
const WINDOWS_COMPLAINT = /^'.+' is not recognized as an internal or external command/m;
/** These are no files, and may open a command line. */
const CMD_BUILT_INS = /^@?(\(.*|call|cd|chdir|echo|for|if|pushd|set|setlocal|start|type)$/i;

export interface EndedCommand {
  command: string;
  env: NodeJS.ProcessEnv;
  status: number | string;
  stderr: string;
}

export function wasNotStarted(ended: EndedCommand, platform: NodeJS.Platform = process.platform): boolean {
  const { status, stderr } = ended;
  if (platform !== "win32") return POSIX_STATUSES.includes(status as number);
  // cmd.exe ends with 1, as a crash does, and complains in the language of the system.
  return (
    status === WINDOWS_NOT_FOUND || (status === 1 && (WINDOWS_COMPLAINT.test(stderr) || lacksProgram(ended)))
  );
}

function lacksProgram({ command, env }: EndedCommand): boolean {
  const [, quoted, bare] = /^\s*(?:"([^"]*)"|([^\s&|<>]+))/.exec(command) ?? [];
  const program = quoted ?? bare;
  if (!program || CMD_BUILT_INS.test(program) || program.includes("%")) return false;
  // A copy of the environment keeps Windows' own spelling, such as Path.
  const variable = (wanted: string): string | undefined =>
    Object.entries(env).find(([name]) => name.toUpperCase() === wanted)?.[1];
  const folders = [".", ...(variable("PATH") ?? "").replaceAll('"', "").split(delimiter)];
  const endings = ["", ...(variable("PATHEXT") ?? ".COM;.EXE;.BAT;.CMD").split(";")];
  return !folders.some((folder) => endings.some((ending) => mayExist(resolve(folder, program + ending))));
}

function mayExist(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch (error) {
    // Programs from the Microsoft Store can be started, but not looked at.
    return codeOf(error) === "EACCES";
  }
}
