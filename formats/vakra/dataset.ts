import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import * as z from "zod";
import { InputError, suggest } from "../../util/errors.js";
import { jsonStems } from "../../util/files.js";
import { checked, checkFormat, readJsonFile } from "../../util/json-file.js";
import type { RecordFile } from "../../util/record-file.js";
import { writeJsonFile } from "../../util/write-file.js";
import { type Catalog, type CatalogTool, readCatalog } from "../catalog.js";
import type { Task } from "../task.js";
import { ALL_CAPABILITIES, CAPABILITIES, type Capability } from "./capabilities.js";
import { universesInGold } from "./gold-universes.js";
import { type Gold, indexTasks, readGold, readTasks } from "./tasks.js";
import { readUniverses, type Universe } from "./universes.js";

export type Split = "test" | "train";

export interface TasksWanted {
  capabilities?: readonly Capability[];
  domains?: readonly string[];
}

export interface DatasetManifest {
  name: string;
  /** True for the bundled suite, whose scores say nothing about VAKRA's leaderboard. */
  starter: boolean;
}

const MANIFEST = { file: "dataset.json", format: "toolgauge-dataset", version: 1 };
const manifestSchema = z.object({ name: z.string(), starter: z.boolean().default(false) });

export function writeManifest(root: string, manifest: DatasetManifest): void {
  writeJsonFile(join(root, MANIFEST.file), { format: MANIFEST.format, version: MANIFEST.version, ...manifest });
}

export function holdsDataset(root: string): boolean {
  const taskFolders = Object.values(CAPABILITIES).flatMap(({ folder }) => [
    `test/${folder}`,
    `train/${folder}`,
  ]);
  return ["catalogs", "databases", ...taskFolders].some((part) => existsSync(join(root, part)));
}

/** A dataset folder: VAKRA's layout, plus catalogs. It knows where files are, and reads them on request. */
export class Dataset {
  readonly root: string;
  readonly manifest: DatasetManifest;
  private readonly catalogs = new Map<string, Catalog>();
  private readonly universeSets = new Map<string, Map<string, Universe>>();

  constructor(
    root: string,
    readonly split: Split = "test",
  ) {
    this.root = resolve(root);
    const path = join(this.root, MANIFEST.file);
    this.manifest = { name: basename(this.root), starter: false };
    if (existsSync(path)) {
      const content = readJsonFile(path);
      checkFormat(content, MANIFEST.format, MANIFEST.version, path);
      this.manifest = checked(manifestSchema, content, path);
    }
  }

  catalogPath(domain: string): string {
    return join(this.root, "catalogs", `${domain}.json`);
  }

  universesPath(domain: string): string {
    return join(this.root, "catalogs", "universes", `${domain}.json`);
  }

  documentsPath(collection: string): string {
    return join(this.root, "documents", `${collection}.json`);
  }

  get descriptionsPath(): string {
    return join(this.root, "catalogs", "collections", "descriptions.json");
  }

  /** Where VAKRA's download has its ready-made Chroma store. */
  get chromaStore(): string {
    return join(this.root, "indexed_documents");
  }

  databasePath(domain: string): string {
    return join(this.override("MCP_DB_ROOT") ?? join(this.root, "databases"), domain, `${domain}.sqlite`);
  }

  taskFolder(capability: Capability): string {
    return (
      this.override(`CAPABILITY_${capability}_DIR`) ??
      join(this.root, this.split, CAPABILITIES[capability].folder)
    );
  }

  inputPath(capability: Capability, domain: string): string {
    return join(this.taskFolder(capability), "input", `${domain}.json`);
  }

  goldPath(capability: Capability, domain: string): string {
    return join(this.taskFolder(capability), "output", `${domain}.json`);
  }

  /** The domains that have tools. */
  catalogDomains(): string[] {
    return jsonStems(join(this.root, "catalogs"));
  }

  /** The domains that have tasks for a capability. */
  taskDomains(capability: Capability): string[] {
    return jsonStems(join(this.taskFolder(capability), "input"));
  }

  /** Whether there are tasks for each of these capabilities and domains. One left out means any. */
  hasTasks({ capabilities, domains = [] }: TasksWanted): boolean {
    const has = (capability: Capability): boolean => {
      const known = this.taskDomains(capability);
      return known.length > 0 && domains.every((domain) => known.includes(domain));
    };
    return capabilities?.length ? capabilities.every(has) : ALL_CAPABILITIES.some(has);
  }

