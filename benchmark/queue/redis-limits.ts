import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { Ledger, SharedLimits } from "../metering/ledger.js";
import { type Announcement, KEPT_SECONDS } from "./redis.js";

const spentKey = (limitsId: string): string => `toolgauge:spent:${limitsId}`;
export const lastCostKey = (limitsId: string): string => `toolgauge:last-cost:${limitsId}`;

const NOW = "local clock = redis.call('TIME'); local now = clock[1] * 1000 + math.floor(clock[2] / 1000)";

// A holder is "id amount", scored by when it lapses: a dead worker's reservation must not be waited for forever.
const RESERVE = `${NOW}
redis.call('ZREMRANGEBYSCORE', KEYS[2], '-inf', now)
local holders = redis.call('ZRANGE', KEYS[2], 0, -1)
local free = tonumber(ARGV[1]) - tonumber(redis.call('GET', KEYS[1]) or '0')
for _, holder in ipairs(holders) do free = free - tonumber(string.match(holder, ' (.*)')) end
if free < tonumber(ARGV[2]) or free <= 0 then return #holders > 0 and 'wait' or 'spent' end
local holder = ARGV[4] .. ' ' .. string.format('%.17g', math.min(tonumber(ARGV[3]), free))
redis.call('ZADD', KEYS[2], now + ARGV[5], holder)
return holder`;

const NEXT_TURN = `${NOW}
local turn = math.max(now, tonumber(redis.call('GET', KEYS[1]) or '0'))
redis.call('SET', KEYS[1], string.format('%.3f', turn + ARGV[1]), 'EX', ${KEPT_SECONDS})
return math.ceil(turn - now)`;

const RAISE = `if tonumber(redis.call('GET', KEYS[1]) or '-1') < tonumber(ARGV[1]) then redis.call('SET', KEYS[1], ARGV[1]) end
redis.call('EXPIRE', KEYS[1], ${KEPT_SECONDS})
return redis.call('GET', KEYS[1])`;

/** Has Redis count at least this much as spent, since it may have lost the sum. Gives what it counts now. */
export async function raiseSpent(redis: Redis, limitsId: string, dollars: number): Promise<number> {
  return Number(await redis.eval(RAISE, 1, spentKey(limitsId), dollars));
}

const LAPSE_MS = 15_000;

class RedisLedger implements Ledger {
  private readonly held: { holder: string; amount: number; renewal: NodeJS.Timeout }[] = [];
  private readonly keys: [spent: string, holders: string, lastCost: string];

  constructor(
    private readonly redis: Redis,
    id: string,
    private readonly limit: number,
  ) {
    this.keys = [spentKey(id), `toolgauge:held:${id}`, lastCostKey(id)];
  }

  async reserve(least: number, wanted: number): Promise<number | "wait" | "spent"> {
    const { redis, keys, limit } = this;
    const needed = wanted === Infinity ? Math.max(least, Number(await redis.get(keys[2]))) : least;
    const holder = (await redis.eval(
      RESERVE,
      2,
      keys[0],
      keys[1],
      limit,
      needed,
      Math.min(wanted, limit),
      randomUUID(),
      LAPSE_MS,
    )) as string;
    if (holder === "wait" || holder === "spent") return holder;
    const renewal = setInterval(
      () => redis.zadd(keys[1], "XX", "INCR", LAPSE_MS / 3, holder).catch(() => undefined),
      LAPSE_MS / 3,
    );
    const amount = Number(holder.split(" ")[1]);
    this.held.push({ holder, amount, renewal });
    return amount;
  }

  async left(): Promise<number> {
    return this.limit - Number(await this.redis.get(this.keys[0]));
  }

  async settle(reserved: number, used: number): Promise<void> {
    const [entry] = this.held.splice(
      this.held.findIndex(({ amount }) => amount === reserved),
      1,
    );
    clearInterval(entry?.renewal);
    if (used > 0) await this.redis.set(this.keys[2], used, "EX", KEPT_SECONDS);
    await this.redis
      .multi()
      .incrbyfloat(this.keys[0], used)
      .zrem(this.keys[1], entry?.holder ?? "")
      .exec();
  }
}

/** A run's budget and request rate, kept in Redis so that they hold across all its workers. */
export function redisLimits(
  redis: Redis,
  { id, maxCost, requestsPerMinute }: Announcement["limits"],
): SharedLimits {
  return {
    cost: maxCost === undefined ? undefined : new RedisLedger(redis, id, maxCost),
    nextTurn: requestsPerMinute
      ? async () => Number(await redis.eval(NEXT_TURN, 1, `toolgauge:turn:${id}`, 60_000 / requestsPerMinute))
      : undefined,
  };
}
