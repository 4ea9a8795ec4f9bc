import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { HubApiError, type ListFileEntry, listFiles } from "@huggingface/hub";
import { codeOf, HarnessFault, InputError, messageOf } from "../../util/errors.js";
import { rememberedHash } from "../../util/files.js";
import { createFetch } from "../../util/network.js";
import { hubToken } from "./token.js";

/** A dataset repository, as the client library's functions take it. */
export interface Hub {
  repo: { type: "dataset"; name: string };
  revision?: string;
  hubUrl?: string;
  accessToken?: string;
  fetch: typeof fetch;
}

export interface HubFile extends ListFileEntry {
  hub: Hub;
  /** Where it goes in a dataset. */
  localPath: string;
}

export class GatedError extends InputError {}

export function hubFor(name: string, revision: string | undefined): Hub {
  return {
    repo: { type: "dataset", name },
    revision,
    accessToken: hubToken(),
    fetch: createFetch(),
    hubUrl: process.env.HF_ENDPOINT?.replace(/\/$/, "") || undefined,
  };
}

export async function listHubFiles(hub: Hub): Promise<HubFile[]> {
  const files: HubFile[] = [];
  try {
    for await (const file of listFiles({ ...hub, recursive: true }))
      if (file.type === "file") files.push({ ...file, hub, localPath: file.path });
  } catch (error) {
    throw explained(error, hub, "The list of files");
  }
  const stray = files.find(({ path }) => /(^|\/)\.\.(\/|$)|\\/.test(path));
  if (stray)
    throw new InputError(
      `The repository lists the path ${stray.path}, which leads out of its folder.`,
      "Check --repo and HF_ENDPOINT.",
    );
  return files;
}

/** Large files are known by their SHA-256, and small ones by their Git blob id. */
export async function isWhole(path: string, { size, lfs, oid }: ListFileEntry): Promise<boolean> {
  if (statSync(path, { throwIfNoEntry: false })?.size !== size) return false;
  if (lfs) return rememberedHash(path) === lfs.oid;
  const hash = createHash("sha1").update(`blob ${size}\0`);
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest("hex") === oid;
}

/** An InputError where trying again cannot help, and otherwise a fault. */
export function explained(error: unknown, { repo, accessToken }: Hub, subject: string): Error {
  if (codeOf(error) === "ENOSPC" || codeOf(error) === "EDQUOT") {
    return new InputError(
      `The disk filled up during ${subject}.`,
      "Free some space or choose fewer domains, then run this again: it goes on where it stopped.",
    );
  }
  const status = error instanceof HubApiError ? error.statusCode : 0;
  if (status === 401 || status === 403) {
    const remedy = accessToken
      ? "HF_TOKEN was refused: check it, and ask for access"
      : "Set HF_TOKEN, after asking for access";
    return new GatedError(
      `${subject} is gated or private.`,
      `${remedy} on the Hugging Face page of ${repo.name}.`,
    );
  }
  if (status === 404)
    return new InputError(`${subject} of ${repo.name} was not found.`, "Check --repo and --revision.");
  const cause = error instanceof Error && error.cause ? error.cause : error;
  return new HarnessFault(
    `${subject} could not be fetched (${messageOf(cause)}). Check the network and run this again: it goes on where it stopped.`,
  );
}
