// Starts a worker from the command's own bundle, with a code cache of its own.
require("./bundle.js").load("worker").exports.work();
