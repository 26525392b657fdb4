// Runs VendorPlan's Python, away from the page so that the page never waits for it.

/** What the runtimes' scripts define. Their own types do not come with the page. */
const globals = /** @type {Record<string, any>} */ (/** @type {unknown} */ (self));

// Pyodide wants an address for its files. `fetch` below answers it from memory.
const HOME = "memory://page/";
const ZIP_ENTRY = 0x04034b50;
// Asking the browser about the flag takes a few milliseconds, so it is done this seldom.
const MILLISECONDS_BETWEEN_LOOKS = 250;

/** @type {{python: any, session: any, flagsWork: boolean}} */
let started;
/** @typedef {{content: Promise<ArrayBuffer>, arrive(content: ArrayBuffer): void}} Arrival */
/** @type {Map<string, Arrival>} */
const runtimes = new Map();
/** Each order waits for the one before it. */
let orders = Promise.resolve();

/** @param {FromWorker} message */
function tell(message) {
  postMessage(message);
}

/**
 * Lays out the files of an uncompressed zip without copying them, far quicker than Python does.
 * @param {any} disk @param {ArrayBuffer} zip @param {string} folder
 */
function extract(disk, zip, folder) {
  const view = new DataView(zip);
  const made = new Set();
  for (let at = 0; view.getUint32(at, true) === ZIP_ENTRY; ) {
    const [size, nameSize] = [view.getUint32(at + 18, true), view.getUint16(at + 26, true)];
    const path = `${folder}/${new TextDecoder().decode(new Uint8Array(zip, at + 30, nameSize))}`;
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (!made.has(parent)) disk.mkdirTree(parent);
    made.add(parent);
    at += 30 + nameSize + view.getUint16(at + 28, true);
    disk.writeFile(path, new Uint8Array(zip, at, size), { canOwn: true });
    at += size;
  }
}

/** Whether Stop was pressed: see relay.js. @param {string} flag */
function revoked(flag) {
  try {
    importScripts(flag);
    return false;
  } catch {
    return true;
  }
}

/** @param {string} flag */
function stopRule(flag) {
  let stopped = false;
  let looked = performance.now();
  return () => {
    if (started.flagsWork && !stopped && performance.now() > looked + MILLISECONDS_BETWEEN_LOOKS) {
      stopped = revoked(flag);
      looked = performance.now();
    }
    return stopped;
  };
}

/** The runtime of that name, which may be asked for before it has come. @param {string} name */
function runtime(name) {
  if (!runtimes.has(name)) {
    let arrive = (/** @type {ArrayBuffer} */ _) => {};
    /** @type {Promise<ArrayBuffer>} */
    const content = new Promise((resolve) => {
      arrive = resolve;
    });
    runtimes.set(name, { content, arrive });
  }
  return /** @type {Arrival} */ (runtimes.get(name));
}

/** @param {string} name */
async function runScript(name) {
  const script = new Blob([await runtime(name).content], { type: "text/javascript" });
  const address = URL.createObjectURL(script);
  importScripts(address);
  URL.revokeObjectURL(address);
}

/** @param {string} flag */
async function start(flag) {
  const flagsWork = !revoked(flag); // Where they do not, every run would seem stopped at once.
  globals.fetch = async (/** @type {URL | string} */ address) => {
    const name = String(address).replace(HOME, "");
    if (name.includes("/")) throw new Error(`${address} is not part of this page`);
    const { content } = runtime(name);
    return new Response(await content, { headers: { "Content-Type": "application/wasm" } });
  };
  await runScript("pyodide.asm.js");
  await runScript("pyodide.js");
  const [python, highs] = await Promise.all([
    globals.loadPyodide({ indexURL: HOME, env: { PYTHONDONTWRITEBYTECODE: "1" } }),
    runScript("highs.js").then(() => globals.Module()),
  ]);
  python.registerJsModule("highs_js", highs);
  const packages = python.pyimport("site").getsitepackages().get(0);
  extract(python.FS, await runtime("packages.zip").content, packages);
  runtimes.clear();
  const session = python.pyimport("addin.page.engine.session").Session("/tmp/book");
  python.pyimport("sitecustomize").started();
  started = { python, session, flagsWork };
  tell({ type: "started" });
}

/** Python's bytes of a file, or undefined if the browser cannot read it. @param {File} file */
async function bytesOf(file) {
  const content = await file.arrayBuffer().catch(() => undefined);
  return content && started.python.toPy(content);
}

/** @param {Job} job @param {string} flag */
async function solve({ file, ...job }, flag) {
  const { session } = started;
  if (file) session.open(file.name, await bytesOf(file));
  const told = (/** @type {string} */ message) => tell(JSON.parse(message));
  const answer = JSON.parse(session.solve(JSON.stringify(job), told, stopRule(flag)));
  tell({ type: "answer", answer });
}

/** Files in a question are handed over first, and one in a reply is fetched. */
async function ask(/** @type {unknown[]} */ question) {
  const { python, session } = started;
  for (const each of question) {
    if (each instanceof File) session.receive(each.name, await bytesOf(each));
  }
  const reply = JSON.parse(
    session.ask(JSON.stringify(question.filter((q) => !(q instanceof File)))),
  );
  if (reply.value?.path) reply.value.content = new Blob([python.FS.readFile(reply.value.path)]);
  tell({ type: "reply", reply });
}

/** @param {Flagged} order */
async function obey(order) {
  if (order.type === "start") await start(order.flag);
  if (order.type === "solve") await solve(order.job, order.flag);
  if (order.type === "ask") await ask(order.question);
  if (order.type === "warm") {
    started.session.warm_up(stopRule(order.flag));
    tell({ type: "ready" });
  }
}

/** @param {unknown} error */
function fail(error) {
  const lines = String(error).trim().split("\n");
  console.error(error);
  tell({ type: "failure", message: lines.at(-1) ?? "" });
}

addEventListener("message", (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  if (data.type === "file") runtime(data.name).arrive(data.content);
  else orders = orders.then(() => obey(data)).catch(fail);
});
addEventListener("unhandledrejection", (event) => fail(event.reason));
