import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../util/errors.js";
import { registerSecret } from "../../util/secrets.js";
import { readTextFile } from "../../util/text-file.js";

/** From the places where Hugging Face's own tools look, so that `hf auth login` counts. */
export function hubToken(): string | undefined {
  const variable = ["HF_TOKEN", "HUGGING_FACE_HUB_TOKEN"].find((name) => process.env[name]?.trim());
  if (!variable) return savedToken();
  const token = process.env[variable]?.trim();
  if (token?.startsWith("hf_")) return token;
  throw new InputError(`${variable} is not a Hugging Face token.`, "Such a token starts with hf_.");
}

function savedToken(): string | undefined {
  const { HF_TOKEN_PATH, HF_HOME, XDG_CACHE_HOME, HF_HUB_DISABLE_IMPLICIT_TOKEN = "" } = process.env;
  const home = HF_HOME || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "huggingface");
  const path = HF_TOKEN_PATH || join(home, "token");
  if (/^(1|on|yes|true)$/i.test(HF_HUB_DISABLE_IMPLICIT_TOKEN) || !existsSync(path)) return undefined;
  const token = readTextFile(path).trim();
  registerSecret(token);
  return token.startsWith("hf_") ? token : undefined;
}
