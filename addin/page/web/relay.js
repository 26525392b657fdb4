// Stands between the page and the solver's worker, so that Stop can reach it. It also unpacks the
// runtimes, on a thread of its own, while the worker starts on the first of them.
//
// A busy worker hears no messages, and a page opened from disk has no shared memory. So each job
// gets a flag: the address of an empty script, which the worker keeps importing and which Stop
// revokes. Chromium shares no such address with a page from disk, but does with a worker that was
// started from a data: address, as this one is.

/** @type {Worker} */
let worker;
let flag = "";
/** Each runtime waits for the one before it, which is needed sooner. */
let unpacking = Promise.resolve();

/** @param {string} source */
function addressOf(source) {
  return URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
}

/** @param {string} base64 */
function decoded(base64) {
  const { fromBase64 } = /** @type {any} */ (Uint8Array);
  if (fromBase64) return fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** @param {string} name @param {string} packed gzip, in base64 */
async function unpack(name, packed) {
  const stream = /** @type {ReadableStream} */ (new Response(decoded(packed)).body);
  const content = await new Response(
    stream.pipeThrough(new DecompressionStream("gzip")),
  ).arrayBuffer();
  worker.postMessage({ type: "file", name, content }, [content]);
}

/** @param {{message?: string}} error */
function giveUp({ message = "no worker" }) {
  postMessage({ type: "failure", message });
}

addEventListener("message", (/** @type {MessageEvent<ToRelay>} */ { data }) => {
  if (data.type === "file") {
    unpacking = unpacking.then(() => unpack(data.name, data.packed)).catch(giveUp);
    return;
  }
  if (data.type === "start") {
    worker = new Worker(addressOf(data.script));
    worker.onmessage = (event) => postMessage(event.data);
    worker.onerror = giveUp;
  }
  if (data.type !== "ask") {
    URL.revokeObjectURL(flag); // The first job thus ends the warming up, too.
    flag = addressOf("");
  }
  if (data.type !== "stop") worker.postMessage({ ...data, flag });
});
