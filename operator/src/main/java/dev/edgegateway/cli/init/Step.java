package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;

/** One thing that init does. Each leaves a state from which a second run can go on. */
sealed interface Step {
    /** A sentence for the user. */
    String description();

    /** @param secret whether only its owner may read the file */
    record WriteFile(String description, String name, JsonNode manifest, boolean secret) implements Step {}

    /** Runs host-setup, after which this key alone logs in. */
    record SetUpHost(String description, String publicKey, KernelPorts ports) implements Step {}

    /** Ends all that a holder of the operator's key can have left on the host, HAProxy included. */
    record Evict(String description) implements Step {}

    record AddKey(String description, String publicKey) implements Step {}

    record KeepOnlyKey(String description, String publicKey) implements Step {}

    /** The Secret has a resourceVersion if it replaces one. */
    record PutSecret(String description, JsonNode secret) implements Step {}

    record CreateGateway(String description, JsonNode gateway) implements Step {}

    /** The patch is a JSON Patch, which fails if someone has changed the spec meanwhile. */
    record PatchGateway(String description, String name, JsonNode patch) implements Step {}

    /** @param afresh whether the status that the gateway has now is from before a change to its host or Secret */
    record AwaitReady(String description, String name, boolean afresh) implements Step {}
}
