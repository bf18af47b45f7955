package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;
import dev.edgegateway.model.Notice;
import java.util.List;

/** @param notices what the gateway's owner is to be told, once */
public record Decision(Action action, WorkerState memory, List<Notice> notices) {}
