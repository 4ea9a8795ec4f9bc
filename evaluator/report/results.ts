import { type DomainResult, REPORT_FORMAT, type Results } from "../../formats/report.js";
import { AtomicFile } from "../../util/write-file.js";

/** Writes results.json as tasks are scored, one to a line. The last report stays until this one is whole. */
export class ResultsWriter {
  private readonly file: AtomicFile;
  private beforeDomain = "\n";
  private beforeDialogue = "\n";

  constructor(path: string, version: number) {
    this.file = new AtomicFile(path);
    this.file.write(`{\n  "format": "${REPORT_FORMAT}",\n  "version": ${version},\n  "domains": {`);
  }

  startDomain(domain: string): void {
    this.file.write(`${this.beforeDomain}${JSON.stringify(domain)}: {\n  "dialogues": [`);
    this.beforeDomain = ",\n";
    this.beforeDialogue = "\n";
  }

  addDialogue(dialogue: object): void {
    this.file.write(`${this.beforeDialogue}    ${JSON.stringify(dialogue)}`);
    this.beforeDialogue = ",\n";
  }

  endDomain(result: DomainResult): void {
    this.file.write(`\n  ],${JSON.stringify(result, null, 2).slice(1)}`);
  }

  finish({ domains: _written, ...rest }: Results): void {
    this.file.write(`\n  },${JSON.stringify(rest, null, 2).slice(1)}\n`);
    this.file.commit();
  }

  discard(): void {
    this.file.discard();
  }
}
