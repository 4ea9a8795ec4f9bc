import type { Task } from "../../../formats/task.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { withInput } from "../../../suites/vakra/scoring/predictions.js";
import type { RecordFile } from "../../../util/record-file.js";
import { requireDomain } from "../explored-suite.js";
import { FileCache } from "../file-cache.js";
import { NotFound } from "../requests.js";

/** A dataset's tasks and gold. A domain's name becomes a path only once the dataset is known to list it. */
export class DatasetTasks {
  private readonly inputs = new FileCache<RecordFile<Task>>(8);
  private readonly golds = new FileCache<RecordFile<Gold> | undefined>(8);

  constructor(readonly dataset: Dataset) {}

  all(capability: Capability, domain: string): RecordFile<Task> {
    const { dataset } = this;
    requireDomain(domain, dataset.taskDomains(capability));
    return this.inputs.get([dataset.inputPath(capability, domain)], () =>
      dataset.taskIndex(capability, domain),
    );
  }

  /** Undefined where the dataset lacks the task or its gold. */
  findGold(capability: Capability, domain: string, uuid: string): Gold | undefined {
    const { dataset } = this;
    if (!dataset.taskDomains(capability).includes(domain)) return undefined;
    const gold = this.golds.get([dataset.goldPath(capability, domain)], () => dataset.gold(capability, domain));
    return withInput(gold?.get(uuid), this.all(capability, domain).get(uuid));
  }

  gold(capability: Capability, domain: string, uuid: string): Gold {
    const gold = this.findGold(capability, domain, uuid);
    if (!gold) throw new NotFound("The dataset has no gold for this task.", "Try --split train.");
    return gold;
  }
}
