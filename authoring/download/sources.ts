// VAKRA's data lies in two repositories: a public one, and a gated one with the test split.
import { fileDownloadInfo } from "@huggingface/hub";
import { isInputError } from "../../util/errors.js";
import { explained, GatedError, type Hub, type HubFile, listHubFiles } from "./hub.js";

export const PUBLIC_REPOSITORY = "ibm-research/VAKRA";
export const TEST_REPOSITORY = "ibm-research/VAKRA-GatedTest";
const ACCESS_FORM = "https://github.com/IBM/vakra/issues/new?template=gated_test_access.yml";

export interface Offer {
  files: HubFile[];
  /** Why the test split is not among them, and how to get it. */
  testSplitMissing?: string;
}

/** All that may be fetched, each under its path in a dataset. */
export async function listOffer(main: Hub, test: Hub | undefined): Promise<Offer> {
  const files = await listMain(main);
  if (!test) return { files };
  if (!test.accessToken) return { files, testSplitMissing: howToGet(test, "no Hugging Face token was found") };
  try {
    const gated = await listTestSplit(test);
    const paths = new Set(gated.map(({ localPath }) => localPath));
    return { files: [...files.filter(({ localPath }) => !paths.has(localPath)), ...gated] };
  } catch (error) {
    // The hub also answers "not found" for a repository that a token may not see.
    if (!isInputError(error) || !(error instanceof GatedError || error.message.includes("not found")))
      throw error;
    const cause = error instanceof GatedError ? "your token has no access to it" : "it was not found";
    return { files, testSplitMissing: howToGet(test, cause) };
  }
}

/** The hub refuses an expired token even for what is public. */
async function listMain(hub: Hub): Promise<HubFile[]> {
  try {
    return await listHubFiles(hub);
  } catch (error) {
    if (!(error instanceof GatedError) || !hub.accessToken) throw error;
    return listHubFiles({ ...hub, accessToken: undefined }).catch(() => Promise.reject(error));
  }
}

async function listTestSplit(hub: Hub): Promise<HubFile[]> {
  const files = (await listHubFiles(hub)).map((file) => ({
    ...file,
    localPath: file.path.startsWith("test/") ? file.path : `test/${file.path}`,
  }));
  // Anyone may list a gated repository, and read its README. Only a request for its data shows who has access.
  const first = files.find(({ path }) => path.endsWith(".json"));
  if (first)
    await fileDownloadInfo({ ...hub, path: first.path }).catch((error) =>
      Promise.reject(explained(error, hub, first.path)),
    );
  return files;
}

function howToGet({ repo }: Hub, cause: string): string {
  const form = repo.name === TEST_REPOSITORY ? ` and at ${ACCESS_FORM}` : "";
  return `The test split is in the gated repository ${repo.name}, and ${cause}. To get it, ask for access on its Hugging Face page${form}, set HF_TOKEN, and download again.`;
}
