import { useRef, useState } from "preact/hooks";
import type { ReviewInput } from "../../../formats/reviews.js";
import { type Query, withQuery } from "../address.js";
import { type Action, send, useAction } from "../requests.js";

/** A review that is saved on every change. One save is under way at a time, so that the last change wins. */
export function useReview(
  id: Query,
  initial: ReviewInput,
): { review: ReviewInput; edit(changes: Partial<ReviewInput>): void; saving: Action } {
  const [review, setReview] = useState(initial);
  const queue = useRef({ latest: initial, sent: initial, done: Promise.resolve() }).current;
  const saving = useAction();
  const saveLatest = async (): Promise<void> => {
    const { latest } = queue;
    if (queue.sent !== latest) await send("PUT", withQuery("/api/review", id), latest);
    queue.sent = latest;
  };
  const edit = (changes: Partial<ReviewInput>): void => {
    queue.latest = { ...queue.latest, ...changes };
    setReview(queue.latest);
    queue.done = queue.done.then(saveLatest, saveLatest);
    saving.run(() => queue.done);
  };
  return { review, edit, saving };
}
