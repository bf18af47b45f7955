package dev.edgegateway.converge;

/** An action, and the task that its reply counts for. */
record Attempt(Task task, Action action) {}
