// The page's end of the worker: starts it, hands it one job at a time, stops it, and asks it.

import { part } from "./dom.js";

/**
 * @typedef {object} Listener
 * @property {() => void} loading
 * @property {() => void} ready
 * @property {(progress: Progress) => void} progress
 * @property {(headline: string, sheets: Sheet[]) => void} plan
 * @property {(answer: Answer) => void} answer
 * @property {(message: string, started: boolean) => void} failure
 */

// A job that another has replaced gets this long to stop, which is about what a restart costs.
const MILLISECONDS_TO_GIVE_WAY = 5000;
const MILLISECONDS_BETWEEN_FEEDS = 10;

/** @param {string} id */
function sourceOf(id) {
  return part(id).textContent ?? "";
}

class Engine {
  /** @type {Listener | undefined} */
  listener;
  /** @type {Worker | null} */
  #worker = null;
  #started = false;
  /** @type {Job | null} */
  #waiting = null;
  #busy = false;
  #timer = 0;
  /** Who waits for a reply, in the order of the questions. @type {((reply: any) => void)[]} */
  #asking = [];

  get started() {
    return this.#started;
  }

  /** Starts afresh, dropping whatever is running. A job that waits is kept. */
  start() {
    this.#end();
    this.listener?.loading();
    try {
      this.#worker = new Worker(`data:text/javascript,${encodeURIComponent(sourceOf("relay"))}`);
    } catch (error) {
      this.#fail(String(error));
      return;
    }
    this.#worker.onmessage = ({ data }) => this.#hear(data);
    this.#worker.onerror = ({ message }) => this.#fail(message ?? "the worker was refused");
    this.#post({ type: "start", script: sourceOf("worker") });
    this.#feed(this.#worker);
  }

  /** Hands over each runtime as soon as it has arrived, while the others still do. */
  async #feed(/** @type {Worker} */ worker) {
    const sent = new Set();
    for (let arriving = true; arriving && worker === this.#worker; ) {
      arriving = document.readyState === "loading";
      for (const script of document.scripts) {
        const name = script.dataset.file;
        if (!name || sent.has(name) || !script.nextSibling) continue; // It may be cut short.
        sent.add(name);
        this.#post({ type: "file", name, packed: script.text });
      }
      if (arriving) await new Promise((resolve) => setTimeout(resolve, MILLISECONDS_BETWEEN_FEEDS));
      else if (!document.getElementById("complete")) this.#fail("this file is incomplete");
    }
  }

  /**
   * @template {keyof Questions} Name
   * @param {Name} name @param {Parameters<Questions[Name]>} details
   * @returns {Promise<Reply<ReturnType<Questions[Name]>>>}
   */
  ask(name, ...details) {
    this.#post({ type: "ask", question: [name, ...details] });
    return new Promise((resolve) => this.#asking.push(resolve));
  }

  /** Runs `job` as soon as it can, in place of any other. @param {Job} job */
  solve(job) {
    this.#waiting = job;
    if (this.#busy) {
      this.#post({ type: "stop" });
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.start(), MILLISECONDS_TO_GIVE_WAY);
    } else if (!this.#worker) {
      this.start();
    }
    this.#next();
  }

  /** Asks for the best plan so far. False if the job had not begun, and is simply dropped. */
  stop() {
    if (this.#waiting) {
      this.abandon();
      return false;
    }
    this.#post({ type: "stop" });
    return true;
  }

  /** Drops every job, without an answer. */
  abandon() {
    this.#waiting = null;
    if (this.#busy) this.start();
  }

  #next() {
    if (!this.#started || this.#busy || !this.#waiting) return;
    this.#busy = true;
    this.#post({ type: "solve", job: this.#waiting });
    this.#waiting = null;
  }

  /** @param {ToRelay} message */
  #post(message) {
    this.#worker?.postMessage(message);
  }

  /** @param {FromWorker} message */
  #hear(message) {
    if (message.type === "failure") {
      this.#fail(message.message);
    } else if (message.type === "started") {
      this.#started = true;
      if (this.#waiting) this.listener?.ready();
      else this.#post({ type: "warm" });
    } else if (message.type === "ready") {
      this.listener?.ready();
    } else if (message.type === "progress") {
      if (!this.#waiting) this.listener?.progress(message);
    } else if (message.type === "plan") {
      if (!this.#waiting) this.listener?.plan(message.headline, message.sheets);
    } else if (message.type === "reply") {
      this.#asking.shift()?.(message.reply);
    } else {
      this.#settle();
      if (!this.#waiting) this.listener?.answer(message.answer);
    }
    this.#next();
  }

  /** The worker cannot be trusted after a failure, so the next job starts a new one. */
  #fail(/** @type {string} */ message) {
    const started = this.#started;
    this.#end();
    if (started && this.#waiting) this.start();
    else this.listener?.failure(message, started);
  }

  #settle() {
    clearTimeout(this.#timer);
    this.#busy = false;
  }

  #end() {
    this.#settle();
    this.#worker?.terminate();
    this.#worker = null;
    this.#started = false;
    for (const resolve of this.#asking.splice(0)) resolve({});
  }
}

export const engine = new Engine();
