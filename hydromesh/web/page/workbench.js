// What only the browser can do: drops, pastes, Ctrl+S, and telling a click from a drag.
const uploader = () => getElement(document.querySelector(".uploader")).$refs.qRef;
const hasFiles = (event) => event.dataTransfer.types.includes("Files");
window.workbench = {
  pickFiles: () => uploader().pickFiles(),
  scrollUp: () => document.querySelector(".panel")?.scrollTo(0, 0),
};

addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  uploader().addFiles(event.dataTransfer.files);
});

addEventListener("paste", (event) => {
  const rows = event.clipboardData.getData("text/plain");
  const target = document.querySelector(".paste-target");
  if (!target || !rows.trim().includes("\t") || event.target.closest?.(".q-dialog")) return;
  event.preventDefault();
  target.dispatchEvent(new CustomEvent("rows", { detail: rows }));
});

addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.code != "KeyS") return;
  event.preventDefault();
  document.querySelector(".save")?.click();
});

// To turn the model must not hole it.
let pressed = [0, 0];
addEventListener("pointerdown", (event) => (pressed = [event.clientX, event.clientY]), true);
addEventListener(
  "click",
  (event) => {
    const moved = Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]);
    if (event.target.closest(".nicegui-scene") && moved > 4) event.stopPropagation();
  },
  true,
);

// A list that is drawn again gives the keyboard back to the item that had it.
let focused = null;
addEventListener("focusin", (event) => (focused = event.target.closest("[data-key]")?.dataset.key));
addEventListener("pointerdown", () => (focused = null), true);
new MutationObserver(() => {
  if (focused && document.activeElement == document.body)
    document.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}).observe(document.documentElement, { childList: true, subtree: true });
