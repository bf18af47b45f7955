package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Peers;
import java.time.Instant;

/**
 * What a decision is given, besides the host's reply.
 *
 * @param now by a clock that never goes back, and that all peers share
 */
public record DecisionInput(Assignment job, Peers peers, Instant now) {}
