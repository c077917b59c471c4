// The theme lets the keyboard reach wide code and tables, but looks for them only on a resize,
// and so misses those inside a fold that is opened later.
document.addEventListener("toggle", () => window.dispatchEvent(new Event("resize")), true);
