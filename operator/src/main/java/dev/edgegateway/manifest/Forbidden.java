package dev.edgegateway.manifest;

import dev.edgegateway.model.BadInput;

/** The account may not read something that an answer depends on. */
public final class Forbidden extends BadInput {
    private static final long serialVersionUID = 1L;

    Forbidden(String fault) {
        super(fault);
    }
}