  catalog(domain: string): Catalog {
    const catalog = this.catalogs.get(domain) ?? this.loadCatalog(domain);
    this.catalogs.set(domain, catalog);
    return catalog;
  }

  /** The tools that a domain lists, in order, each with the domain whose database it reads. */
  listedTools(domain: string): { domain: string; tool: CatalogTool }[] {
    return (this.catalog(domain).lists ?? [domain]).flatMap((listed) =>
      this.catalog(listed).tools.map((tool) => ({ domain: listed, tool })),
    );
  }

  /** The domains whose tools of a capability can be listed. */
  toolDomains(capability: Capability): string[] {
    if (capability !== 1) return this.catalogDomains();
    return [
      ...new Set([...jsonStems(join(this.root, "catalogs", "universes")), ...this.taskDomains(1)]),
    ].sort();
  }

  /** The collections behind a domain's `query_` tools. */
  collections(domain: string): string[] {
    return this.catalog(domain).retrievers ?? (existsSync(this.documentsPath(domain)) ? [domain] : []);
  }

  universes(domain: string): Map<string, Universe> {
    const universes = this.universeSets.get(domain) ?? this.loadUniverses(domain);
    this.universeSets.set(domain, universes);
    return universes;
  }

  tasks(capability: Capability, domain: string): Task[] {
    return readTasks(this.inputPath(capability, domain), domain);
  }

  /** The same tasks, read one at a time. */
  taskIndex(capability: Capability, domain: string): RecordFile<Task> {
    return indexTasks(this.inputPath(capability, domain), domain);
  }

  /** Undefined where the dataset has no gold for the domain. */
  gold(capability: Capability, domain: string): RecordFile<Gold> | undefined {
    const path = this.goldPath(capability, domain);
    return existsSync(path) ? readGold(path) : undefined;
  }

  /** The database's path, after a check that a database is there. */
  requireDatabase(domain: string): string {
    const path = this.databasePath(domain);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
      throw new InputError(
        `The database of "${domain}" is missing: ${path}.`,
        "Its tools can be listed, but to call them put the SQLite file there.",
      );
    }
    requireSqlite(path);
    return path;
  }

  private loadUniverses(domain: string): Map<string, Universe> {
    const known = this.toolDomains(1);
    const isListed = known.includes(domain) && existsSync(this.universesPath(domain));
    const universes = isListed ? readUniverses(this.universesPath(domain)) : new Map<string, Universe>();
    if (
      this.taskDomains(1).includes(domain) &&
      this.tasks(1, domain).some(({ uuid }) => !universes.has(uuid))
    ) {
      for (const [uuid, universe] of universesInGold(
        this.gold(1, domain)?.values() ?? [],
        this.goldPath(1, domain),
      )) {
        if (!universes.has(uuid)) universes.set(uuid, universe);
      }
    }
    if (universes.size > 0) return universes;
    const remedy =
      known.length > 0 && !known.includes(domain)
        ? suggest(domain, known)
        : `For VAKRA's data, run: toolgauge import vakra CHECKOUT --data ${this.root}`;
    throw new InputError(`${this.manifest.name} has no capability 1 tables for "${domain}".`, remedy);
  }

  private loadCatalog(domain: string): Catalog {
    const known = this.catalogDomains();
    if (known.includes(domain)) return readCatalog(this.catalogPath(domain));
    if (known.length === 0 || existsSync(this.databasePath(domain))) {
      throw new InputError(
        `${this.root} has no tool catalog for "${domain}".`,
        `For VAKRA's data, run: toolgauge import vakra CHECKOUT --data ${this.root}`,
      );
    }
    throw new InputError(`There is no domain "${domain}" in ${this.manifest.name}.`, suggest(domain, known));
  }

  /** VAKRA's variables point at its own data, so the bundled suite ignores them. */
  private override(variable: string): string | undefined {
    const value = process.env[variable];
    return value && !this.manifest.starter ? resolve(value) : undefined;
  }
}

export function requireSqlite(path: string): void {
  const header = readHead(path, 16).toString("latin1");
  if (header === "SQLite format 3\0") return;
  const remedy = header.startsWith("version https")
    ? "It is a Git LFS pointer: download the real file."
    : "Replace it with the database file.";
  throw new InputError(`${path} is not a SQLite database.`, remedy);
}

function readHead(path: string, size: number): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const head = Buffer.alloc(size);
    return head.subarray(0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}
