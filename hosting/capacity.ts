import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { codeOfSuite } from "../formats/suite-key.js";
import { ApiError } from "./contract.js";
import type { InstanceStore } from "./instance-store.js";

/** Holds each owner and each suite to their limits on running instances. */
export class Capacity {
  /** Instances whose episodes are being opened. They are not in the store yet, but count. */
  private readonly starting = new Set<{ owner: string; suite: MountedSuite }>();

  constructor(
    private readonly store: InstanceStore,
    private readonly maxPerOwner: number,
  ) {}

  /**
   * Takes a place for a new instance. Call the result once the instance is stored, or has failed to start.
   * @throws ApiError with 429 when there is no place.
   */
  reserve(owner: string, suite: MountedSuite): () => void {
    if (this.takenByOwner(owner) >= this.maxPerOwner)
      throw new ApiError(
        429,
        `You have ${this.maxPerOwner} running instance(s), which is the limit. Stop one first.`,
      );
    const { id, maxConcurrency } = suite;
    if (maxConcurrency !== undefined && this.takenInSuite(suite) >= maxConcurrency)
      throw new ApiError(
        429,
        `The suite ${id} runs ${maxConcurrency} instance(s) at a time, among all callers. Try again when one has ended.`,
      );
    const place = { owner, suite };
    this.starting.add(place);
    return () => void this.starting.delete(place);
  }

  private takenByOwner(owner: string): number {
    const starting = [...this.starting].filter((place) => place.owner === owner);
    return this.store.countRunningOfOwner(owner) + starting.length;
  }

  private takenInSuite(suite: MountedSuite): number {
    const starting = [...this.starting].filter((place) => place.suite === suite);
    return this.store.countRunningOfSuite(codeOfSuite(suite.key)) + starting.length;
  }
}
