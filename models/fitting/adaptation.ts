import type { ApiName } from "../api-name.js";
import type { ChatRequest } from "../chat.js";
import type { Body } from "../loose-json.js";

/** A change to requests that a server has shown itself to need. An edit that has nothing to do returns what it was given. */
export interface Adaptation {
  /** The API whose requests it changes. */
  api: ApiName;
  /** Says what is done, for the journal and the report. */
  note: string;
  switchTo?: ApiName;
  maxTools?: number;
  /** The limit on a reply's tokens where nobody has set one. */
  defaultLimit?: number;
  /** True when it takes the limit on a reply's tokens away. */
  dropsLimit?: boolean;
  editRequest?(request: ChatRequest): ChatRequest;
  editBody?(body: Body): Body;
  /** True when it suits only the request that was refused, and so is not remembered. */
  isOneOff?: boolean;
}
