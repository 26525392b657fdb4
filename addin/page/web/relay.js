// Stands between the page and the solver's worker, so that Stop can reach it.
//
// A busy worker hears no messages, and a page opened from disk has no shared memory. So each job
// gets a flag: the address of an empty script, which the worker keeps importing and which Stop
// revokes. Chromium shares no such address with a page from disk, but does with a worker that was
// started from a data: address, as this one is.

/** @type {Worker} */
let worker;
let flag = "";

/** @param {string} source */
function addressOf(source) {
  return URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
}

addEventListener("message", (/** @type {MessageEvent<ToRelay>} */ { data }) => {
  if (data.type === "start") {
    worker = new Worker(addressOf(data.script));
    worker.onmessage = (event) => postMessage(event.data);
    worker.onerror = ({ message = "no worker" }) => postMessage({ type: "failure", message });
  }
  if (data.type !== "file" && data.type !== "ask") {
    URL.revokeObjectURL(flag); // The first job thus ends the warming up, too.
    flag = addressOf("");
  }
  if (data.type !== "stop") worker.postMessage({ ...data, flag });
});
