package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;

/** An action, and the task that its reply counts for. */
public record Attempt(Task task, Action action) {}
