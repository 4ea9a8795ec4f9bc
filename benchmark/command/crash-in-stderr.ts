// A crash's real error and its place, out of what a program wrote as it died.
import { type Frame, framesOfNode, withPlace } from "../../agents/agent-errors.js";

const PYTHON_FRAME = /^[\s|]*File "(.+)", line (\d+)/;
/** `TypeError: …`, `openai.AuthenticationError: …`, `Error [ERR_X]: …`, Go's `panic: …` and their like. */
const ERROR_LINE =
  /^(Uncaught |Caused by: |Exception in thread \S+ )?[\w.$]{0,200}(Error|Exception)( \[\w+\])?(:|$)|^(panic|fatal error|FATAL ERROR): |^thread '.*' .*panicked at /;
/** Lines that runtimes add around an error. */
const NOISE = /^(Node\.js v\d|exit status \d|note: |npm (error|ERR!)|at |from |\(Use `node|[\s^~{}\][,+|-]*$)/;
const MAX_LINE_CHARACTERS = 5000;
const MAX_MESSAGE_LINES = 3;

export function crashIn(stderr: string): string {
  const lines = stderr.split(/\r?\n/).map((line) => line.slice(0, MAX_LINE_CHARACTERS));
  return pythonCrash(lines) ?? otherCrash(lines);
}

function pythonCrash(all: string[]): string | undefined {
  // Async frameworks wrap an error in groups, and print the innermost last.
  const start = all.findLastIndex((line) => line.includes("Traceback (most recent call last):"));
  const lines = all.slice(Math.max(start, 0)).map((line) => line.replace(/^\s*\| ?/, ""));
  const lastFrame = lines.findLastIndex((line) => PYTHON_FRAME.test(line));
  const errorAt = lines.findIndex((line, at) => at > lastFrame && /^[A-Za-z_]/.test(line));
  if (lastFrame < 0 || errorAt < 0) return undefined;
  const message = lines.slice(errorAt, errorAt + MAX_MESSAGE_LINES).filter((line) => !NOISE.test(line.trim()));
  return withPlace(message.join(" "), [...pythonFrames(lines), ...pythonFrames(all)]);
}

function pythonFrames(lines: string[]): Frame[] {
  const frames = lines.flatMap((text): Frame | [] => {
    const [, file, line = ""] = PYTHON_FRAME.exec(text) ?? [];
    return file && !file.startsWith("<") ? { file, line } : [];
  });
  return frames.reverse();
}

function otherCrash(lines: string[]): string {
  const errorAt = lines.findLastIndex((line) => ERROR_LINE.test(line));
  const last = lines.findLast((line) => !NOISE.test(line.trim()))?.trim() ?? "";
  // An error that was only logged, some time before, is not what ended the program.
  const after = lines.slice(errorAt + 1).filter((line) => line.trim() !== "");
  const hasTrace = after.length === 0 || after.some((line) => /^\s+\S/.test(line) || NOISE.test(line));
  const message = errorAt >= 0 && hasTrace ? (lines[errorAt] as string) : last;
  const trace = lines.slice(Math.max(errorAt, 0));
  // Node heads a syntax error with its place, and Go lists places with no "at".
  const bare = lines.flatMap((line) => /^\s*((file:\/\/)?\/\S+:\d+)( \+0x\w+)?$/.exec(line)?.[1] ?? []);
  return withPlace(message, framesOfNode([...trace, ...bare.map((place) => ` at ${place}:0`)].join("\n")));
}
