package dev.edgegateway.converge;

import dev.edgegateway.model.Notice;
import java.util.List;

/** @param notices what the gateway's owner is to be told, once */
public record Decision(Action action, Memory memory, List<Notice> notices) {}
